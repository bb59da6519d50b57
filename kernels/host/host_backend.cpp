#include "kernels/host/host_backend.hpp"

#include <algorithm>
#include <new>

#include "kernels/host/view.hpp"
#include "kernels/random.hpp"

namespace sobbo::kernels {
namespace {

constexpr std::align_val_t cache_line{64};

double asymmetry_terms(Tensor jacobians, Tensor axes, Pairing pairing) {
  const size_t count = size(axes);
  const size_t pairs = pairing == Pairing::all ? count * (count - 1) / 2 : count / 2;
  return static_cast<double>(std::max<size_t>(1, jacobians.rows * pairs));
}

/// Calls `visit` with the places in `jacobians` of each two entries that should be equal.
template <class Real, class Visit>
void for_mirrored_entries(Tensor jacobians, Tensor axes, Pairing pairing, Visit visit) {
  const size_t count = size(axes);
  const size_t outputs = jacobians.cols / count;
  const bool all = pairing == Pairing::all;
  for (size_t row = 0; row < jacobians.rows; ++row) {
    const size_t start = row * jacobians.cols;
    for (size_t first = 0; first + 1 < count; first += all ? 1 : 2) {
      for (size_t second = first + 1; second < (all ? count : first + 2); ++second) {
        visit(start + first * outputs + index_at<Real>(axes, second),
              start + second * outputs + index_at<Real>(axes, first));
      }
    }
  }
}

}  // namespace

template <class Real>
Memory HostBackend<Real>::allocate(size_t count) {
  return {::operator new(count * sizeof(Real), cache_line),
          [](void* memory) { ::operator delete(memory, cache_line); }};
}

template <class Real>
void HostBackend<Real>::write(Tensor target, std::span<const double> values) {
  std::ranges::transform(values, elements<Real>(target).begin(),
                         [](double value) { return static_cast<Real>(value); });
}

template <class Real>
void HostBackend<Real>::read(Tensor source, std::span<double> values) {
  std::ranges::copy(elements<Real>(source), values.begin());
}

template <class Real>
void HostBackend<Real>::fill(Tensor target, double value) {
  std::ranges::fill(elements<Real>(target), static_cast<Real>(value));
}

template <class Real>
void HostBackend<Real>::add_scaled(Tensor target, double scale, Tensor source) {
  for (size_t i = 0; i < size(target); ++i) {
    elements<Real>(target)[i] += static_cast<Real>(scale) * elements<Real>(source)[i];
  }
}

template <class Real>
void HostBackend<Real>::draw_rows(const Draw& draw, Tensor source, Tensor batch) {
  const size_t step = index_at<Real>(draw.step);
  for (size_t row = 0; row < batch.rows; ++row) {
    const size_t picked = below(philox(draw.seed, Stream::rows, step, row, 0)[0], source.rows);
    std::ranges::copy(row_of<Real>(source, picked), row_of<Real>(batch, row).begin());
  }
}

template <class Real>
void HostBackend<Real>::draw_axes(const Draw& draw, size_t inputs, Tensor axes) {
  const size_t step = index_at<Real>(draw.step);
  for (size_t pair = 0; pair < size(axes) / 2; ++pair) {
    const Words words = philox(draw.seed, Stream::axes, step, pair, 0);
    const size_t first = below(words[0], inputs);
    const size_t second = (first + 1 + below(words[1], inputs - 1)) % inputs;
    elements<Real>(axes)[2 * pair] = static_cast<Real>(first);
    elements<Real>(axes)[2 * pair + 1] = static_cast<Real>(second);
  }
}

template <class Real>
void HostBackend<Real>::make_pairs(Tensor inputs, Tensor outcomes, Tensor from, Tensor to,
                                   Tensor rise) {
  for (size_t pair = 0; pair < from.rows; ++pair) {
    const size_t first = pair % inputs.rows;
    const size_t second = (first + 1 + pair / inputs.rows) % inputs.rows;
    std::ranges::copy(row_of<Real>(inputs, first), row_of<Real>(from, pair).begin());
    std::ranges::copy(row_of<Real>(inputs, second), row_of<Real>(to, pair).begin());
    elements<Real>(rise)[pair] = elements<Real>(outcomes)[second] - elements<Real>(outcomes)[first];
  }
}

template <class Real>
void HostBackend<Real>::dot(Tensor values, Tensor factors, Tensor dots) {
  const size_t length = size(values) / size(dots);
  for (size_t run = 0; run < size(dots); ++run) {
    double sum = 0;
    for (size_t i = run * length; i < (run + 1) * length; ++i) {
      sum += double{elements<Real>(values)[i]} * elements<Real>(factors)[i];
    }
    elements<Real>(dots)[run] = static_cast<Real>(sum);
  }
}

template <class Real>
void HostBackend<Real>::dot_backward(Tensor factors, Tensor dots_gradient, Tensor gradient) {
  const size_t length = size(factors) / size(dots_gradient);
  for (size_t run = 0; run < size(dots_gradient); ++run) {
    const Real scale = elements<Real>(dots_gradient)[run];
    for (size_t i = run * length; i < (run + 1) * length; ++i) {
      elements<Real>(gradient)[i] += scale * elements<Real>(factors)[i];
    }
  }
}

template <class Real>
void HostBackend<Real>::squared_error(Tensor values, Tensor targets, Tensor loss) {
  double sum = 0;
  for (size_t i = 0; i < size(values); ++i) {
    const double error = elements<Real>(values)[i] - elements<Real>(targets)[i];
    sum += error * error;
  }
  elements<Real>(loss)[0] = static_cast<Real>(sum / static_cast<double>(size(values)));
}

template <class Real>
void HostBackend<Real>::squared_error_backward(Tensor values, Tensor targets, Tensor loss_gradient,
                                               Tensor gradient) {
  const Real scale = 2 * elements<Real>(loss_gradient)[0] / static_cast<Real>(size(values));
  for (size_t i = 0; i < size(values); ++i) {
    elements<Real>(gradient)[i] += scale * (elements<Real>(values)[i] - elements<Real>(targets)[i]);
  }
}

template <class Real>
void HostBackend<Real>::asymmetry(Tensor jacobians, Tensor axes, Pairing pairing, Tensor loss) {
  const auto entries = elements<Real>(jacobians);
  double sum = 0;
  for_mirrored_entries<Real>(jacobians, axes, pairing, [&](size_t entry, size_t mirror) {
    const double gap = entries[entry] - entries[mirror];
    sum += gap * gap;
  });
  elements<Real>(loss)[0] = static_cast<Real>(sum / asymmetry_terms(jacobians, axes, pairing));
}

template <class Real>
void HostBackend<Real>::asymmetry_backward(Tensor jacobians, Tensor axes, Pairing pairing,
                                           Tensor loss_gradient, Tensor gradient) {
  const auto entries = elements<Real>(jacobians);
  const auto scale = static_cast<Real>(2 * elements<Real>(loss_gradient)[0] /
                                       asymmetry_terms(jacobians, axes, pairing));
  for_mirrored_entries<Real>(jacobians, axes, pairing, [&](size_t entry, size_t mirror) {
    const Real push = scale * (entries[entry] - entries[mirror]);
    elements<Real>(gradient)[entry] += push;
    elements<Real>(gradient)[mirror] -= push;
  });
}

template class HostBackend<float>;
template class HostBackend<double>;

}  // namespace sobbo::kernels

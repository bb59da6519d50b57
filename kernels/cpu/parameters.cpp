#include "kernels/cpu/parameters.hpp"

#include <array>
#include <cmath>

namespace sobbo::kernels::cpu {
namespace {

/// Adam on one parameter takes about as long as this many multiply-adds of a product.
constexpr size_t adam_work = 32;

}  // namespace

Parameters::Parameters(const Isa& isa, const Shape& shape)
    : isa_(isa), shape_(shape), queued_(shape.depth + 1) {
  size_t transposed_floats = 0;
  for (size_t layer = 0; layer <= shape.depth; ++layer) {
    const size_t ins = fan_in(shape, layer);
    const size_t outs = fan_out(shape, layer);
    offsets_.push_back(floats_);
    for (size_t col = 0; col < outs; col += isa.panel) {
      slabs_.push_back({layer, col / isa.panel, floats_});
      floats_ += (ins + 1) * isa.panel;
    }
    transposed_offsets_.push_back(transposed_floats);
    transposed_floats += Packing(isa).floats(transposed_rows(layer), ins);
  }
  for (Floats* array : {&weights_, &gradient_, &mean_, &square_, &average_})
    array->reserve(floats_);
  transposed_.reserve(transposed_floats);
}

template <class Visit>
void Parameters::for_parameters(const Floats& array, Visit visit) const {
  size_t start = 0;
  for (size_t layer = 0; layer <= shape_.depth; ++layer) {
    const size_t outs = fan_out(shape_, layer);
    for (size_t row = 0; row <= fan_in(shape_, layer); ++row, start += outs) {
      Packing(isa_).along(layer_of(array, layer), row, outs,
                          [&](size_t col, float& slot) { visit(start + col, slot); });
    }
  }
}

void Parameters::reset(std::span<const double> weights) {
  for (const Floats* array : {&weights_, &gradient_, &mean_, &square_}) {
    std::fill_n(array->data(), floats_, 0.0F);
  }
  write(Part::weights, weights);
  std::copy_n(weights_.data(), floats_, average_.data());
  stored_ = false;
  const Packing packing(isa_);
  for (size_t layer = 0; layer <= shape_.depth; ++layer) {
    const double* source = weights.data() + layer_offset(shape_, layer);
    const size_t outs = fan_out(shape_, layer);
    for (size_t out = 0; out < outs; ++out) {
      packing.along(transposed(layer), out, fan_in(shape_, layer), [&](size_t in, float& slot) {
        slot = static_cast<float>(source[in * outs + out]);
      });
    }
  }
}

const Floats& Parameters::array_of(Part part) const {
  return *std::array{&weights_, &gradient_, &average_, &mean_, &square_}.at(
      static_cast<size_t>(part));
}

void Parameters::read(Part part, std::span<double> values) const {
  for_parameters(array_of(part), [&](size_t index, float slot) { values[index] = slot; });
}

void Parameters::write(Part part, std::span<const double> values) {
  for_parameters(array_of(part),
                 [&](size_t index, float& slot) { slot = static_cast<float>(values[index]); });
}

// Each slab sums over all rows in order: no thread holds a partial sum, so their number cannot
// change the rounding.
template <class Use>
void Parameters::spend_queued(Machine& machine, size_t more_work, Use use) {
  size_t rows = 0;
  for (const Term& term : queued_[0]) rows += term.groups * (1 + term.tangents);
  machine.for_runs(
      slabs_.size(), 1, floats_ * (rows + more_work), 0, [&](size_t task, size_t, float*) {
        const Slab& slab = slabs_[task];
        const std::vector<Term>& terms = queued_[slab.layer];
        use(slab,
            PanelSum{terms.data(), terms.size(), slab.index, fan_in(shape_, slab.layer),
                     std::min(isa_.panel, fan_out(shape_, slab.layer) - slab.index * isa_.panel)});
      });
  drop_queued();
}

void Parameters::drop_queued() {
  for (std::vector<Term>& terms : queued_) terms.clear();
}

void Parameters::store_queued(Machine& machine) {
  spend_queued(machine, 0, [this](const Slab& slab, const PanelSum& sum) {
    isa_.weight_gradient(sum, gradient_.data() + slab.offset);
  });
  stored_ = true;
}

void Parameters::update(Machine& machine, const Adam& adam, double step) {
  const double root = std::sqrt(1 - std::pow(adam.beta2, step));
  const AdamPass pass{
      .weights = weights_.data(),
      .gradient = stored_ ? gradient_.data() : nullptr,
      .mean = mean_.data(),
      .square = square_.data(),
      .average = adam.averaged ? average_.data() : nullptr,
      .beta1 = static_cast<float>(adam.beta1),
      .beta2 = static_cast<float>(adam.beta2),
      .rate = static_cast<float>(adam.rate * root / (1 - std::pow(adam.beta1, step))),
      .epsilon = static_cast<float>(adam.epsilon * root),
      .keep = static_cast<float>(1 - adam.rate * adam.decay),
      .blend = static_cast<float>((adam.average_power + 1) / (adam.average_power + step)),
      .rest1 = static_cast<float>(1 - adam.beta1),
      .rest2 = static_cast<float>(1 - adam.beta2)};
  spend_queued(machine, adam_work, [&](const Slab& slab, const PanelSum& sum) {
    isa_.descend(sum, pass, slab.offset,
                 Packing(isa_).from_row(transposed(slab.layer), slab.index * isa_.panel));
  });
  stored_ = false;
}

}  // namespace sobbo::kernels::cpu

#include "kernels/check/workloads.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/check/algebra.hpp"
#include "kernels/random.hpp"

namespace sobbo::kernels::check {
namespace {

constexpr std::uint64_t seed = 0x9e3779b97f4a7c15;

/// A large epsilon keeps an update well conditioned where a gradient is nearly zero.
constexpr Adam gentle_adam{.rate = 0.01, .decay = 0.5, .epsilon = 0.5};

/// A seeded network and a batch of inputs.
class Base : public Workload {
 protected:
  Base(Backend& on, const Case& of, size_t outputs)
      : backend(on),
        sizes(of),
        shape{of.inputs, outputs, of.width, of.depth, of.activation},
        network(on.network(shape)),
        inputs(noise(of.rows, of.inputs)) {
    std::vector<double> weights;
    for (size_t layer = 0; layer <= shape.depth; ++layer) {
      const size_t ins = fan_in(shape, layer);
      const auto more =
          values((ins + 1) * fan_out(shape, layer), std::sqrt(6 / static_cast<double>(ins + 1)));
      weights.insert(weights.end(), more.begin(), more.end());
    }
    network->reset(weights);
  }

  /// Numbers that float holds exactly, so that all back ends start from the same ones.
  std::vector<double> values(size_t count, double scale) {
    std::vector<double> result(count);
    for (double& value : result) value = static_cast<float>(random.between(-scale, scale));
    return result;
  }

  Array noise(size_t rows, size_t cols) { return {backend, rows, cols, values(rows * cols, 1)}; }

  /// The flops of `rows` rows through the products of layers `first` and up.
  [[nodiscard]] double pass(size_t rows, size_t first = 0) const {
    size_t products = 0;
    for (size_t layer = first; layer <= shape.depth; ++layer) {
      products += fan_in(shape, layer) * fan_out(shape, layer);
    }
    return 2 * static_cast<double>(rows) * static_cast<double>(products);
  }

  /// Layer by layer, so that a large layer cannot hide an error in a small one.
  Results with(Part part, Results others) {
    const std::vector<double> all = read(*network, part);
    for (size_t layer = 0; layer <= shape.depth; ++layer) {
      others.emplace_back(all.data() + layer_offset(shape, layer),
                          all.data() + layer_offset(shape, layer + 1));
    }
    return others;
  }

  Random random{seed};
  Backend& backend;
  Case sizes;
  Shape shape;
  std::unique_ptr<Network> network;
  Array inputs;
  Array step = scalar(backend, 7);
};

class Forward final : public Base {
 public:
  Forward(Backend& on, const Case& of) : Base(on, of, of.inputs) {}
  void run() override { network->forward(inputs, outputs_, {}); }
  Results results() override { return {read(backend, outputs_)}; }
  [[nodiscard]] double flops() const override { return pass(sizes.rows); }

 private:
  Array outputs_ = noise(sizes.rows, shape.outputs);
};

class Backward : public Base {
 public:
  Backward(Backend& on, const Case& of) : Base(on, of, of.inputs) {}
  void run() override {
    network->forward(inputs, outputs_, trace_);
    network->backward(seed_, trace_);
  }
  Results results() override { return with(Part::gradient, {read(backend, outputs_)}); }
  [[nodiscard]] double flops() const override { return 2 * pass(sizes.rows) + pass(sizes.rows, 1); }

 protected:
  /// One more backward pass shows whether the updates reached every copy of the weights.
  Results results_after_updates() {
    Backward::run();
    Results all = with(Part::average, with(Part::weights, Backward::results()));
    all.push_back(read(backend, step));
    return all;
  }

 private:
  Array outputs_ = noise(sizes.rows, shape.outputs);
  Array seed_ = noise(sizes.rows, shape.outputs);
  Array trace_{backend, 1, network->trace_size(sizes.rows, 0)};
};

class Balance final : public Base {
 public:
  Balance(Backend& on, const Case& of) : Base(on, of, of.inputs) {
    std::vector<double> every(sizes.inputs);
    std::iota(every.begin(), every.end(), 0.0);
    if (pairing_ == Pairing::all) backend.write(axes_, every);
  }
  void run() override {
    if (pairing_ == Pairing::adjacent) backend.draw_axes({seed, step}, sizes.inputs, axes_);
    network->jacobian(inputs, axes_, jacobians_, trace_);
    backend.asymmetry(jacobians_, axes_, pairing_, loss_);
    backend.fill(gradient_, 0);
    backend.asymmetry_backward(jacobians_, axes_, pairing_, weight_, gradient_);
    network->jacobian_backward(gradient_, trace_);
  }
  Results results() override {
    return with(Part::gradient,
                {read(backend, axes_), read(backend, jacobians_), read(backend, loss_)});
  }
  [[nodiscard]] double flops() const override {
    return 2 * pass(sizes.rows * (1 + count_)) + pass(sizes.rows * (1 + count_), 1);
  }

 private:
  Pairing pairing_ = sizes.sampled_pairs > 0 ? Pairing::adjacent : Pairing::all;
  size_t count_ = pairing_ == Pairing::all ? sizes.inputs : 2 * sizes.sampled_pairs;
  Array axes_{backend, 1, count_};
  Array jacobians_ = noise(sizes.rows, count_* shape.outputs);
  Array gradient_ = noise(sizes.rows, count_* shape.outputs);
  Array loss_ = noise(1, 1);
  Array weight_ = scalar(backend, 0.75);
  Array trace_{backend, 1, network->trace_size(sizes.rows, count_)};
};

/// Integrals that are results in their own right, as a DGI model's values are.
class Integrate : public Base {
 public:
  Integrate(Backend& on, const Case& of) : Base(on, of, of.inputs) {}
  void run() override { network->integrate(paths, {}, integrals, {}); }
  Results results() override {
    std::vector<double> chosen(sizes.rows);
    for (double& path : chosen) path = static_cast<double>(random.index(sizes.paths));
    const Array nodes = noise(sizes.rows * sizes.nodes, sizes.inputs);
    const Array strides = noise(sizes.rows * sizes.nodes, sizes.inputs);
    backend.path_nodes(paths, Array(backend, sizes.rows, 1, chosen), nodes, strides);
    return {read(backend, integrals), read(backend, nodes), read(backend, strides)};
  }
  [[nodiscard]] double flops() const override {
    return pass(sizes.rows * sizes.paths * sizes.nodes);
  }

 protected:
  Array ends = noise(sizes.rows, sizes.inputs);
  Array integrals = noise(sizes.rows, sizes.paths);
  Quadrature rule = make_quadrature(backend, sizes.rule, sizes.nodes, sizes.degree);
  Paths paths{inputs, ends, rule.position, rule.stride, sizes.paths, 0.75, {seed, step}};
};

class Rank : public Integrate {
 public:
  using Integrate::Integrate;
  void run() override { network->integrate(paths, rise, integrals, worst); }
  // Rounding may reorder near ties, so `worst` is held to the back end's own integrals.
  Results results() override {
    const std::vector<double> sums = read(backend, integrals);
    const std::vector<double> rises = read(backend, rise);
    std::vector<double> offsets = read(backend, worst);
    for (size_t pair = 0; pair < sizes.rows; ++pair) {
      const auto own = std::span(sums).subspan(pair * sizes.paths, sizes.paths);
      const auto miss = [&](double sum) { return std::abs(sum - rises[pair]); };
      offsets[pair] -= static_cast<double>(std::ranges::max_element(own, {}, miss) - own.begin());
    }
    return {sums, offsets};
  }

 protected:
  Array rise = noise(sizes.rows, 1);
  Array worst = noise(sizes.rows, 1);
};

/// The forward work of a DGI step.
class Survey final : public Rank {
 public:
  using Rank::Rank;
  void run() override {
    network->integrate_with_jacobian(paths, rise, integrals, worst,
                                     {inputs, axes_, jacobians_, trace_});
  }
  Results results() override {
    Results all = Rank::results();
    all.push_back(read(backend, jacobians_));
    network->jacobian_backward(jacobians_, trace_);
    return with(Part::gradient, all);
  }
  [[nodiscard]] double flops() const override { return Rank::flops() + pass(sizes.rows * 3); }

 private:
  Array axes_{backend, 1, 2, std::array{static_cast<double>(sizes.inputs - 1), 0.0}};
  Array jacobians_ = noise(sizes.rows, 2 * shape.outputs);
  Array trace_{backend, 1, network->trace_size(sizes.rows, 2)};
};

template <Field Kind>
class MeanGradient final : public Base {
 public:
  MeanGradient(Backend& on, const Case& of) : Base(on, of, Kind == Field::output ? of.inputs : 1) {}
  void run() override { network->mean_gradient(Kind, designs_, contexts_, weights_, gradients_); }
  Results results() override { return {read(backend, gradients_)}; }
  [[nodiscard]] double flops() const override {
    const size_t rows = sizes.rows * sizes.contexts;
    return Kind == Field::output ? pass(rows) : pass(rows) + pass(rows, 1);
  }

 private:
  Array designs_ = noise(sizes.rows, sizes.inputs - sizes.inputs / 2);
  Array contexts_ = noise(sizes.contexts, sizes.inputs / 2);
  Array weights_ = noise(sizes.contexts, 1);
  Array gradients_ = noise(sizes.rows, sizes.inputs - sizes.inputs / 2);
};

class Update final : public Backward {
 public:
  Update(Backend& on, const Case& of) : Backward(on, of) { Backward::run(); }
  void run() override { network->update(gentle_adam, step); }
  Results results() override { return results_after_updates(); }
  [[nodiscard]] double flops() const override {
    return 16 * static_cast<double>(parameter_count(shape));
  }
};

/// A whole step of a least-squares fit, in which a back end may fuse the gradient with the update.
class Descend final : public Backward {
 public:
  using Backward::Backward;
  void run() override {
    network->descend(gentle_adam, step, [this] { Backward::run(); });
  }
  Results results() override { return results_after_updates(); }
};

/// The small kernels, chained as a training step chains them.
class Glue final : public Base {
 public:
  Glue(Backend& on, const Case& of) : Base(on, of, 1) {}
  void run() override {
    backend.draw_rows({seed, step}, inputs, batch_);
    backend.make_pairs(batch_, outcomes_, from_, to_, rise_);
    backend.dot(from_, to_, dots_);
    backend.squared_error(dots_, rise_, loss_);
    backend.squared_error_backward(dots_, rise_, loss_, dots_gradient_);
    backend.dot_backward(to_, dots_gradient_, gradient_);
    backend.add_scaled(gradient_, -0.25, from_);
  }
  Results results() override {
    return {read(backend, batch_), read(backend, dots_), read(backend, loss_),
            read(backend, gradient_)};
  }
  [[nodiscard]] double flops() const override { return 6 * static_cast<double>(size(from_)); }

 private:
  size_t pairs_ = 2 * sizes.rows + 1;
  Array batch_ = noise(sizes.rows, sizes.inputs);
  Array outcomes_ = noise(sizes.rows, 1);
  Array from_ = noise(pairs_, sizes.inputs);
  Array to_ = noise(pairs_, sizes.inputs);
  Array gradient_ = noise(pairs_, sizes.inputs);
  Array rise_ = noise(pairs_, 1);
  Array dots_ = noise(pairs_, 1);
  Array dots_gradient_ = noise(pairs_, 1);
  Array loss_ = noise(1, 1);
};

template <class Kind>
std::unique_ptr<Workload> prepare(Backend& backend, const Case& sizes) {
  return std::make_unique<Kind>(backend, sizes);
}

constexpr auto kernels = std::to_array<Kernel>({
    {"forward", prepare<Forward>},
    {"forward + backward", prepare<Backward>},
    {"path quadrature", prepare<Rank>, true},
    {"path values", prepare<Integrate>},
    {"paths + Jacobians", prepare<Survey>, true},
    {"balance loss + backward", prepare<Balance>},
    {"mean gradient, DGI", prepare<MeanGradient<Field::output>>},
    {"mean gradient, ETD", prepare<MeanGradient<Field::derivative>>},
    {"adam", prepare<Update>},
    {"training step", prepare<Descend>},
    {"small kernels", prepare<Glue>},
    {.name = "dense product", .prepare = dense_product, .dense = true},
    {.name = "dense Cholesky", .prepare = dense_cholesky, .dense = true},
    {.name = "dense triangular solves", .prepare = dense_solves, .dense = true},
    {.name = "dense inverse", .prepare = dense_inverse, .dense = true},
    {.name = "dense covariance", .prepare = dense_covariance, .dense = true},
    {.name = "dense covariance gradient", .prepare = dense_covariance_gradient, .dense = true},
});

}  // namespace

std::span<const Kernel> all_kernels() { return kernels; }

std::vector<Kernel> kernels_of(Backend& backend) {
  std::vector<Kernel> own(kernels.begin(), kernels.end());
  if (backend.algebra() == nullptr) std::erase_if(own, [](const Kernel& one) { return one.dense; });
  return own;
}

}  // namespace sobbo::kernels::check

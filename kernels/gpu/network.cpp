#include "kernels/gpu/network.hpp"

namespace sobbo::kernels::gpu {
namespace {

using cuda::floats;
using cuda::Layout;
using cuda::Pass;

Pass pass_of(size_t rows, size_t axes, Tensor outputs, Tensor trace) {
  return {.rows = axes > 0 ? 2 * rows * axes : rows,
          .axis_count = static_cast<unsigned>(axes),
          .outputs = floats(outputs),
          .trace = size(trace) > 0 ? floats(trace) : nullptr};
}

Pass pass_of(const Jacobians& jacobians) {
  Pass pass =
      pass_of(jacobians.inputs.rows, size(jacobians.axes), jacobians.values, jacobians.trace);
  pass.inputs = floats(jacobians.inputs);
  pass.axes = floats(jacobians.axes);
  return pass;
}

Tensor some_rows(Tensor tensor, size_t first, size_t rows) {
  return {floats(tensor) + first * tensor.cols, rows, tensor.cols};
}

}  // namespace

DeviceNetwork::DeviceNetwork(cuda::SmallKernels& on, const Shape& shape)
    : Network(shape),
      small(on),
      device(on.device()),
      net{static_cast<unsigned>(shape.inputs), static_cast<unsigned>(shape.outputs),
          static_cast<unsigned>(shape.width), static_cast<unsigned>(shape.depth),
          shape.activation == Activation::relu},
      scratch_(device) {
  const auto count = static_cast<size_t>(to_int(parameter_count(shape)));
  for (float** array : {&net.weights, &state.gradient, &state.mean, &state.square, &state.average})
    *array = keep_zeros(count);
}

float* DeviceNetwork::keep_zeros(size_t count) {
  void* const memory = memory_.emplace_back(device.allocate(count)).get();
  device.clear(memory, count);
  return static_cast<float*>(memory);
}

size_t DeviceNetwork::piece(size_t items, size_t floats) const {
  return std::min(items,
                  std::max<size_t>(1, device.scratch_floats() / std::max<size_t>(1, floats)));
}

void DeviceNetwork::reset(std::span<const double> weights) {
  device.write(net.weights, weights);
  device.write(state.average, weights);
  for (float* array : {state.gradient, state.mean, state.square})
    device.clear(array, weights.size());
  cuda::copy_weights(device, net);
}

float* DeviceNetwork::array_of(Part part) const {
  return std::array{net.weights, state.gradient, state.average, state.mean, state.square}.at(
      static_cast<size_t>(part));
}

void DeviceNetwork::read(Part part, std::span<double> values) {
  device.read(array_of(part), values);
}

void DeviceNetwork::restore(Part part, std::span<const double> values) {
  device.write(array_of(part), values);
}

size_t DeviceNetwork::trace_size(size_t rows, size_t axes) const {
  return padded_rows(pass_of(rows, axes, {}, {})) * total(net, Layout::trace_row);
}

void DeviceNetwork::forward(Tensor inputs, Tensor outputs, Tensor trace) {
  run_forward(pass_of({inputs, {}, outputs, trace}), {}, nullptr, false);
}

void DeviceNetwork::backward(Tensor output_gradient, Tensor trace) {
  run_backward(pass_of(output_gradient.rows, 0, output_gradient, trace), nullptr);
}

void DeviceNetwork::jacobian(Tensor inputs, Tensor axes, Tensor jacobians, Tensor trace) {
  run_forward(pass_of({inputs, axes, jacobians, trace}), {}, nullptr, false);
}

void DeviceNetwork::jacobian_backward(Tensor jacobian_gradient, Tensor trace) {
  const size_t axes = jacobian_gradient.cols / net.outputs;
  run_backward(pass_of(jacobian_gradient.rows, axes, jacobian_gradient, trace), nullptr);
}

void DeviceNetwork::integrate(const Paths& paths, Tensor rise, Tensor integrals, Tensor worst) {
  integrate_with_jacobian(paths, rise, integrals, worst, {});
}

void DeviceNetwork::integrate_with_jacobian(const Paths& paths, Tensor rise, Tensor integrals,
                                            Tensor worst, const Jacobians& jacobians) {
  const bool ranking = size(rise) > 0;
  run_forward(pass_of(jacobians), cuda::path_set(paths), floats(integrals),
              ranking && paths.ranking != Ranking::exact);
  if (ranking) cuda::pick_worst(device, integrals, rise, worst);
}

// Whole designs at a time, so that a design's sum does not depend on its neighbours.
void DeviceNetwork::mean_gradient(Field field, Tensor designs, Tensor contexts, Tensor weights,
                                  Tensor gradients) {
  const bool traced = field == Field::derivative;
  const size_t row_floats = net.inputs + net.outputs + (traced ? total(net, Layout::trace_row) : 0);
  const size_t most = piece(designs.rows, contexts.rows * row_floats);
  float* const scratch = scratch_.reserve(cuda::round_up(most * contexts.rows, 2) * row_floats);
  for (size_t first = 0; first < designs.rows; first += most) {
    const size_t count = std::min(most, designs.rows - first);
    const size_t rows = count * contexts.rows;
    const Tensor inputs{scratch, rows, net.inputs};
    const Tensor outputs{floats(inputs) + size(inputs), rows, net.outputs};
    const Tensor trace{floats(outputs) + size(outputs), 1, traced ? trace_size(rows, 0) : 0};
    cuda::join_contexts(device, some_rows(designs, first, count), contexts, floats(inputs));
    forward(inputs, outputs, trace);
    if (traced) {
      small.fill(outputs, 1);
      run_backward(pass_of(rows, 0, outputs, trace), floats(inputs));
    }
    cuda::average_contexts(device, traced ? inputs : outputs, weights,
                           some_rows(gradients, first, count));
  }
}

void DeviceNetwork::update(const Adam& adam, Tensor step) {
  cuda::adam_step(device, net, state, adam, floats(step));
}

}  // namespace sobbo::kernels::gpu

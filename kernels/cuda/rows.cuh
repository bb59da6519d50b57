// What happens to a pair of rows between two products, at one column. Every route shares this.
// `row` is the pair's first row in its pass.
#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/layout.cuh"

namespace sobbo::kernels::cuda {

struct Pair {
  float first = 0;
  float second = 0;
};

struct Response {
  float value;
  float slope;
  float curvature;
};

__device__ __forceinline__ Response activate(const Net& net, float z) {
  if (net.relu) return z <= 0 ? Response{0, 0, 0} : Response{z, 1, 0};
  const float s = __fdividef(1, 1 + __expf(-z));
  return {z * s, s + z * s * (1 - s), s * (1 - s) * (2 + z * (1 - 2 * s))};
}

__device__ __forceinline__ float bias(const Net& net, unsigned layer, unsigned col) {
  return net.weights[offset(net, Layout::weights, layer) +
                     fan_in(net, layer) * fan_out(net, layer) + col];
}

__device__ __forceinline__ Pair load_pair(const float* matrix, unsigned pitch, size_t row,
                                          unsigned col) {
  return {matrix[row * pitch + col], matrix[(row + 1) * pitch + col]};
}

__device__ __forceinline__ void store_pair(float* matrix, unsigned pitch, size_t row, unsigned col,
                                           Pair values) {
  matrix[row * pitch + col] = values.first;
  matrix[(row + 1) * pitch + col] = values.second;
}

/// Leaves the padding row out.
__device__ __forceinline__ void store_real_rows(const Pass& pass, float* matrix, unsigned pitch,
                                                size_t row, unsigned col, Pair values) {
  matrix[row * pitch + col] = values.first;
  if (row + 1 < pass.rows) matrix[(row + 1) * pitch + col] = values.second;
}

__device__ __forceinline__ Pair load_real_rows(const Pass& pass, const float* matrix,
                                               unsigned pitch, size_t row, unsigned col) {
  return {matrix[row * pitch + col], row + 1 < pass.rows ? matrix[(row + 1) * pitch + col] : 0};
}

__device__ __forceinline__ Pair trace_input(const Net& net, const Pass& pass, unsigned layer,
                                            size_t row, unsigned col, Pair values) {
  if (pass.trace == nullptr) return values;
  const unsigned ins = fan_in(net, layer);
  float* const inputs = traced_inputs(net, pass, layer);
  store_pair(inputs, ins + 1, row, col, values);
  if (col == 0) store_pair(inputs, ins + 1, row, ins, {1, pass.axis_count > 0 ? 0.0F : 1.0F});
  return values;
}

/// The first layer's input.
__device__ __forceinline__ Pair start_forward(const Net& net, const Pass& pass, size_t row,
                                              unsigned col) {
  if (pass.axis_count == 0) {
    return trace_input(net, pass, 0, row, col,
                       load_real_rows(pass, pass.inputs, net.inputs, row, col));
  }
  const size_t pair = row / 2;
  const bool along = static_cast<unsigned>(pass.axes[pair % pass.axis_count]) == col;
  return trace_input(net, pass, 0, row, col,
                     {pass.inputs[pair / pass.axis_count * net.inputs + col], along ? 1.0F : 0.0F});
}

/// Takes a layer's products. Returns the next layer's input, or writes the network's output.
__device__ __forceinline__ Pair finish_forward(const Net& net, const Pass& pass, unsigned layer,
                                               size_t row, unsigned col, Pair sums) {
  const bool tangent = pass.axis_count > 0;
  const float shift = bias(net, layer, col);
  sums = {sums.first + shift, tangent ? sums.second : sums.second + shift};
  if (layer == net.depth) {
    if (tangent) {
      pass.outputs[row / 2 * net.outputs + col] = sums.second;
    } else {
      store_real_rows(pass, pass.outputs, net.outputs, row, col, sums);
    }
    return {};
  }
  if (pass.trace != nullptr) store_pair(traced_sums(net, pass, layer), net.width, row, col, sums);
  const Response first = activate(net, sums.first);
  const float second = tangent ? first.slope * sums.second : activate(net, sums.second).value;
  return trace_input(net, pass, layer + 1, row, col, {first.value, second});
}

/// The loss's gradient at the last layer's sums.
__device__ __forceinline__ Pair start_backward(const Net& net, const Pass& pass, size_t row,
                                               unsigned col) {
  const Pair seed = pass.axis_count > 0 ? Pair{0, pass.outputs[row / 2 * net.outputs + col]}
                                        : load_real_rows(pass, pass.outputs, net.outputs, row, col);
  store_pair(traced_sums(net, pass, net.depth), net.outputs, row, col, seed);
  return seed;
}

/// Takes the loss's gradient at a hidden layer's activations, and returns that at its sums.
__device__ __forceinline__ Pair finish_backward(const Net& net, const Pass& pass, unsigned layer,
                                                size_t row, unsigned col, Pair above) {
  float* const traced = traced_sums(net, pass, layer);
  const Pair sums = load_pair(traced, net.width, row, col);
  const Response first = activate(net, sums.first);
  const Pair gradient =
      pass.axis_count > 0
          ? Pair{above.first * first.slope + above.second * sums.second * first.curvature,
                 above.second * first.slope}
          : Pair{above.first * first.slope, above.second * activate(net, sums.second).slope};
  store_pair(traced, net.width, row, col, gradient);
  return gradient;
}

}  // namespace sobbo::kernels::cuda

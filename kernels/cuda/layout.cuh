// Where a network's numbers lie in device memory. Host and device code share these.
//
// An index within a layer or a tile is 32 bits wide. One that counts a batch's rows or paths is a
// size_t.
#pragma once

#include <cuda_runtime_api.h>

#include "kernels/types.hpp"

namespace sobbo::kernels::cuda {

inline constexpr unsigned warp_lanes = 32;
inline constexpr unsigned all_lanes = 0xffffffffU;
/// A warp of a fused kernel computes this many of a layer's outputs.
inline constexpr unsigned warp_cols = 64;
/// The fused products take a layer's inputs this many at a time.
inline constexpr unsigned depth_step = 16;

template <class Count>
__host__ __device__ constexpr Count runs_of(unsigned run, Count count) {
  return (count + run - 1) / run;
}

template <class Count>
__host__ __device__ constexpr Count round_up(Count count, unsigned multiple) {
  return runs_of(multiple, count) * multiple;
}

struct Net {
  unsigned inputs;
  unsigned outputs;
  unsigned width;
  unsigned depth;
  bool relu;
  /// The master weights, laid out as kernels/types.hpp says.
  float* weights = nullptr;
  // Copies for the fused kernels. They are padded with zeros, so that a product
  // checks no bounds.
  float* biases = nullptr;
  float* forward = nullptr;
  float* backward = nullptr;        ///< transposed
  std::uint16_t* halves = nullptr;  ///< fp16 in fragment order, at the offsets of `forward`
};

__host__ __device__ constexpr unsigned fan_in(const Net& net, unsigned layer) {
  return layer == 0 ? net.inputs : net.width;
}

__host__ __device__ constexpr unsigned fan_out(const Net& net, unsigned layer) {
  return layer == net.depth ? net.outputs : net.width;
}

/// The arrays that hold one piece for each layer.
enum class Layout : std::uint8_t { weights, biases, forward, backward, trace_row };

__host__ __device__ constexpr unsigned piece_size(Layout layout, unsigned ins, unsigned outs) {
  switch (layout) {
    case Layout::weights: return (ins + 1) * outs;
    case Layout::biases: return round_up(outs, warp_cols);
    case Layout::forward: return round_up(ins, depth_step) * round_up(outs, warp_cols);
    case Layout::backward: return round_up(outs, depth_step) * round_up(ins, warp_cols);
    default: return ins + 1 + outs;
  }
}

/// Where a layer's piece starts. All the pieces between the first and the last are alike.
__host__ __device__ constexpr unsigned offset(const Net& net, Layout layout, unsigned layer) {
  if (layer == 0) return 0;
  return piece_size(layout, net.inputs, net.width) +
         (layer - 1) * piece_size(layout, net.width, net.width);
}

__host__ __device__ constexpr unsigned total(const Net& net, Layout layout) {
  return offset(net, layout, net.depth) + piece_size(layout, fan_in(net, net.depth), net.outputs);
}

/// Rows on their way through a network. They go in pairs, the last one padded with a row of zeros.
///
/// With axes, each input row makes one pair for each axis: the row itself, then its tangent along
/// that axis. One thread holds both, so the activation's derivatives need no exchange.
struct Pass {
  size_t rows = 0;  ///< the tangents and their partners included
  unsigned axis_count = 0;
  const float* inputs = nullptr;
  const float* axes = nullptr;
  /// One row for each row, or with axes for each tangent. A backward pass reads its seed here.
  float* outputs = nullptr;
  float* trace = nullptr;  ///< may be null
};

__host__ __device__ constexpr size_t padded_rows(const Pass& pass) {
  return round_up(pass.rows, 2);
}

/// In the trace, a layer's inputs: rows x (fan_in + 1). The last column is what multiplies the
/// bias, so that one product gives the gradient of both weights and bias.
__host__ __device__ constexpr float* traced_inputs(const Net& net, const Pass& pass,
                                                   unsigned layer) {
  return pass.trace + padded_rows(pass) * offset(net, Layout::trace_row, layer);
}

/// In the trace, a layer's sums before the activation: rows x fan_out. A backward pass replaces
/// them with the loss's gradient there.
__host__ __device__ constexpr float* traced_sums(const Net& net, const Pass& pass, unsigned layer) {
  return traced_inputs(net, pass, layer) + padded_rows(pass) * (fan_in(net, layer) + 1);
}

/// `Paths` for a kernel. Path p of pair q is item q * count + p.
struct PathSet {
  size_t items = 0;
  unsigned count = 1;
  unsigned inputs = 0;
  unsigned nodes = 1;
  unsigned terms = 0;  ///< degree + 1
  float spread = 0;
  std::uint64_t seed = 0;
  const float* step = nullptr;
  const float* from = nullptr;
  const float* to = nullptr;
  const float* position = nullptr;
  const float* stride = nullptr;
};

__host__ __device__ inline float* floats(Tensor tensor) { return static_cast<float*>(tensor.data); }

inline PathSet path_set(const Paths& paths) {
  return {.items = paths.from.rows * paths.count,
          .count = static_cast<unsigned>(paths.count),
          .inputs = static_cast<unsigned>(paths.from.cols),
          .nodes = static_cast<unsigned>(paths.position.rows),
          .terms = static_cast<unsigned>(paths.position.cols),
          .spread = static_cast<float>(paths.spread),
          .seed = paths.draw.seed,
          .step = floats(paths.draw.step),
          .from = floats(paths.from),
          .to = floats(paths.to),
          .position = floats(paths.position),
          .stride = floats(paths.stride)};
}

}  // namespace sobbo::kernels::cuda

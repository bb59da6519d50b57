// Path quadrature in one block: it draws its paths, runs their nodes through the network and sums
// h . dr, all in shared memory. Only a path's integral reaches global memory.
#pragma once

#include "kernels/cuda/fp32_patch.cuh"
#include "kernels/cuda/random.cuh"
#include "kernels/cuda/rows.cuh"
#include "kernels/cuda/tile.cuh"

namespace sobbo::kernels::cuda {

/// A block's paths. Their nodes follow each other as rows, and may fill several tiles.
class PathGroup {
 public:
  /// `count` is at most the block's threads.
  __device__ PathGroup(const PathSet& paths, const Tiling& tiling, size_t first, unsigned count)
      : paths_(paths),
        tiling_(tiling),
        count_(count),
        terms_(shared_floats() + tile_floats(tiling)),
        coefficients_(terms_ + stride_floats(tiling, paths.inputs)) {
    const unsigned each = paths.terms * paths.inputs;
    for (unsigned i = threadIdx.x; i < count * each; i += blockDim.x)
      coefficients_[i] =
          coefficient(paths, first + i / each, i % each / paths.inputs, i % paths.inputs);
    __syncthreads();  // the paths are drawn
  }

  /// Gives thread p the integral along path p. Returns whether, on any thread, a layer's sum was
  /// NaN or beyond fp16's range. An input or a weight beyond it makes such a sum.
  template <class Patch>
  __device__ bool integrate(const Net& net, float& integral) const {
    const Tile<Patch> tile(tiling_);
    bool wild = false;
    integral = 0;
    for (unsigned first = 0; first < count_ * paths_.nodes; first += tile.rows()) {
      load_nodes(tile, first);
      for (unsigned layer = 0; layer < net.depth; ++layer) {
        apply(net, tile, layer, round_up(net.width, depth_step), wild,
              [&](unsigned row, unsigned col, float sum) {
                tile.set(row, col, activate(net, sum).value);
              });
      }
      apply(net, tile, net.depth, net.outputs, wild, [&](unsigned row, unsigned col, float sum) {
        terms_[row * net.outputs + col] *= sum;  // dr becomes h dr
      });
      integral += own_terms(first, tile.rows());
      wild = __syncthreads_or(wild ? 1 : 0) != 0;  // and the terms are free for the next tile
    }
    return wild;
  }

 private:
  template <class Patch>
  __device__ void load_nodes(const Tile<Patch>& tile, unsigned first) const {
    tile.sweep(1, paths_.inputs, [&](unsigned row, unsigned col) {
      const unsigned path = (first + row) / paths_.nodes;
      Node node;
      if (path < count_ && col < paths_.inputs) {
        node = node_at(paths_, (first + row) % paths_.nodes, [&](unsigned term) {
          return coefficients_[(path * paths_.terms + term) * paths_.inputs + col];
        });
      }
      tile.set(row, col, node.position);
      if (col < paths_.inputs) terms_[row * paths_.inputs + col] = node.stride;
    });
  }

  /// `Tile::apply` with the layer's weights and bias.
  template <class Patch, class Finish>
  __device__ static void apply(const Net& net, const Tile<Patch>& tile, unsigned layer,
                               unsigned cols, bool& wild, Finish finish) {
    constexpr float largest_half = 65504;
    tile.apply(Patch::forward_weights(net) + offset(net, Layout::forward, layer),
               net.biases + offset(net, Layout::biases, layer), fan_in(net, layer),
               fan_out(net, layer), cols, [&](unsigned row, unsigned col, float sum) {
                 if (!(fabsf(sum) <= largest_half)) wild = true;
                 finish(row, col, sum);
               });
  }

  /// The sum, in index order, of the terms that this thread's path has in the tile.
  [[nodiscard]] __device__ float own_terms(unsigned first, unsigned rows) const {
    float sum = 0;
    if (threadIdx.x >= count_) return sum;
    const unsigned begin = max(first, threadIdx.x * paths_.nodes);
    const unsigned end = min(first + rows, (threadIdx.x + 1) * paths_.nodes);
    if (begin >= end) return sum;
    for (unsigned i = (begin - first) * paths_.inputs; i < (end - first) * paths_.inputs; ++i)
      sum += terms_[i];
    return sum;
  }

  const PathSet& paths_;
  const Tiling& tiling_;
  unsigned count_;
  float* terms_;
  float* coefficients_;
};

}  // namespace sobbo::kernels::cuda

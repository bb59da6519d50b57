// The kernels that take a tile of rows through all of a network's layers.
#include "kernels/cuda/kernels.cuh"
#include "kernels/cuda/quadrature.cuh"
#include "kernels/cuda/tensor_patch.cuh"

namespace sobbo::kernels::cuda {
namespace {

using RowTile = Tile<Fp32Patch>;

/// Sets each pair of the tile's rows to `make(row of the pass, col, the pair as it was)`, and to
/// zeros past the ends. Neighbouring threads take neighbouring columns of the trace.
template <class Make>
__device__ __forceinline__ void set_pairs(const RowTile& tile, const Pass& pass, unsigned cols,
                                          Make make) {
  tile.sweep(2, cols, [&](unsigned row, unsigned col) {
    const size_t at = size_t{blockIdx.x} * tile.rows() + row;
    Pair values;
    if (at < pass.rows && col < cols)
      values = make(at, col, Pair{tile.get(row, col), tile.get(row + 1, col)});
    tile.set(row, col, values.first);
    tile.set(row + 1, col, values.second);
  });
}

__device__ __forceinline__ void multiply(const RowTile& tile, const float* weights, unsigned ins,
                                         unsigned outs) {
  tile.apply(weights, nullptr, ins, outs, outs,
             [&](unsigned row, unsigned col, float sum) { tile.set(row, col, sum); });
}

__device__ __forceinline__ void forward_rows(const Net& net, const Tiling& tiling,
                                             const Pass& pass) {
  const RowTile tile(tiling);
  set_pairs(tile, pass, net.inputs,
            [&](size_t row, unsigned col, Pair) { return start_forward(net, pass, row, col); });
  for (unsigned layer = 0; layer <= net.depth; ++layer) {
    const unsigned outs = fan_out(net, layer);
    multiply(tile, net.forward + offset(net, Layout::forward, layer), fan_in(net, layer), outs);
    set_pairs(tile, pass, outs, [&](size_t row, unsigned col, Pair sums) {
      return finish_forward(net, pass, layer, row, col, sums);
    });
  }
}

/// The first `row_blocks` blocks run the rows of `pass`, which are a DGI step's Jacobians. Each of
/// the others integrates along `group` paths.
template <class Patch>
__global__ void __launch_bounds__(most_warps* warp_lanes)
    forward_kernel(const __grid_constant__ Net net, const __grid_constant__ Tiling tiling,
                   const __grid_constant__ Pass pass, unsigned row_blocks,
                   const __grid_constant__ PathSet paths, unsigned group, float* integrals) {
  if (blockIdx.x < row_blocks) {
    forward_rows(net, tiling, pass);
    return;
  }
  const size_t first = size_t{blockIdx.x - row_blocks} * group;
  const unsigned count =
      paths.items - first < group ? static_cast<unsigned>(paths.items - first) : group;
  const PathGroup own(paths, tiling, first, count);
  float integral = 0;
  // What overflows fp16 is done again in fp32, there and then.
  if (std::is_same_v<Patch, Fp32Patch> || own.integrate<Patch>(net, integral))
    own.integrate<Fp32Patch>(net, integral);
  if (threadIdx.x < count) integrals[first + threadIdx.x] = integral;
}

__global__ void __launch_bounds__(most_warps* warp_lanes)
    backward_kernel(const __grid_constant__ Net net, const __grid_constant__ Tiling tiling,
                    const __grid_constant__ Pass pass, float* input_gradient) {
  const RowTile tile(tiling);
  set_pairs(tile, pass, net.outputs,
            [&](size_t row, unsigned col, Pair) { return start_backward(net, pass, row, col); });
  const unsigned lowest = input_gradient == nullptr ? 1 : 0;
  for (unsigned layer = net.depth + 1; layer-- > lowest;) {
    const unsigned ins = fan_in(net, layer);
    multiply(tile, net.backward + offset(net, Layout::backward, layer), fan_out(net, layer), ins);
    set_pairs(tile, pass, ins, [&](size_t row, unsigned col, Pair above) {
      if (layer > 0) return finish_backward(net, pass, layer - 1, row, col, above);
      store_real_rows(pass, input_gradient, ins, row, col, above);
      return Pair{};
    });
  }
}

}  // namespace

void fused_forward(gpu::Device& device, const Net& net, Tiling tiling, const Pass& pass,
                   const PathSet& paths, float* integrals, bool coarse) {
  // A traced pass has few rows, so it is sooner done in many small blocks. No result depends on the
  // number of bands.
  if (paths.items == 0 && pass.trace != nullptr) tiling.bands = 1;
  const size_t row_blocks = runs_of(tiling.bands * Fp32Patch::rows, pass.rows);
  size_t floats = tile_floats(tiling);
  unsigned group = 1;
  if (paths.items > 0) {
    floats += stride_floats(tiling, net.inputs);
    const unsigned rows = tiling.bands * (coarse ? TensorPatch::rows : Fp32Patch::rows);
    const size_t each = size_t{paths.terms} * net.inputs;
    const size_t room = (device.card().shared_bytes / sizeof(float) - floats) / each;
    group = static_cast<unsigned>(std::max<size_t>(1, std::min<size_t>(rows / paths.nodes, room)));
    floats += group * each;
  }
  launch(device,
         {row_blocks + runs_of(group, paths.items), threads(tiling), sizeof(float) * floats},
         coarse ? forward_kernel<TensorPatch> : forward_kernel<Fp32Patch>, net, tiling, pass,
         static_cast<unsigned>(row_blocks), paths, group, integrals);
}

void fused_backward(gpu::Device& device, const Net& net, Tiling tiling, const Pass& pass,
                    float* input_gradient) {
  if (input_gradient == nullptr) tiling.bands = 1;
  launch(device,
         {runs_of(tiling.bands * Fp32Patch::rows, pass.rows), threads(tiling),
          sizeof(float) * tile_floats(tiling)},
         backward_kernel, net, tiling, pass, input_gradient);
}

}  // namespace sobbo::kernels::cuda

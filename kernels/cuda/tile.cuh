// A block's rows in shared memory, and one layer applied to them in place. See tiling.cuh.
#pragma once

#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/tiling.cuh"

namespace sobbo::kernels::cuda {

/// `Patch` is a warp's share of a layer's sums: `Fp32Patch` or `TensorPatch`.
template <class Patch>
class Tile {
 public:
  using Element = Patch::Element;

  __device__ explicit Tile(const Tiling& tiling)
      : rows_(tiling.bands * Patch::rows),
        pitch_(tiling.cols + skew_bytes / static_cast<unsigned>(sizeof(Element))),
        // Warps that share a scheduler lie four apart. This order keeps all four schedulers busy
        // when only the first columns have work.
        first_row_(threadIdx.x / warp_lanes % tiling.bands * Patch::rows),
        first_col_(threadIdx.x / warp_lanes / tiling.bands * warp_cols) {}

  [[nodiscard]] __device__ unsigned rows() const { return rows_; }

  __device__ void set(unsigned row, unsigned col, float value) const {
    data()[row * pitch_ + col] = Element(value);
  }

  [[nodiscard]] __device__ float get(unsigned row, unsigned col) const {
    return data()[row * pitch_ + col];
  }

  /// Calls `visit(row, col)` for every `step`-th row and each column that a product over `cols`
  /// columns reads, the padding included.
  template <class Visit>
  __device__ void sweep(unsigned step, unsigned cols, Visit visit) const {
    const unsigned padded = round_up(cols, depth_step);
#pragma unroll 1
    for (unsigned i = threadIdx.x; i < rows_ / step * padded; i += blockDim.x)
      visit(i / padded * step, i % padded);
    __syncthreads();  // the sweep is over
  }

  /// Multiplies the tile by a padded matrix of `ins` x `outs` weights, and adds `biases` unless
  /// that is null. Then it calls `finish(row, col, sum)`, which may set that place of the tile, in
  /// the first `cols` columns.
  template <class Finish>
  __device__ void apply(const Patch::Weight* weights, const float* biases, unsigned ins,
                        unsigned outs, unsigned cols, Finish finish) const {
    const bool busy = first_col_ < outs;
    Patch patch;
    if (busy && biases != nullptr) patch.start(biases + first_col_);
    if (busy) patch.multiply(&data()[first_row_ * pitch_], pitch_, weights, ins, outs, first_col_);
    __syncthreads();  // every warp has read the tile
    if (busy) patch.for_each(first_row_, first_col_, cols, finish);
    __syncthreads();  // the tile holds the layer's results
  }

 private:
  __device__ static Element* data() { return reinterpret_cast<Element*>(shared_floats()); }

  unsigned rows_;
  unsigned pitch_;
  unsigned first_row_;
  unsigned first_col_;
};

}  // namespace sobbo::kernels::cuda

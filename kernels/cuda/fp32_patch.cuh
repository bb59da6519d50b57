// A warp's 16 x 64 patch of a product, on the ordinary float units.
//
// Lane l holds columns 4 (l % 16) to 4 (l % 16) + 3, in the even rows if l < 16 and else in the odd
// ones. Every load is 16 bytes wide, and each sum runs in index order.
#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/tiling.cuh"

namespace sobbo::kernels::cuda {

class Fp32Patch {
 public:
  using Element = float;
  using Weight = float;
  static constexpr unsigned rows = fp32_band_rows;

  __device__ static const Weight* forward_weights(const Net& net) { return net.forward; }

  __device__ void start(const float* biases) {
    const float4 own = __ldg(reinterpret_cast<const float4*>(biases + col_of(0)));
#pragma unroll
    for (auto& row : sums_) add(row, 1, own);
  }

  __device__ void multiply(const float* band, unsigned pitch, const float* weights, unsigned ins,
                           unsigned outs, unsigned first_col) {
    const unsigned quads = round_up(outs, warp_cols) / 4;
    const auto* own = reinterpret_cast<const float4*>(weights + first_col + col_of(0));
#pragma unroll 1
    for (unsigned k = 0; k < ins; k += 4) {
      float4 w[4];
#pragma unroll
      for (float4& row : w) {
        row = __ldg(own);
        own += quads;
      }
#pragma unroll
      for (unsigned i = 0; i < held_rows; ++i) {
        const float4 a = *reinterpret_cast<const float4*>(&band[row_of(i) * pitch + k]);
        add(sums_[i], a.x, w[0]);
        add(sums_[i], a.y, w[1]);
        add(sums_[i], a.z, w[2]);
        add(sums_[i], a.w, w[3]);
      }
    }
  }

  template <class Visit>
  __device__ void for_each(unsigned first_row, unsigned first_col, unsigned cols,
                           Visit visit) const {
#pragma unroll
    for (unsigned j = 0; j < 4; ++j) {
      if (first_col + col_of(j) >= cols) return;
#pragma unroll
      for (unsigned i = 0; i < held_rows; ++i)
        visit(first_row + row_of(i), first_col + col_of(j), sums_[i][j]);
    }
  }

 private:
  static constexpr unsigned held_rows = rows / 2;

  __device__ static unsigned row_of(unsigned i) { return 2 * i + threadIdx.x % warp_lanes / 16; }
  __device__ static unsigned col_of(unsigned j) { return threadIdx.x % 16 * 4 + j; }

  __device__ static void add(float (&sums)[4], float factor, const float4& weights) {
    sums[0] += factor * weights.x;
    sums[1] += factor * weights.y;
    sums[2] += factor * weights.z;
    sums[3] += factor * weights.w;
  }

  float sums_[held_rows][4] = {};
};

}  // namespace sobbo::kernels::cuda

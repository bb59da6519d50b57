// A warp's 32 x 64 patch of a product, on tensor cores: fp16 factors and fp32 sums.
//
// The fragments of mma.m16n8k16, with g = lane / 4 and t = lane % 4. A register of A or B holds two
// halves, at k and k + 1:
//
//   A (16 x 16)   a0: row g, k = 2t       a1: row g + 8, k = 2t
//                 a2: row g, k = 2t + 8   a3: row g + 8, k = 2t + 8
//   B (16 x 8)    b0: column g, k = 2t    b1: column g, k = 2t + 8
//   C (16 x 8)    c0, c1: row g, columns 2t and 2t + 1      c2, c3: the same in row g + 8
//
// sm_75 has only m16n8k8, which takes (a0, a1, b0) and then (a2, a3, b1).
#pragma once

#include <cuda_fp16.h>

#include "kernels/cuda/ptx.cuh"
#include "kernels/cuda/tiling.cuh"

namespace sobbo::kernels::cuda {

/// Where a weight lies in a layer's fp16 copy. The copy is cut into 16 x 16 squares, and in each a
/// lane finds its B fragments for both halves of the columns in 16 adjacent bytes.
__device__ __forceinline__ unsigned fragment_index(unsigned k, unsigned col, unsigned outs) {
  const unsigned square = k / 16 * (round_up(outs, warp_cols) / 16) + col / 16;
  const unsigned lane = col % 8 * 4 + k % 8 / 2;
  return (square * warp_lanes + lane) * 8 + col % 16 / 8 * 4 + k % 16 / 8 * 2 + k % 2;
}

class TensorPatch {
 public:
  using Element = __half;
  using Weight = std::uint16_t;
  static constexpr unsigned rows = fp16_band_rows;

  __device__ static const Weight* forward_weights(const Net& net) { return net.halves; }

  __device__ void start(const float* biases) {
    const float2* const own = reinterpret_cast<const float2*>(biases) + threadIdx.x % 4;
#pragma unroll
    for (size_t n = 0; n < size_t{2} * squares; ++n) {
      const float2 two = __ldg(&own[4 * n]);
#pragma unroll
      for (auto& sums : sums_) {
        sums[n][0] = sums[n][2] = two.x;
        sums[n][1] = sums[n][3] = two.y;
      }
    }
  }

  __device__ void multiply(const __half* band, unsigned pitch, const Weight* weights, unsigned ins,
                           unsigned outs, unsigned first_col) {
    const unsigned lane = threadIdx.x % warp_lanes;
    const unsigned words = pitch / 2;
    const unsigned* own_a = &reinterpret_cast<const unsigned*>(band)[lane / 4 * words + lane % 4];
    const uint4* own_b =
        &reinterpret_cast<const uint4*>(weights)[first_col / 16 * warp_lanes + lane];
    const unsigned row_of_squares = round_up(outs, warp_cols) / 16 * warp_lanes;
#pragma unroll 1
    for (unsigned k = 0; k < ins;
         k += depth_step, own_a += depth_step / 2, own_b += row_of_squares) {
      // All the weights are asked for before the first is used: they may come from L2.
      uint4 b[squares];
#pragma unroll
      for (size_t n = 0; n < squares; ++n) b[n] = __ldg(&own_b[n * warp_lanes]);
#pragma unroll
      for (unsigned m = 0; m < rows / 16; ++m) {
        const unsigned top = 16 * m * words;
        const unsigned bottom = top + 8 * words;
        const unsigned a[4] = {own_a[top], own_a[bottom], own_a[top + 4], own_a[bottom + 4]};
#pragma unroll
        for (size_t n = 0; n < squares; ++n) {
          mma(sums_[m][2 * n], a, b[n].x, b[n].y);
          mma(sums_[m][2 * n + 1], a, b[n].z, b[n].w);
        }
      }
    }
  }

  template <class Visit>
  __device__ void for_each(unsigned first_row, unsigned first_col, unsigned cols,
                           Visit visit) const {
    const unsigned row = first_row + threadIdx.x % warp_lanes / 4;
    const unsigned col = first_col + threadIdx.x % 4 * 2;
    // One register against constants. Testing each column itself would take sixteen, and spill.
    const unsigned left = cols - min(col, cols);
#pragma unroll
    for (unsigned j = 0; j < 4 * squares; ++j) {
      const unsigned across = j / 2 * 8 + j % 2;
      if (across >= left) return;
#pragma unroll
      for (unsigned i = 0; i < rows / 8; ++i)
        visit(row + 8 * i, col + across, sums_[i / 2][j / 2][i % 2 * 2 + j % 2]);
    }
  }

 private:
  static constexpr unsigned squares = warp_cols / 16;

  __device__ static void mma(float (&c)[4], const unsigned (&a)[4], unsigned b0, unsigned b1) {
    if (ptx::has_m16n8k16()) {
      ptx::mma_m16n8k16(c, a, b0, b1);
    } else {
      ptx::mma_m16n8k8(c, a[0], a[1], b0);
      ptx::mma_m16n8k8(c, a[2], a[3], b1);
    }
  }

  float sums_[rows / 16][2 * squares][4] = {};
};

}  // namespace sobbo::kernels::cuda

// How a block of a fused kernel divides its work and its shared memory.
//
// A tile of rows stays in shared memory from the first layer to the last. The block's warps form a
// grid, and each keeps its patch of a layer's sums in registers until all have read the tile, which
// is then overwritten. No two warps of a band read the same weights, so these come straight from
// the cache and take no shared memory.
#pragma once

#include <algorithm>

#include "kernels/cuda/layout.cuh"

namespace sobbo::kernels::cuda {

/// With more, a thread could not have the 128 registers that its patch needs.
inline constexpr unsigned most_warps = 16;
inline constexpr unsigned most_bands = 4;

/// A band's rows in fp32 and in fp16: about the same bytes.
inline constexpr unsigned fp32_band_rows = 16;
inline constexpr unsigned fp16_band_rows = 32;
/// A row is followed by this many unused bytes, which spread a column over the memory banks.
inline constexpr unsigned skew_bytes = 16;

struct Tiling {
  unsigned cols;   ///< a multiple of `warp_cols`
  unsigned bands;  ///< rows of warps; 0 if the network does not fit
};

__host__ __device__ constexpr unsigned threads(const Tiling& tiling) {
  return tiling.bands * (tiling.cols / warp_cols) * warp_lanes;
}

/// The larger of a tile's sizes in the two precisions.
__host__ __device__ constexpr unsigned tile_floats(const Tiling& tiling) {
  return tiling.bands * fp16_band_rows * (2 * tiling.cols + skew_bytes) / 4;
}

/// After the tile, path quadrature keeps the tile's dr, and then its paths' coefficients.
__host__ __device__ constexpr unsigned stride_floats(const Tiling& tiling, unsigned inputs) {
  return tiling.bands * fp16_band_rows * inputs;
}

/// The most bands that leave room for one path of the highest degree.
inline Tiling widest_tiling(const Shape& shape, size_t shared_bytes) {
  constexpr size_t most_cols = 512;
  const size_t cols = std::max({shape.inputs, shape.width, shape.outputs});
  if (cols > most_cols) return {0, 0};
  const auto inputs = static_cast<unsigned>(shape.inputs);
  Tiling tiling{round_up(static_cast<unsigned>(cols), warp_cols), most_bands};
  const auto fits = [&] {
    const size_t floats =
        tile_floats(tiling) + stride_floats(tiling, inputs) + (max_degree + 1) * inputs;
    return threads(tiling) <= most_warps * warp_lanes && sizeof(float) * floats <= shared_bytes;
  };
  while (tiling.bands > 0 && !fits()) --tiling.bands;
  return tiling;
}

}  // namespace sobbo::kernels::cuda

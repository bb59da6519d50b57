// The register block of all matrix products. Every element is summed in index order, whatever block
// it falls in, so the way rows are cut into tiles never changes a bit of the result.
#pragma once

#include "kernels/cpu/simd/bundle.hpp"

namespace sobbo::kernels::cpu {

template <class V>
inline constexpr size_t panel_of = V::panel_vectors * V::lanes;

inline constexpr size_t line_floats = 16;

/// `std::min`, but not shared between instruction sets.
template <class V>
SOBBO_INLINE size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

template <class V>
alignas(64) inline constexpr float zero_row[panel_of<V>] = {};

/// Rows x Vectors sums that stay in registers.
template <class V, size_t Rows, size_t Vectors>
class Block {
 public:
  /// Row r starts as `source + r * step`.
  SOBBO_INLINE Block(const float* source, size_t step) {
    SOBBO_UNROLL
    for (size_t i = 0; i < Rows * Vectors; ++i) {
      sums_[i] = V::load(source + i / Vectors * step + i % Vectors * V::lanes);
    }
  }

  /// Row r gains `scalars[r * Step]` times the panel row at `vectors`.
  template <size_t Step>
  SOBBO_INLINE void add(const float* scalars, const float* vectors) {
    V loaded[Vectors];
    SOBBO_UNROLL
    for (size_t v = 0; v < Vectors; ++v) loaded[v] = V::load(vectors + v * V::lanes);
    SOBBO_UNROLL
    for (size_t r = 0; r < Rows; ++r) {
      const V scalar = V::splat(scalars[r * Step]);
      SOBBO_UNROLL
      for (size_t v = 0; v < Vectors; ++v) {
        sums_[r * Vectors + v] = fma(scalar, loaded[v], sums_[r * Vectors + v]);
      }
    }
  }

  SOBBO_INLINE void store(float* target) const {
    SOBBO_UNROLL
    for (size_t i = 0; i < Rows * Vectors; ++i) {
      sums_[i].store(target + i / Vectors * panel_of<V> + i % Vectors * V::lanes);
    }
  }

 private:
  V sums_[Rows * Vectors];
};

/// The last two blocks share what is left evenly: a very short block would wait on its own sums.
template <size_t Rows, size_t Vectors, class Use>
SOBBO_INLINE void for_blocks_up_to(size_t first, size_t rows, Use use) {
  while (rows - first >= Rows) {
    const size_t left = rows - first;
    if (left > Rows && left + 1 < 2 * Rows) break;
    use.template operator()<Rows, Vectors>(first);
    first += Rows;
  }
  if constexpr (Rows > 1) {
    if (first < rows) for_blocks_up_to<Rows - 1, Vectors>(first, rows, use);
  }
}

/// Covers rows [first, rows) with register blocks, calling `use.operator()<Rows, Vectors>(row)`. A
/// narrower block needs more rows to keep as many multiply-adds in flight.
template <class V, size_t Vectors = V::panel_vectors, class Use>
SOBBO_INLINE void for_blocks(size_t first, size_t rows, size_t cols, Use use) {
  if constexpr (Vectors > 1) {
    if (cols <= (Vectors - 1) * V::lanes) return for_blocks<V, Vectors - 1>(first, rows, cols, use);
  }
  constexpr size_t as_many = V::block_rows * V::panel_vectors / 2;
  constexpr size_t narrow = as_many < 8 ? 8 : as_many;
  constexpr size_t height = Vectors == V::panel_vectors ? V::block_rows : narrow;
  for_blocks_up_to<height, Vectors>(first, rows, use);
}

}  // namespace sobbo::kernels::cpu

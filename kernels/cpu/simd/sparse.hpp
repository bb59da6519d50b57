// Products that skip ReLU's zeros. Neighbouring nodes of a path switch on nearly the same units, so
// a whole register block can pass over a column. The sums stay the same.
//
// Each block has a list in `Product::sparse`: a count, then for each live column its offset in the
// input and in a panel of weights.
#pragma once

#include "kernels/cpu/simd/block.hpp"

namespace sobbo::kernels::cpu {

/// Returns how many rows the lists cover: none if too few columns are dead to repay them.
template <class V>
size_t list_live_columns(const Product& p) {
  constexpr size_t panel = panel_of<V>;
  const size_t blocks = p.rows / V::block_rows;
  std::uint32_t* list = p.sparse;
  size_t total = 0;
  for (size_t block = 0; block < blocks; ++block) {
    size_t live = 0;
    for (size_t first = 0; first < p.inner; first += V::lanes) {
      const size_t offset =
          first / panel * p.in.stride + block * V::block_rows * panel + first % panel;
      V sum = V::load(p.in.data + offset);
      SOBBO_UNROLL
      for (size_t r = 1; r < V::block_rows; ++r)
        sum = sum + V::load(p.in.data + offset + r * panel);
      float sums[V::lanes];
      sum.store(sums);
      for (size_t i = 0; i < least<V>(V::lanes, p.inner - first); ++i) {
        list[1 + 2 * live] = static_cast<std::uint32_t>(offset + i);
        list[2 + 2 * live] = static_cast<std::uint32_t>((first + i) * panel);
        live += static_cast<size_t>(!(sums[i] <= 0));  // a NaN is live
      }
    }
    list[0] = static_cast<std::uint32_t>(live);
    list += 1 + 2 * live;
    total += live;
  }
  return 5 * total < 4 * blocks * p.inner ? blocks * V::block_rows : 0;
}

template <class V>
void multiply_live_columns(const Product& p, size_t rows, const float* weights, const float* start,
                           float* out) {
  const std::uint32_t* list = p.sparse;
  for (size_t row = 0; row < rows; row += V::block_rows) {
    Block<V, V::block_rows, V::panel_vectors> block(start, 0);
    const size_t live = *list++;
    SOBBO_UNROLL_4
    for (size_t left = live; left > 0; --left, list += 2)
      block.template add<panel_of<V>>(p.in.data + list[0], weights + list[1]);
    block.store(out + row * panel_of<V>);
  }
}

}  // namespace sobbo::kernels::cpu

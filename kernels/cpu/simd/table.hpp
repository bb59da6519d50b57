// Gathers the routines for one vector type into an `Isa`.
#pragma once

#include "kernels/cpu/simd/dense_products.hpp"
#include "kernels/cpu/simd/dense_triangles.hpp"
#include "kernels/cpu/simd/descent.hpp"
#include "kernels/cpu/simd/elementwise.hpp"
#include "kernels/cpu/simd/products.hpp"

namespace sobbo::kernels::cpu {

template <class V>
inline constexpr size_t chains_of = V::panel_vectors * V::block_rows;

// Each chain starts from its own value and feeds the result, so none can be merged or dropped.
template <class V>
float spin(size_t rounds, float start) {
  V chains[chains_of<V>];
  SOBBO_UNROLL
  for (size_t c = 0; c < chains_of<V>; ++c) chains[c] = V::splat(start + static_cast<float>(c));
  const V factor = V::splat(start * 0.5F);
  const V term = V::splat(start);
  for (size_t round = 0; round < rounds; ++round) {
    SOBBO_UNROLL
    for (V& chain : chains) chain = fma(chain, factor, term);
  }
  V total = V::splat(0);
  SOBBO_UNROLL
  for (const V chain : chains) total = total + chain;
  float lanes[V::lanes];
  total.store(lanes);
  float sum = 0;
  for (const float lane : lanes) sum += lane;
  return sum;
}

template <class D>
consteval DenseIsa make_dense_isa() noexcept {
  return {.tile_rows = tile_rows_of<D>,
          .tile_cols = D::tile_cols,
          .pack_left = pack<D, tile_rows_of<D>>,
          .pack_right = pack<D, D::tile_cols>,
          .multiply = multiply_strips<D>,
          .multiply_vector = multiply_vector<D>,
          .weigh_by_slope = weigh_by_slope<D>,
          .weigh_for_point = weigh_for_point<D>,
          .pack_triangle = pack_triangle<D>,
          .solve = solve<D>,
          .cholesky = cholesky<D>};
}

/// V holds floats, and D doubles.
template <class V, class D>
consteval Isa make_isa(const char* name) noexcept {
  return {.name = name,
          .lanes = V::lanes,
          .panel = panel_of<V>,
          .block_rows = V::block_rows,
          .multiply = multiply<V>,
          .multiply_activate = multiply_activate<V>,
          .activate_in_place = activate_in_place<V>,
          .activate = activate<V>,
          .activate_backward = activate_backward<V>,
          .weight_gradient = weight_gradient<V>,
          .descend = descend<V>,
          .box_muller = box_muller<V>,
          .spin = spin<V>,
          .peak_chains = chains_of<V>,
          .dense = make_dense_isa<D>()};
}

}  // namespace sobbo::kernels::cpu

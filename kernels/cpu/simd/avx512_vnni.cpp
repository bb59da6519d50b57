// AVX-512 VNNI, in the panels of avx512.cpp.

// GCC 12 warns of the undefined source that its own intrinsics pass for unmasked lanes.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <immintrin.h>

#include "kernels/cpu/simd/words.hpp"

namespace sobbo::kernels::cpu {
namespace {

struct W {
  static constexpr size_t lanes = 16;
  static constexpr size_t panel_vectors = 3;
  static constexpr size_t block_rows = 8;
  __m512i v;

  static W of(__m512 floats) { return {_mm512_castps_si512(floats)}; }
  [[nodiscard]] __m512 floats() const { return _mm512_castsi512_ps(v); }

  static W load(const float* source) { return {_mm512_loadu_si512(source)}; }
  static W splat(float value) { return of(_mm512_set1_ps(value)); }
  static W scale_add(W a, W b, W c) {
    return of(_mm512_fmadd_ps(a.floats(), b.floats(), c.floats()));
  }
  void store(float* target) const { _mm512_storeu_si512(target, v); }
};

W operator*(W a, W b) { return W::of(_mm512_mul_ps(a.floats(), b.floats())); }
W operator/(W a, W b) { return W::of(_mm512_div_ps(a.floats(), b.floats())); }
W to_float(W a) { return W::of(_mm512_cvtepi32_ps(a.v)); }
W fma(W a, W b, W sums) { return {_mm512_dpwssd_epi32(sums.v, a.v, b.v)}; }

// As whole numbers, the bits of magnitudes are in the same order, with a NaN's above all.
W larger_magnitude(W largest, W next) {
  return {_mm512_max_epi32(largest.v, _mm512_and_si512(next.v, _mm512_set1_epi32(0x7fffffff)))};
}

float largest_lane(W a) {
  float lanes[W::lanes];
  W{_mm512_set1_epi32(_mm512_reduce_max_epi32(a.v))}.store(lanes);
  return lanes[0];
}

W join_halves(W low, W high) {
  return {_mm512_or_si512(_mm512_and_si512(low.v, _mm512_set1_epi32(0xffff)),
                          _mm512_slli_epi32(high.v, 16))};
}

}  // namespace

constinit const WordIsa avx512_words = {round_weights<W>, multiply_words<W>};

}  // namespace sobbo::kernels::cpu

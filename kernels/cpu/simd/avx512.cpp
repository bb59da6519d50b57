// AVX-512F. Of 32 registers, 24 hold a block of 8 rows by 48 columns, which is the default
// networks' width.

// GCC 12 warns of the undefined source that its own intrinsics pass for unmasked lanes.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <immintrin.h>

#include "kernels/cpu/simd/table.hpp"

namespace sobbo::kernels::cpu {
namespace {

struct Avx512 {
  static constexpr size_t lanes = 16;
  static constexpr size_t panel_vectors = 3;
  static constexpr size_t block_rows = 8;
  __m512 v;

  static Avx512 load(const float* source) { return {_mm512_loadu_ps(source)}; }
  static Avx512 splat(float value) { return {_mm512_set1_ps(value)}; }
  static Avx512 quads(const float* source, size_t step) {
    __m512 all = _mm512_castps128_ps512(_mm_loadu_ps(source));
    all = _mm512_insertf32x4(all, _mm_loadu_ps(source + step), 1);
    all = _mm512_insertf32x4(all, _mm_loadu_ps(source + 2 * step), 2);
    return {_mm512_insertf32x4(all, _mm_loadu_ps(source + 3 * step), 3)};
  }
  void store(float* target) const { _mm512_storeu_ps(target, v); }
};

Avx512 operator+(Avx512 a, Avx512 b) { return {_mm512_add_ps(a.v, b.v)}; }
Avx512 operator-(Avx512 a, Avx512 b) { return {_mm512_sub_ps(a.v, b.v)}; }
Avx512 operator*(Avx512 a, Avx512 b) { return {_mm512_mul_ps(a.v, b.v)}; }
Avx512 operator/(Avx512 a, Avx512 b) { return {_mm512_div_ps(a.v, b.v)}; }
Avx512 fma(Avx512 a, Avx512 b, Avx512 c) { return {_mm512_fmadd_ps(a.v, b.v, c.v)}; }
Avx512 sqrt(Avx512 a) { return {_mm512_sqrt_ps(a.v)}; }
Avx512 min(Avx512 a, Avx512 b) { return {_mm512_min_ps(a.v, b.v)}; }
Avx512 max(Avx512 a, Avx512 b) { return {_mm512_max_ps(a.v, b.v)}; }
Avx512 zip_low(Avx512 a, Avx512 b) { return {_mm512_unpacklo_ps(a.v, b.v)}; }
Avx512 zip_high(Avx512 a, Avx512 b) { return {_mm512_unpackhi_ps(a.v, b.v)}; }

Avx512 one_if_positive(Avx512 a) {
  return {_mm512_maskz_mov_ps(_mm512_cmp_ps_mask(a.v, _mm512_setzero_ps(), _CMP_GT_OQ),
                              _mm512_set1_ps(1))};
}

Avx512 power_of_two(Avx512 shifted) {
  const __m512i biased = _mm512_add_epi32(_mm512_castps_si512(shifted.v), _mm512_set1_epi32(127));
  return {_mm512_castsi512_ps(_mm512_slli_epi32(biased, 23))};
}

Avx512 exponent(Avx512 a) {
  // The exponent's bits, put at the low end of 2^23, make the float 2^23 + 127 + the exponent.
  const __m512i bits = _mm512_or_si512(_mm512_srli_epi32(_mm512_castps_si512(a.v), 23),
                                       _mm512_castps_si512(_mm512_set1_ps(0x1p23F)));
  return Avx512{_mm512_castsi512_ps(bits)} - Avx512::splat(0x1p23F + 127);
}

struct Avx512Double {
  static constexpr size_t lanes = 8;
  static constexpr size_t tile_vectors = 2;
  static constexpr size_t tile_cols = 12;
  __m512d v;

  static Avx512Double load(const double* source) { return {_mm512_loadu_pd(source)}; }
  static Avx512Double splat(double value) { return {_mm512_set1_pd(value)}; }
  void store(double* target) const { _mm512_storeu_pd(target, v); }
};

using D = Avx512Double;
D operator+(D a, D b) { return {_mm512_add_pd(a.v, b.v)}; }
D operator-(D a, D b) { return {_mm512_sub_pd(a.v, b.v)}; }
D operator*(D a, D b) { return {_mm512_mul_pd(a.v, b.v)}; }
D min(D a, D b) { return {_mm512_min_pd(a.v, b.v)}; }
D max(D a, D b) { return {_mm512_max_pd(a.v, b.v)}; }
D fma(D a, D b, D c) { return {_mm512_fmadd_pd(a.v, b.v, c.v)}; }
D sqrt(D a) { return {_mm512_sqrt_pd(a.v)}; }

D power_of_two(D shifted) {
  const __m512i biased = _mm512_add_epi64(_mm512_castpd_si512(shifted.v), _mm512_set1_epi64(1023));
  return {_mm512_castsi512_pd(_mm512_slli_epi64(biased, 52))};
}

}  // namespace

constinit const Isa avx512_isa = make_isa<Avx512, Avx512Double>("avx512");

}  // namespace sobbo::kernels::cpu

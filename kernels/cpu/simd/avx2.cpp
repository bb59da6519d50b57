// AVX2 with FMA. Of 16 registers, 12 hold a block of 6 rows by 16 columns.
#include <immintrin.h>

#include "kernels/cpu/simd/table.hpp"

namespace sobbo::kernels::cpu {
namespace {

struct Avx2 {
  static constexpr size_t lanes = 8;
  static constexpr size_t panel_vectors = 2;
  static constexpr size_t block_rows = 6;
  __m256 v;

  static Avx2 load(const float* source) { return {_mm256_loadu_ps(source)}; }
  static Avx2 splat(float value) { return {_mm256_set1_ps(value)}; }
  static Avx2 quads(const float* source, size_t step) {
    return {_mm256_loadu2_m128(source + step, source)};
  }
  void store(float* target) const { _mm256_storeu_ps(target, v); }
};

Avx2 operator+(Avx2 a, Avx2 b) { return {_mm256_add_ps(a.v, b.v)}; }
Avx2 operator-(Avx2 a, Avx2 b) { return {_mm256_sub_ps(a.v, b.v)}; }
Avx2 operator*(Avx2 a, Avx2 b) { return {_mm256_mul_ps(a.v, b.v)}; }
Avx2 operator/(Avx2 a, Avx2 b) { return {_mm256_div_ps(a.v, b.v)}; }
Avx2 fma(Avx2 a, Avx2 b, Avx2 c) { return {_mm256_fmadd_ps(a.v, b.v, c.v)}; }
Avx2 sqrt(Avx2 a) { return {_mm256_sqrt_ps(a.v)}; }
Avx2 min(Avx2 a, Avx2 b) { return {_mm256_min_ps(a.v, b.v)}; }
Avx2 max(Avx2 a, Avx2 b) { return {_mm256_max_ps(a.v, b.v)}; }
Avx2 zip_low(Avx2 a, Avx2 b) { return {_mm256_unpacklo_ps(a.v, b.v)}; }
Avx2 zip_high(Avx2 a, Avx2 b) { return {_mm256_unpackhi_ps(a.v, b.v)}; }

Avx2 one_if_positive(Avx2 a) {
  return {_mm256_and_ps(_mm256_cmp_ps(a.v, _mm256_setzero_ps(), _CMP_GT_OQ), _mm256_set1_ps(1))};
}

Avx2 power_of_two(Avx2 shifted) {
  const __m256i biased = _mm256_add_epi32(_mm256_castps_si256(shifted.v), _mm256_set1_epi32(127));
  return {_mm256_castsi256_ps(_mm256_slli_epi32(biased, 23))};
}

Avx2 exponent(Avx2 a) {
  return Avx2{_mm256_cvtepi32_ps(_mm256_srli_epi32(_mm256_castps_si256(a.v), 23))} -
         Avx2::splat(127);
}

struct Avx2Double {
  static constexpr size_t lanes = 4;
  static constexpr size_t tile_vectors = 2;
  static constexpr size_t tile_cols = 6;
  __m256d v;

  static Avx2Double load(const double* source) { return {_mm256_loadu_pd(source)}; }
  static Avx2Double splat(double value) { return {_mm256_set1_pd(value)}; }
  void store(double* target) const { _mm256_storeu_pd(target, v); }
};

using D = Avx2Double;
D operator+(D a, D b) { return {_mm256_add_pd(a.v, b.v)}; }
D operator-(D a, D b) { return {_mm256_sub_pd(a.v, b.v)}; }
D operator*(D a, D b) { return {_mm256_mul_pd(a.v, b.v)}; }
D min(D a, D b) { return {_mm256_min_pd(a.v, b.v)}; }
D max(D a, D b) { return {_mm256_max_pd(a.v, b.v)}; }
D fma(D a, D b, D c) { return {_mm256_fmadd_pd(a.v, b.v, c.v)}; }
D sqrt(D a) { return {_mm256_sqrt_pd(a.v)}; }

D power_of_two(D shifted) {
  const __m256i biased = _mm256_add_epi64(_mm256_castpd_si256(shifted.v), _mm256_set1_epi64x(1023));
  return {_mm256_castsi256_pd(_mm256_slli_epi64(biased, 52))};
}

}  // namespace

constinit const Isa avx2_isa = make_isa<Avx2, Avx2Double>("avx2");

}  // namespace sobbo::kernels::cpu

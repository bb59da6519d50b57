// NEON on 64-bit Arm. Of 32 registers, 16 hold a block of 8 rows by 8 columns.
#include <arm_neon.h>

#include "kernels/cpu/simd/table.hpp"

namespace sobbo::kernels::cpu {
namespace {

struct Neon {
  static constexpr size_t lanes = 4;
  static constexpr size_t panel_vectors = 2;
  static constexpr size_t block_rows = 8;
  float32x4_t v;

  static Neon load(const float* source) { return {vld1q_f32(source)}; }
  static Neon splat(float value) { return {vdupq_n_f32(value)}; }
  static Neon quads(const float* source, size_t /*step*/) { return load(source); }
  void store(float* target) const { vst1q_f32(target, v); }
};

Neon operator+(Neon a, Neon b) { return {vaddq_f32(a.v, b.v)}; }
Neon operator-(Neon a, Neon b) { return {vsubq_f32(a.v, b.v)}; }
Neon operator*(Neon a, Neon b) { return {vmulq_f32(a.v, b.v)}; }
Neon operator/(Neon a, Neon b) { return {vdivq_f32(a.v, b.v)}; }
Neon fma(Neon a, Neon b, Neon c) { return {vfmaq_f32(c.v, a.v, b.v)}; }
Neon sqrt(Neon a) { return {vsqrtq_f32(a.v)}; }
Neon min(Neon a, Neon b) { return {vminq_f32(a.v, b.v)}; }
Neon max(Neon a, Neon b) { return {vmaxq_f32(a.v, b.v)}; }
Neon zip_low(Neon a, Neon b) { return {vzip1q_f32(a.v, b.v)}; }
Neon zip_high(Neon a, Neon b) { return {vzip2q_f32(a.v, b.v)}; }

Neon one_if_positive(Neon a) {
  return {vbslq_f32(vcgtq_f32(a.v, vdupq_n_f32(0)), vdupq_n_f32(1), vdupq_n_f32(0))};
}

Neon power_of_two(Neon shifted) {
  const uint32x4_t biased = vaddq_u32(vreinterpretq_u32_f32(shifted.v), vdupq_n_u32(127));
  return {vreinterpretq_f32_u32(vshlq_n_u32(biased, 23))};
}

Neon exponent(Neon a) {
  return Neon{vcvtq_f32_u32(vshrq_n_u32(vreinterpretq_u32_f32(a.v), 23))} - Neon::splat(127);
}

struct NeonDouble {
  static constexpr size_t lanes = 2;
  static constexpr size_t tile_vectors = 4;
  static constexpr size_t tile_cols = 6;
  float64x2_t v;

  static NeonDouble load(const double* source) { return {vld1q_f64(source)}; }
  static NeonDouble splat(double value) { return {vdupq_n_f64(value)}; }
  void store(double* target) const { vst1q_f64(target, v); }
};

using D = NeonDouble;
D operator+(D a, D b) { return {vaddq_f64(a.v, b.v)}; }
D operator-(D a, D b) { return {vsubq_f64(a.v, b.v)}; }
D operator*(D a, D b) { return {vmulq_f64(a.v, b.v)}; }
D min(D a, D b) { return {vminq_f64(a.v, b.v)}; }
D max(D a, D b) { return {vmaxq_f64(a.v, b.v)}; }
D fma(D a, D b, D c) { return {vfmaq_f64(c.v, a.v, b.v)}; }
D sqrt(D a) { return {vsqrtq_f64(a.v)}; }

D power_of_two(D shifted) {
  const uint64x2_t biased = vaddq_u64(vreinterpretq_u64_f64(shifted.v), vdupq_n_u64(1023));
  return {vreinterpretq_f64_u64(vshlq_n_u64(biased, 52))};
}

}  // namespace

constinit const Isa neon_isa = make_isa<Neon, NeonDouble>("neon");

}  // namespace sobbo::kernels::cpu

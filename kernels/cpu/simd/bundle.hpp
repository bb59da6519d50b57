// Several vectors used as one.
#pragma once

#include "kernels/cpu/simd/math.hpp"

namespace sobbo::kernels::cpu {

/// A function like SiLU is one long chain of dependent instructions, longer than a core can look
/// past. Run on a bundle, it becomes N chains whose instructions alternate.
template <class V, size_t N>
struct Bundle {
  static constexpr size_t lanes = N * V::lanes;
  V part[N];

  template <class Make>
  SOBBO_INLINE static Bundle of(Make make) {
    Bundle result;
    SOBBO_UNROLL
    for (size_t i = 0; i < N; ++i) result.part[i] = make(i);
    return result;
  }

  SOBBO_INLINE static Bundle splat(float value) {
    return of([=](size_t) { return V::splat(value); });
  }
  SOBBO_INLINE static Bundle load(const float* source) {
    return of([=](size_t i) { return V::load(source + i * V::lanes); });
  }
  SOBBO_INLINE void store(float* target) const {
    SOBBO_UNROLL
    for (size_t i = 0; i < N; ++i) part[i].store(target + i * V::lanes);
  }

  using In = const Bundle&;
  // clang-format off
  friend Bundle operator+(In a, In b) { return of([&](size_t i) { return a.part[i] + b.part[i]; }); }
  friend Bundle operator-(In a, In b) { return of([&](size_t i) { return a.part[i] - b.part[i]; }); }
  friend Bundle operator*(In a, In b) { return of([&](size_t i) { return a.part[i] * b.part[i]; }); }
  friend Bundle operator/(In a, In b) { return of([&](size_t i) { return a.part[i] / b.part[i]; }); }
  friend Bundle min(In a, In b) { return of([&](size_t i) { return min(a.part[i], b.part[i]); }); }
  friend Bundle max(In a, In b) { return of([&](size_t i) { return max(a.part[i], b.part[i]); }); }
  friend Bundle fma(In a, In b, In c) { return of([&](size_t i) { return fma(a.part[i], b.part[i], c.part[i]); }); }
  friend Bundle one_if_positive(In a) { return of([&](size_t i) { return one_if_positive(a.part[i]); }); }
  friend Bundle power_of_two(In a) { return of([&](size_t i) { return power_of_two(a.part[i]); }); }
  // clang-format on
};

}  // namespace sobbo::kernels::cpu

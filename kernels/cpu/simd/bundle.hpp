// Several vectors used as one.
#pragma once

#include "kernels/cpu/simd/math.hpp"

namespace sobbo::kernels::cpu {

/// A function like SiLU is one long chain of dependent instructions, longer than a core can look
/// past. Run on a bundle, it becomes N chains whose instructions alternate.
template <class V, size_t N>
struct Bundle {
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
  /// The parts lie `step` floats apart.
  SOBBO_INLINE static Bundle load(const float* source, size_t step) {
    return of([=](size_t i) { return V::load(source + i * step); });
  }
  SOBBO_INLINE void store(float* target, size_t step) const {
    SOBBO_UNROLL
    for (size_t i = 0; i < N; ++i) part[i].store(target + i * step);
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

/// Covers `count` vectors with bundles, calling `use.operator()<Bundle>(first)`.
template <class V, class Use>
SOBBO_INLINE void for_bundles(size_t count, Use use) {
  size_t first = 0;
  for (; first + 4 <= count; first += 4) use.template operator()<Bundle<V, 4>>(first);
  for (; first < count; ++first) use.template operator()<Bundle<V, 1>>(first);
}

}  // namespace sobbo::kernels::cpu

// Elementary functions and activations over a vector type V.
//
// V wraps one instruction set: see portable.cpp for what it provides. Everything under simd/ is a
// template on V, and calls nothing inline that is not. Otherwise the linker could keep the AVX-512
// copy of a shared function for use on an older CPU.
#pragma once

#include <numbers>

#include "kernels/cpu/isa.hpp"

#ifdef __GNUC__
#define SOBBO_INLINE [[gnu::always_inline]] inline
#define SOBBO_UNROLL _Pragma("GCC unroll 32")
#define SOBBO_UNROLL_4 _Pragma("GCC unroll 4")
#define SOBBO_PREFETCH(address) __builtin_prefetch(address, 0, 2)
#else
#define SOBBO_INLINE __forceinline
#define SOBBO_UNROLL
#define SOBBO_UNROLL_4
#define SOBBO_PREFETCH(address) static_cast<void>(address)
#endif

namespace sobbo::kernels::cpu {

/// Adding this rounds a float to a whole number, which then sits in the sum's low bits.
inline constexpr float rounding_shift = 0x1.8p23F;

/// first + x * (rest[0] + x * (rest[1] + ...))
template <class V, class Real, class... Rest>
SOBBO_INLINE V polynomial(V x, Real first, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return V::splat(first);
  } else {
    return fma(polynomial(x, rest...), x, V::splat(first));
  }
}

/// 1 + 2^x, saturating where float would overflow. The polynomial interpolates 2^f at the Chebyshev
/// points of [-1/2, 1/2].
template <class V>
SOBBO_INLINE V one_plus_exp2(V x) {
  x = min(max(x, V::splat(-120)), V::splat(120));
  const V shifted = x + V::splat(rounding_shift);
  const V fraction = x - (shifted - V::splat(rounding_shift));
  return fma(power_of_two(shifted),
             polynomial(fraction, 1.00000008F, std::numbers::ln2_v<float>, 0.240221075F,
                        0.0555035711F, 0.00967603192F, 0.00133908634F),
             V::splat(1));
}

/// ln x for a positive normal x, by the series of atanh on a mantissa in [sqrt(1/2), sqrt(2)).
template <class V>
SOBBO_INLINE V log(V x) {
  const V power = exponent(x * V::splat(std::numbers::sqrt2_v<float>));
  const V mantissa = x * power_of_two(V::splat(rounding_shift) - power);
  const V s = (mantissa - V::splat(1)) / (mantissa + V::splat(1));
  const V series = polynomial(s * s, 2.0F, 2.0F / 3, 2.0F / 5, 2.0F / 7, 2.0F / 9);
  return fma(power, V::splat(std::numbers::ln2_v<float>), s * series);
}

/// An activation's value with its first and second derivatives.
template <class V>
struct Response {
  V value, slope, curvature;
};

struct Relu {
  template <class V>
  SOBBO_INLINE static V value(V z) {
    return max(V::splat(0), z);
  }

  template <class V>
  SOBBO_INLINE static Response<V> at(V z) {
    return {value(z), one_if_positive(z), V::splat(0)};
  }
};

struct Silu {
  template <class V>
  SOBBO_INLINE static V divisor(V z) {
    return one_plus_exp2(z * V::splat(-std::numbers::log2e_v<float>));
  }

  template <class V>
  SOBBO_INLINE static V value(V z) {
    return z / divisor(z);
  }

  template <class V>
  SOBBO_INLINE static Response<V> at(V z) {
    const V one = V::splat(1);
    const V s = one / divisor(z);
    const V bell = s * (one - s);
    return {z * s, fma(z, bell, s), bell * fma(z, one - s - s, V::splat(2))};
  }
};

/// Calls `use` with an object of the activation's type.
template <class Use>
SOBBO_INLINE void with_activation(Activation activation, Use use) {
  switch (activation) {
    case Activation::relu: return use(Relu{});
    case Activation::silu: return use(Silu{});
  }
}

}  // namespace sobbo::kernels::cpu

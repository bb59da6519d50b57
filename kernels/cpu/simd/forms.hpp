// The forms of a covariance term, as functions of the product of two packed points. For a
// stationary form that product is minus half the squared distance.
#pragma once

#include "kernels/cpu/simd/math.hpp"

namespace sobbo::kernels::cpu {

template <class D>
struct Sloped {
  D value, slope;
};

/// e^x for x <= 0, as 2^n e^r with r within ln 2 / 2. Taylor's series of e^r is summed as its even
/// and odd terms, which halves the chain of dependent instructions. It stops falling at e^-100,
/// since smaller numbers would soon be denormal in products.
template <class D>
SOBBO_INLINE D exp_of_negative(D x) {
  constexpr double shift = 0x1.8p52;
  // NOLINTNEXTLINE(modernize-use-std-numbers): it is cut short, so that its product with n is exact
  constexpr double ln2_high = 0x1.62e42feep-1;
  constexpr double ln2_low = 0x1.a39ef35793c76p-33;
  x = min(D::splat(0), max(D::splat(-100), x));
  const D shifted = fma(x, D::splat(std::numbers::log2e), D::splat(shift));
  const D n = shifted - D::splat(shift);
  const D r = fma(n, D::splat(-ln2_low), fma(n, D::splat(-ln2_high), x));
  const D even = polynomial(r * r, 1.0, 1.0 / 2, 1.0 / 24, 1.0 / 720, 1.0 / 40320, 1.0 / 3628800,
                            1.0 / 479001600);
  const D odd =
      polynomial(r * r, 1.0, 1.0 / 6, 1.0 / 120, 1.0 / 5040, 1.0 / 362880, 1.0 / 39916800);
  return power_of_two(shifted) * fma(odd, r, even);
}

/// Calls `use` with a function from the product to the form's value and slope.
template <class D, class Use>
SOBBO_INLINE void with_form(Form form, Use use) {
  switch (form) {
    case Form::linear: return use([](D s) { return Sloped<D>{s, D::splat(1)}; });
    case Form::quadratic: return use([](D s) { return Sloped<D>{s * s, s + s}; });
    case Form::gaussian:
      return use([](D s) {
        const D value = exp_of_negative(s);
        return Sloped<D>{value, value};
      });
  }
}

}  // namespace sobbo::kernels::cpu

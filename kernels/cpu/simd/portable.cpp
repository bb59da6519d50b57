// The fallback for any CPU: four floats, in the baseline vector instructions where the compiler has
// generic vectors and in plain C++ elsewhere. It also states what each vector type must provide.
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "kernels/cpu/simd/table.hpp"

namespace sobbo::kernels::cpu {
namespace {

struct Portable {
  static constexpr size_t lanes = 4;
  static constexpr size_t panel_vectors = 2;
  static constexpr size_t block_rows = 5;
#ifdef __GNUC__
  using Lanes [[gnu::vector_size(16)]] = float;
#else
  using Lanes = std::array<float, lanes>;
#endif
  Lanes v;

  static Portable load(const float* source) {
    Portable result;
    std::memcpy(&result.v, source, sizeof result.v);
    return result;
  }
  static Portable splat(float value) { return {Lanes{value, value, value, value}}; }
  /// Each four lanes come from `step` floats after the four before.
  static Portable quads(const float* source, size_t /*step*/) { return load(source); }
  void store(float* target) const { std::memcpy(target, &v, sizeof v); }
};

template <class Function, class... Vectors>
SOBBO_INLINE Portable each(Function f, Vectors... a) {
  return {Portable::Lanes{f(a.v[0]...), f(a.v[1]...), f(a.v[2]...), f(a.v[3]...)}};
}

// clang-format off
#ifdef __GNUC__
Portable operator+(Portable a, Portable b) { return {a.v + b.v}; }
Portable operator-(Portable a, Portable b) { return {a.v - b.v}; }
Portable operator*(Portable a, Portable b) { return {a.v * b.v}; }
Portable operator/(Portable a, Portable b) { return {a.v / b.v}; }
#else
Portable operator+(Portable a, Portable b) { return each([](float x, float y) { return x + y; }, a, b); }
Portable operator-(Portable a, Portable b) { return each([](float x, float y) { return x - y; }, a, b); }
Portable operator*(Portable a, Portable b) { return each([](float x, float y) { return x * y; }, a, b); }
Portable operator/(Portable a, Portable b) { return each([](float x, float y) { return x / y; }, a, b); }
#endif
Portable fma(Portable a, Portable b, Portable c) { return a * b + c; }
Portable sqrt(Portable a) { return each([](float x) { return std::sqrt(x); }, a); }
/// Both pass on a NaN in `b`.
Portable min(Portable a, Portable b) { return each([](float x, float y) { return x < y ? x : y; }, a, b); }
Portable max(Portable a, Portable b) { return each([](float x, float y) { return x > y ? x : y; }, a, b); }
Portable one_if_positive(Portable a) { return each([](float x) { return x > 0 ? 1.0F : 0.0F; }, a); }
/// Both work within each four lanes.
Portable zip_low(Portable a, Portable b) { return {Portable::Lanes{a.v[0], b.v[0], a.v[1], b.v[1]}}; }
Portable zip_high(Portable a, Portable b) { return {Portable::Lanes{a.v[2], b.v[2], a.v[3], b.v[3]}}; }
// clang-format on

/// 2^n, given n + `rounding_shift`.
Portable power_of_two(Portable shifted) {
  return each(
      [](float x) { return std::bit_cast<float>((std::bit_cast<std::uint32_t>(x) + 127U) << 23U); },
      shifted);
}

/// floor(log2(a)) for a positive normal number.
Portable exponent(Portable a) {
  return each(
      [](float x) { return static_cast<float>(std::bit_cast<std::uint32_t>(x) >> 23U) - 127; }, a);
}

/// Two doubles, for the dense algebra.
struct PortableDouble {
  static constexpr size_t lanes = 2;
  /// The register tile is this many vectors high, and this many columns wide.
  static constexpr size_t tile_vectors = 2;
  static constexpr size_t tile_cols = 4;
#ifdef __GNUC__
  using Lanes [[gnu::vector_size(16)]] = double;
#else
  using Lanes = std::array<double, lanes>;
#endif
  Lanes v;

  static PortableDouble load(const double* source) {
    PortableDouble result;
    std::memcpy(&result.v, source, sizeof result.v);
    return result;
  }
  static PortableDouble splat(double value) { return {Lanes{value, value}}; }
  void store(double* target) const { std::memcpy(target, &v, sizeof v); }
};

using D = PortableDouble;

template <class Function, class... Vectors>
SOBBO_INLINE D both(Function f, Vectors... a) {
  return {D::Lanes{f(a.v[0]...), f(a.v[1]...)}};
}

// clang-format off
#ifdef __GNUC__
D operator+(D a, D b) { return {a.v + b.v}; }
D operator-(D a, D b) { return {a.v - b.v}; }
D operator*(D a, D b) { return {a.v * b.v}; }
#else
D operator+(D a, D b) { return both([](double x, double y) { return x + y; }, a, b); }
D operator-(D a, D b) { return both([](double x, double y) { return x - y; }, a, b); }
D operator*(D a, D b) { return both([](double x, double y) { return x * y; }, a, b); }
#endif
D fma(D a, D b, D c) { return a * b + c; }
D sqrt(D a) { return both([](double x) { return std::sqrt(x); }, a); }
D min(D a, D b) { return both([](double x, double y) { return x < y ? x : y; }, a, b); }
D max(D a, D b) { return both([](double x, double y) { return x > y ? x : y; }, a, b); }
// clang-format on

/// 2^n, given n + 1.5 x 2^52.
D power_of_two(D shifted) {
  return both(
      [](double x) {
        return std::bit_cast<double>((std::bit_cast<std::uint64_t>(x) + 1023U) << 52U);
      },
      shifted);
}

}  // namespace

constinit const Isa portable_isa = make_isa<Portable, PortableDouble>("portable");

}  // namespace sobbo::kernels::cpu

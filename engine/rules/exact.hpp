// Fractions, so that a rule can be checked on a number exactly as it is printed.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <compare>

namespace sobbo::engine {

/// Boost's own fraction recurses without end in C++20 before version 1.75.
class Exact {
 public:
  Exact() = default;
  /// The shortest decimal that reads back as the finite `value`: 0.1 is a tenth.
  explicit Exact(double value);

  /// The nearest double, if this is a decimal of up to 20 digits. Else a neighbour at worst.
  [[nodiscard]] double to_double() const;
  [[nodiscard]] int sign() const { return top_.sign(); }
  [[nodiscard]] Exact floor() const;
  [[nodiscard]] Exact ceil() const { return -(-*this).floor(); }
  [[nodiscard]] Exact round() const;
  [[nodiscard]] Exact abs() const { return sign() < 0 ? -*this : *this; }

  Exact operator-() const;
  Exact operator+(const Exact& other) const;
  Exact operator-(const Exact& other) const { return *this + -other; }
  Exact operator*(const Exact& other) const;
  Exact operator/(const Exact& other) const;
  std::strong_ordering operator<=>(const Exact& other) const;
  bool operator==(const Exact& other) const { return std::is_eq(*this <=> other); }

  /// The greatest number that both are whole multiples of.
  [[nodiscard]] Exact common_measure(const Exact& other) const;

 private:
  using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                boost::multiprecision::et_off>;

  Exact(Integer top, Integer bottom);

  Integer top_ = 0;
  Integer bottom_ = 1;  ///< positive, with no factor in common with `top_`
};

}  // namespace sobbo::engine

// Fractions, so that a rule can be checked on a number exactly as it is printed.
#pragma once

#include <compare>
#include <memory>

namespace sobbo::engine {

/// Boost's own fraction recurses without end in C++20 before version 1.75.
class Exact {
 public:
  Exact() = default;
  /// The shortest decimal that reads back as the finite `value`: 0.1 is a tenth.
  explicit Exact(double value);

  /// The nearest double, if this is a decimal of up to 20 digits. Else a neighbour at worst.
  [[nodiscard]] double to_double() const;
  [[nodiscard]] int sign() const;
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
  /// Its terms stay out of this header, since Boost's integers take long to compile.
  struct Fraction;

  explicit Exact(Fraction fraction);
  [[nodiscard]] const Fraction& terms() const;

  std::shared_ptr<const Fraction> fraction_;  ///< null for 0
};

}  // namespace sobbo::engine

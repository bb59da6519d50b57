#include "engine/rules/exact.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/table/number.hpp"

namespace sobbo::engine {

Exact::Exact(Integer top, Integer bottom) : top_(std::move(top)), bottom_(std::move(bottom)) {
  if (bottom_ == 1) return;
  const Integer shared = gcd(top_, bottom_) * bottom_.sign();
  top_ /= shared;
  bottom_ /= shared;
}

Exact::Exact(double value) {
  const std::string text = fmt::format("{}", std::abs(value));
  const std::size_t mark = std::min(text.find('e'), text.size());
  int exponent = mark < text.size() ? std::stoi(text.substr(mark + 1)) : 0;
  std::uint64_t digits = 0;
  for (std::size_t at = 0; at < mark; ++at) {
    if (text[at] == '.') {
      exponent -= static_cast<int>(mark - at - 1);
    } else {
      digits = 10 * digits + static_cast<std::uint64_t>(text[at] - '0');
    }
  }
  const Integer top = value < 0 ? -Integer(digits) : Integer(digits);
  const Integer power = pow(Integer(10), static_cast<unsigned>(std::abs(exponent)));
  *this = exponent < 0 ? Exact(top, power) : Exact(top * power, 1);
}

double Exact::to_double() const {
  if (sign() == 0) return 0;
  const Integer size = top_ * sign();
  if (msb(size) < 53 && msb(bottom_) < 53)
    return top_.convert_to<double>() / bottom_.convert_to<double>();
  // Enough places for over 20 digits: a bit is 0.30103 of one.
  const double bits = static_cast<double>(msb(bottom_)) - static_cast<double>(msb(size));
  const auto places = static_cast<unsigned>(std::max(0.0, 23 + 0.30103 * bits));
  const Integer scaled = top_ * pow(Integer(10), places) / bottom_;
  return parse_number(fmt::format("{}e-{}", scaled.str(), places))
      .value_or(bits > 0 ? 0 : sign() * HUGE_VAL);
}

Exact Exact::floor() const {
  if (bottom_ == 1) return *this;
  return {top_ / bottom_ - (sign() < 0 ? 1 : 0), 1};
}

Exact Exact::round() const { return (*this + Exact(1, 2)).floor(); }

Exact Exact::operator-() const {
  Exact result = *this;
  result.top_ = -top_;
  return result;
}

Exact Exact::operator+(const Exact& other) const {
  if (other.sign() == 0) return *this;
  return {top_ * other.bottom_ + other.top_ * bottom_, bottom_ * other.bottom_};
}

Exact Exact::operator*(const Exact& other) const {
  if (sign() == 0 || other.sign() == 0) return {};
  return {top_ * other.top_, bottom_ * other.bottom_};
}

Exact Exact::operator/(const Exact& other) const {
  return {top_ * other.bottom_, bottom_ * other.top_};
}

std::strong_ordering Exact::operator<=>(const Exact& other) const {
  return (top_ * other.bottom_).compare(other.top_ * bottom_) <=> 0;
}

Exact Exact::common_measure(const Exact& other) const {
  return {gcd(top_ * other.bottom_, other.top_ * bottom_), bottom_ * other.bottom_};
}

}  // namespace sobbo::engine

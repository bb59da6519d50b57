#include "engine/rules/exact.hpp"

#include <fmt/format.h>

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>

#include "engine/table/number.hpp"

namespace sobbo::engine {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;

struct Exact::Fraction {
  Integer top;
  Integer bottom;  ///< once stored: positive, with no factor in common with `top`
};

Exact::Exact(Fraction fraction) {
  auto& [top, bottom] = fraction;
  if (top == 0) return;
  if (bottom != 1) {
    const Integer shared = gcd(top, bottom) * bottom.sign();
    top /= shared;
    bottom /= shared;
  }
  fraction_ = std::make_shared<const Fraction>(std::move(fraction));
}

const Exact::Fraction& Exact::terms() const {
  static const Fraction zero{0, 1};
  return fraction_ ? *fraction_ : zero;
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
  *this = Exact(exponent < 0 ? Fraction{top, power} : Fraction{top * power, 1});
}

int Exact::sign() const { return terms().top.sign(); }

double Exact::to_double() const {
  if (sign() == 0) return 0;
  const auto& [top, bottom] = terms();
  const Integer size = top * sign();
  if (msb(size) < 53 && msb(bottom) < 53)
    return top.convert_to<double>() / bottom.convert_to<double>();
  // Enough places for over 20 digits: a bit is 0.30103 of one.
  const double bits = static_cast<double>(msb(bottom)) - static_cast<double>(msb(size));
  const auto places = static_cast<unsigned>(std::max(0.0, 23 + 0.30103 * bits));
  const Integer scaled = top * pow(Integer(10), places) / bottom;
  return parse_number(fmt::format("{}e-{}", scaled.str(), places))
      .value_or(bits > 0 ? 0 : sign() * HUGE_VAL);
}

Exact Exact::floor() const {
  const auto& [top, bottom] = terms();
  if (bottom == 1) return *this;
  return Exact(Fraction{top / bottom - (sign() < 0 ? 1 : 0), 1});
}

Exact Exact::round() const { return (*this + Exact(Fraction{1, 2})).floor(); }

Exact Exact::operator-() const {
  Exact result;
  if (fraction_)
    result.fraction_ = std::make_shared<const Fraction>(Fraction{-terms().top, terms().bottom});
  return result;
}

Exact Exact::operator+(const Exact& other) const {
  if (other.sign() == 0) return *this;
  const Fraction& a = terms();
  const Fraction& b = other.terms();
  return Exact(Fraction{a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom});
}

Exact Exact::operator*(const Exact& other) const {
  if (sign() == 0 || other.sign() == 0) return {};
  return Exact(Fraction{terms().top * other.terms().top, terms().bottom * other.terms().bottom});
}

Exact Exact::operator/(const Exact& other) const {
  return Exact(Fraction{terms().top * other.terms().bottom, terms().bottom * other.terms().top});
}

std::strong_ordering Exact::operator<=>(const Exact& other) const {
  const Fraction& a = terms();
  const Fraction& b = other.terms();
  return (a.top * b.bottom).compare(b.top * a.bottom) <=> 0;
}

Exact Exact::common_measure(const Exact& other) const {
  const Fraction& a = terms();
  const Fraction& b = other.terms();
  return Exact(Fraction{gcd(a.top * b.bottom, b.top * a.bottom), a.bottom * b.bottom});
}

}  // namespace sobbo::engine

#include "engine/table/number.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace sobbo::engine {

[[gnu::flatten]] double number_or_nan(std::string_view text, char decimal) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = fast_float::from_chars_advanced(
      std::to_address(text.begin()), end, value,
      fast_float::parse_options(fast_float::chars_format::general, decimal));
  const bool whole = error == std::errc{} && stop == end && (decimal == '.' || end[-1] != decimal);
  return whole && std::isfinite(value) ? value : std::nan("");
}

bool resembles_number(std::string_view text) {
  // The last three are the minus sign and two non-breaking spaces.
  constexpr auto marks =
      std::to_array<std::string_view>({",", ".", "'", " ", "+", "-", "%", "$", "(", ")", "<", ">",
                                       "€", "£", "¥", "’", "\u2212", "\u00a0", "\u202f"});
  bool digits = false;
  while (!text.empty()) {
    const bool digit = text[0] >= '0' && text[0] <= '9';
    const bool exponent = digits && text.size() > 1 && (text[0] == 'e' || text[0] == 'E');
    size_t length = digit || exponent ? 1 : 0;
    for (const std::string_view mark : marks)
      length = text.starts_with(mark) ? mark.size() : length;
    if (length == 0) return false;
    digits = digits || digit;
    text.remove_prefix(length);
  }
  return digits;
}

double round_to(double value, double grain) {
  if (grain <= 0) return value;
  const double digits = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(grain));
  if (digits < 0) return 0;
  const std::string text = fmt::format("{:.{}e}", value, static_cast<int>(std::min(digits, 16.0)));
  return parse_number(text).value_or(value);
}

}  // namespace sobbo::engine

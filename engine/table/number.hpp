// Telling numbers from labels.
#pragma once

#include <optional>
#include <string_view>

namespace sobbo::engine {

/// A finite number with a decimal point, whatever the locale, and nothing else.
std::optional<double> parse_number(std::string_view text);

/// The same with a decimal comma.
std::optional<double> parse_with_comma(std::string_view text);

/// Whether a person would take the text for a number, such as "1,5", "12 %" or "$3".
bool resembles_number(std::string_view text);

/// Drops the decimal digits of `value` that are finer than the first of `grain`.
double round_to(double value, double grain);

}  // namespace sobbo::engine

// The values of flags, from their text. `flag` is for messages.
#pragma once

#include <fmt/format.h>

#include <sstream>

#include "engine/options/description.hpp"
#include "engine/support/text.hpp"
#include "sobbo/suggest.hpp"
#include "tools/cli/console.hpp"

namespace sobbo::tools {

using Names = std::vector<std::string>;

// CLI11 would read 010 as eight, and wrap -1 around.
template <class Number>
Number to_number(const std::string& flag, const std::string& text) {
  constexpr bool whole = std::is_integral_v<Number>;
  std::istringstream stream(text);
  Number value = 0;
  if (!(stream >> value) || !(stream >> std::ws).eof() ||
      (whole && text.find('-') != std::string::npos)) {
    usage_error(fmt::format("{}: '{}' is not a {}", flag, text,
                            whole ? "whole number, 0 or more" : "number"));
  }
  return value;
}

std::string trimmed(std::string_view text);

char to_separator(const std::string& text);
Bound to_bound(const std::string& text);
OutcomeRange to_range(const std::string& text);
Desire to_desire(const std::string& text);
/// From "2" or "2 from 1".
Step to_step(const std::string& name, const std::string& text);
TradeOff to_trade_off(const std::string& text);
/// The place of `text` in a list such as "mean|cvar:0.9|worst", where "cvar:0.5" would also do.
std::size_t to_choice(const std::string& flag, std::string_view list, const std::string& text);

/// The value of an option that takes one.
template <class Value>
void parse(const std::string& flag, std::string_view kind, const std::string& text, Value& value) {
  if constexpr (requires { value.has_value(); }) {
    parse(flag, kind, text, value.emplace());
  } else if constexpr (std::is_enum_v<Value>) {
    value = static_cast<Value>(to_choice(flag, kind, text));
  } else if constexpr (std::is_arithmetic_v<Value>) {
    value = to_number<Value>(flag, text);
  } else if constexpr (std::is_same_v<Value, TradeOff>) {
    value = to_trade_off(text);
  } else {
    value = text;
  }
}

/// Splits each entry at its commas, unless the whole entry is one of the `known` names.
Names to_names(const Names& entries, const Names& known);

/// From entries such as "A=x,y". A label with a comma stands in double quotes, as in a CSV file.
std::vector<Levels> to_lists(const std::string& flag, const Names& entries, const Names& known);

/// Splits entries such as "a=1, b=2". The `known` names, and values, may hold commas and '='.
std::vector<std::pair<std::string, std::string>> to_pairs(const std::string& flag,
                                                          const Names& entries, const Names& known);

}  // namespace sobbo::tools

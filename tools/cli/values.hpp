// The values of flags, from their text. `flag` is for messages.
#pragma once

#include <fmt/format.h>

#include <sstream>

#include "sobbo/search.hpp"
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
TradeOff to_trade_off(const std::string& text);
/// With its level, if it has one.
std::pair<Risk, std::optional<double>> to_risk(const std::string& text);

/// Splits each entry at its commas, unless the whole entry is one of the `known` names.
Names to_names(const Names& entries, const Names& known);

/// Splits entries such as "a=1, b=2". The `known` names, and values, may hold commas and '='.
std::vector<std::pair<std::string, std::string>> to_pairs(const std::string& flag,
                                                          const Names& entries, const Names& known);

}  // namespace sobbo::tools

// Numbers that stand for "no value": see docs/tables.md.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "sobbo/table.hpp"

namespace sobbo {
namespace {

constexpr double huge = 1e20;

bool is_code(double value) {
  const double size = std::abs(value);
  if (!(size >= 99)) return false;
  if (size >= huge || value == -99 || value == -999.25 || value == -32'768) return true;
  const double next = std::floor(size) + 1;
  return size >= 999 && std::fmod(next, 1000) == 0 &&
         fmt::format("{:.12g}", size).find_first_not_of("9.") == std::string::npos;
}

/// The numbers that are no code.
struct Rest {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  std::size_t count = 0;
};

bool stands_apart(double code, const Rest& rest) {
  if (rest.low >= rest.high) return false;
  if (std::abs(code) >= huge) return std::abs(code) > 1e10 * std::max(-rest.low, rest.high);
  if (code < 0 && rest.low >= 0) return true;
  return std::max(rest.low - code, code - rest.high) > 10 * (rest.high - rest.low);
}

}  // namespace

std::vector<double> placeholders(const Column& column) {
  constexpr std::size_t most_codes = 8;
  if (!column.labels.empty()) return {};
  std::set<double> codes;
  Rest rest;
  for (const double value : column.values) {
    if (is_code(value)) {
      if (codes.insert(value); codes.size() > most_codes) return {};
    } else if (!std::isnan(value)) {
      rest = {std::min(rest.low, value), std::max(rest.high, value), rest.count + 1};
    }
  }
  std::erase_if(codes, [&](double code) { return rest.count < 5 || !stands_apart(code, rest); });
  return {codes.begin(), codes.end()};
}

}  // namespace sobbo

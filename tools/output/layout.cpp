#include "tools/output/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/support/text.hpp"
#include "tools/output/printable.hpp"

namespace sobbo::tools {

std::string aligned(std::vector<Row> rows, std::string_view indent) {
  std::vector<size_t> widths;
  for (Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t col = 0; col < row.size(); ++col) {
      row[col] = printable(row[col]);
      widths[col] = std::max(widths[col], display_width(row[col]));
    }
  }
  std::string text;
  for (const Row& row : rows) {
    text += indent;
    for (size_t col = 0; col < row.size(); ++col)
      text.append(row[col]).append(widths[col] + 2 - display_width(row[col]), ' ');
    text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
  }
  return text;
}

std::string rounded(double value, double step) {
  const auto power = [](double number) {
    return number == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(number))));
  };
  const int digits = std::clamp(power(value) - power(step) + 3, 3, 15);
  const std::string text = fmt::format("{:.{}g}", value, digits);
  const bool everyday = text.find("e+") != std::string::npos && power(value) < 12;
  return everyday ? fmt::format("{:.0f}", value) : text;
}

bool applies(const Setting& setting) {
  const auto* const number = std::get_if<double>(&setting.value);
  return number == nullptr || !std::isnan(*number);
}

std::string shown(const Setting& setting) {
  if (!applies(setting)) return "(does not apply)";
  if (setting.date) return engine::date_text(std::get<double>(setting.value));
  return std::visit([](const auto& value) { return fmt::format("{}", value); }, setting.value);
}

std::string percent(double chance) {
  if (chance > 0.99) return "over 99%";
  return chance < 0.01 ? "under 1%" : fmt::format("{:.0f}%", 100 * chance);
}

bool has_ends(const Estimate& estimate) { return std::isfinite(estimate.low); }

std::string ends(const Estimate& estimate, double step) {
  return fmt::format("{} to {}", rounded(estimate.low, step), rounded(estimate.high, step));
}

std::string interval(const Estimate& estimate, double step) {
  return has_ends(estimate) ? fmt::format(" (90% interval {})", ends(estimate, step)) : "";
}

double step_for(const Estimate& estimate) {
  return has_ends(estimate) ? 10 * (estimate.high - estimate.low) : estimate.value / 10;
}

std::string with_ends(const Estimate& estimate) {
  const double step = step_for(estimate);
  return rounded(estimate.value, step) + (has_ends(estimate) && estimate.low < estimate.high
                                              ? " (" + ends(estimate, step) + ")"
                                              : "");
}

}  // namespace sobbo::tools

#include "engine/table/blanks.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <set>

#include "engine/options/policy.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine {

std::pair<std::vector<double>, double> blank_levels(const Column& parent, const Column& child) {
  struct Count {
    double rows = 0;
    double blanks = 0;
    double zeros = 0;
  };
  std::map<double, Count> counts;
  for (std::size_t row = 0; row < parent.values.size(); ++row) {
    if (std::isnan(parent.values[row])) continue;
    Count& count = counts[parent.values[row]];
    ++count.rows;
    count.blanks += std::isnan(child.values[row]) ? 1 : 0;
    count.zeros += child.labels.empty() && child.values[row] == 0 ? 1 : 0;
  }
  const auto unset = [](const Count& count) { return count.blanks + count.zeros == count.rows; };
  Count others;
  for (const auto& [level, count] : counts) {
    if (!unset(count)) others = {others.rows + count.rows, others.blanks + count.blanks};
  }
  std::pair<std::vector<double>, double> found;
  const double rate = (others.blanks + 1) / (others.rows + 1);
  for (const auto& [level, count] : counts) {
    const double luck = static_cast<double>(counts.size()) * std::pow(rate, count.blanks);
    if (!unset(count) || count.blanks < 2 || luck > data_policy.blank_by_luck) continue;
    found.first.push_back(level);
    found.second += count.rows;
  }
  return found;
}

void fill_down(Column& column) {
  std::vector<double>& values = column.values;
  if (values.empty() || std::isnan(values[0])) return;
  std::set<double> written;
  for (const double value : values) {
    if (!std::isnan(value) && !written.insert(value).second) return;
  }
  if (2 * written.size() > values.size()) return;
  for (std::size_t row = 1; row < values.size(); ++row) {
    if (std::isnan(values[row])) values[row] = values[row - 1];
  }
  column.warnings.push_back(fmt::format(
      "column {} is mostly blank, so each of its values was taken to hold until the next",
      quote(column.name)));
}

}  // namespace sobbo::engine

#include "tools/cli/inspection.hpp"

#include <algorithm>
#include <cmath>

namespace sobbo::cli {

std::vector<ColumnFacts> inspect(const Table& table) {
  std::vector<ColumnFacts> all;
  for (const Column& column : table.columns()) {
    ColumnFacts& facts = all.emplace_back();
    std::vector<double> present = column.values;
    facts.name = column.name;
    facts.missing = std::erase_if(present, [](double value) { return std::isnan(value); });
    facts.problem = unreadable_number(table, column);
    if (present.empty()) {
      facts.kind = "empty";
    } else if (!facts.problem.empty()) {
      facts.kind = "unreadable";
    } else if (column.labels.empty()) {
      facts.kind = "number";
      facts.low = std::ranges::min(present);
      facts.high = std::ranges::max(present);
    } else {
      facts.kind = "category";
      facts.levels = column.labels;
      std::ranges::sort(facts.levels);
    }
  }
  return all;
}

}  // namespace sobbo::cli

#pragma once

#include <optional>

#include "sobbo/table.hpp"

namespace sobbo::engine {

/// What `stack_replicates` gives, without a copy of a table that has no replicates.
class StackedTable {
 public:
  StackedTable(const Table& table, const std::vector<Replicates>& outcomes) : table_(table) {
    if (!outcomes.empty() && !table.columns().empty()) stacked_ = stack_replicates(table, outcomes);
  }

  const Table& operator*() const { return stacked_ ? *stacked_ : table_; }

 private:
  const Table& table_;
  std::optional<Table> stacked_;
};

}  // namespace sobbo::engine

// Building a column of labels, cell by cell.
#pragma once

#include <cmath>
#include <unordered_map>

#include "sobbo/table.hpp"

namespace sobbo::engine {

class Labeller {
 public:
  /// An empty label is a missing cell.
  void append(Column& column, std::string_view label) {
    if (label.empty()) {
      column.values.push_back(std::nan(""));
      return;
    }
    const auto [entry, fresh] = indices_.try_emplace(std::string(label), column.labels.size());
    if (fresh) column.labels.emplace_back(label);
    column.values.push_back(static_cast<double>(entry->second));
  }

 private:
  std::unordered_map<std::string, std::size_t> indices_;
};

}  // namespace sobbo::engine

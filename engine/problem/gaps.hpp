// Missing cells, and numbers that stand for them: see docs/tables.md.
#pragma once

#include <optional>

#include "sobbo/table.hpp"

namespace sobbo::engine {

using std::size_t;

struct Keep {
  bool missing = false;
  bool placeholders = false;
};

/// Each of these adds a warning and returns a changed copy, or else returns nothing.
std::optional<Column> without_placeholders(const Table& table, const Column& column,
                                           std::vector<std::string>& warnings);
/// A category's missing cells get the blank level, and a number's get its median.
std::optional<Column> filled(const Table& table, const Column& column, bool category,
                             std::vector<std::string>& warnings);

std::vector<size_t> missing_rows(std::span<const double> cells);

/// The rows with no missing cell, with a warning of the others. Refuses fewer than `fewest`.
std::vector<size_t> complete_rows(const Table& table, std::span<const Column* const> columns,
                                  size_t fewest, std::vector<std::string>& warnings);

}  // namespace sobbo::engine

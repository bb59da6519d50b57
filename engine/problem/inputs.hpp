// The design and context columns as a fit reads them: see docs/tables.md.
#pragma once

#include <deque>

#include "engine/problem/cells.hpp"
#include "engine/problem/occasions.hpp"

namespace sobbo::engine {

/// A setting that is blank by design wherever the setting `parent` has one of these labels.
struct Idle {
  size_t setting = 0;
  size_t parent = 0;
  Names labels;
};

/// It may be moved, but a copy would point into the original.
struct InputColumns {
  /// The design's, and then the contexts'. A cell that is blank by design has another of the
  /// column's values.
  std::vector<const Column*> columns;
  std::vector<Idle> idle;
  OccasionColumns occasions;
  std::deque<Column> copies;  ///< of the table's columns in which a cell had to change
};

/// Refuses a column that is unreadable, or has two roles.
InputColumns input_columns(const Table& table, const Problem& problem, Keep keep, Names& warnings);

/// Those in which a row must have a cell.
std::vector<const Column*> needed_columns(const InputColumns& inputs);

/// Tells each setting where it is idle, and adds a sentence on that to `assumptions`.
void set_idle_levels(std::span<const Idle> idle, std::vector<Variable>& design, Names& assumptions);

}  // namespace sobbo::engine

// Totals, statistics and legends below the runs.
#pragma once

#include <set>

#include "engine/io/layout.hpp"

namespace sobbo::engine::io {

/// Finds where a footer starts, in time that grows as the rows do.
class Footer {
 public:
  /// The layout must outlive this object.
  explicit Footer(const Layout& layout);

  /// To be asked of each row in turn. A gap is an empty line since the last run.
  bool starts_at(const Records& records, bool after_gap);

 private:
  enum class Row : std::uint8_t { run, statistic, heading, other };

  [[nodiscard]] Row kind_of_row(const Records& records) const;
  /// Whether the row fills all the columns in use, and its label is a level of one, as "Max" may
  /// be.
  [[nodiscard]] bool is_whole_run(const Records& records) const;
  [[nodiscard]] bool may_start(const Records& records, bool after_gap) const;
  /// Whether the rows from this one to the end are no runs.
  bool holds_no_runs(Records records);

  const Layout& layout_;
  Keys names_;
  size_t first_number_;
  size_t rows_ = 0;
  size_t runs_until_ = 0;         ///< the lines up to this one start no footer
  std::set<std::string> levels_;  ///< words such as "Max" that turned out to be among the runs
};

std::string footer_warning(size_t first_line);

/// The first filled cell of the table proper, or `layout.end`.
size_t first_filled(const Records& records, const Layout& layout);

}  // namespace sobbo::engine::io

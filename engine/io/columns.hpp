// What a column of text holds: numbers in some form, dates, or labels.
#pragma once

#include <functional>
#include <set>

#include "engine/io/decimals.hpp"

namespace sobbo::engine::io {

/// A column on its way from a file to a table.
struct Reading {
  Column column;
  std::string unit = {};  ///< in its cells, or else below its name
  std::string form = {};  ///< as in `TableFile::forms`
  bool named = true;
  bool unusable = false;                  ///< even as labels
  std::vector<std::size_t> pending = {};  ///< the rows that are yet to be run
};

struct Source {
  const ReadOptions& options;
  Dialect dialect;
  std::function<std::string(std::size_t row)> where;
  /// A workbook's labels such as 1.179 that it holds as text. Its other points are decimal points.
  const std::set<std::string>* typed = nullptr;
};

/// Tidies the labels, and makes those that mark a missing cell missing.
void tidy_labels(Column& column, const ReadOptions& options);

/// What a column of tidy labels shows of being numbers.
struct Survey {
  bool numeric = false;  ///< in at least half of its cells
  bool worded = false;   ///< they all have the same word for a unit
  Marks marks = {};
};

Survey survey(const Column& column, const Source& source);

/// Both turn the labels into numbers, or set the column's fault. The second leaves a column alone
/// unless at least half of its cells are dates or times.
void read_numbers(Reading& reading, const Survey& found, const Marks& file, const Source& source);
void read_dates(Reading& reading, const Source& source);

/// Gives them their most common spelling, with a warning.
void merge_spellings(Column& column, LetterCase rule);

}  // namespace sobbo::engine::io

// Telling a formula's saved value from the zero that stands in for one.
//
// A library that writes workbooks computes nothing. It saves no value, or it saves 0 and asks the
// spreadsheet to compute all on opening.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace sobbo::engine::io {

/// The formulas in one column of a sheet.
class Formulas {
 public:
  void note_value() { computed_ = true; }
  void note_blank(std::size_t row) { blanks_.push_back(row); }
  void note_zero(std::size_t row, std::string shown) { zeros_.emplace(row, std::move(shown)); }

  /// The zeros that are real values, by row. A `stale` workbook asks to be computed on opening.
  [[nodiscard]] std::map<std::size_t, std::string> true_zeros(bool stale) const;
  [[nodiscard]] std::vector<std::string> warnings(bool stale) const;

 private:
  bool computed_ = false;
  std::vector<std::size_t> blanks_;
  std::map<std::size_t, std::string> zeros_;
};

}  // namespace sobbo::engine::io

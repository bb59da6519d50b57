// Splitting delimited text into records and fields.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo::engine {

/// Follows RFC 4180, with any separator and any line end. Space around a field is dropped, and a
/// record with only empty fields is skipped.
class Records {
 public:
  Records(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  /// Returns false at the end of the text. Refuses a broken quote.
  bool next();

  /// Valid until the next record.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  /// The line on which the record starts.
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  std::string_view take_field();
  std::string_view take_quoted();
  void skip_blanks();

  std::string_view rest_;
  char separator_;
  std::size_t next_line_ = 1;
  std::size_t line_ = 0;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;
};

/// How many lines end within `text`.
std::size_t count_line_ends(std::string_view text);

}  // namespace sobbo::engine

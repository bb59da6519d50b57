// Splitting delimited text into records and fields.
#pragma once

#include <array>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo::engine::io {

struct Dialect {
  /// A space stands for any run of spaces and tabs, and a line feed for a single column.
  char separator = ',';
  /// A workbook's sheet as text: a record is one line whatever it holds, and it may end early.
  /// Text with a point in it is in quotes, to tell it from a stored number.
  bool sheet = false;
};

/// Follows RFC 4180, with any separator and any line end. Space around a field is dropped, and a
/// record with only empty fields is skipped.
class Records {
 public:
  Records(std::string_view text, Dialect dialect);

  /// Passes over whole lines, whatever they hold.
  void skip_to(std::size_t line);
  /// Returns false at the end of the text.
  bool next();

  /// Valid until the next record.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  /// Empty past the record's end.
  [[nodiscard]] std::string_view field(std::size_t index) const {
    return index < fields_.size() ? fields_[index] : std::string_view();
  }
  /// The line on which the record starts.
  [[nodiscard]] std::size_t line() const { return line_; }
  /// The record as it stands in the text.
  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] bool is_quoted(std::size_t field) const;
  /// Whether a quoted field holds what looks like another record.
  [[nodiscard]] bool swallows() const { return swallows_; }
  [[nodiscard]] bool too_wide() const;
  /// Refuses a record with a broken quote, or one past a limit.
  void check() const;

 private:
  void take_record();
  /// A quick way through fields with no quote or outer space. It leaves the record's last.
  void take_plain_fields();
  std::string_view take_field();
  std::string_view take_quoted();
  void skip_blanks();
  void skip_line_end();

  std::string_view rest_;
  Dialect dialect_;
  std::array<bool, 256> ends_field_{};
  std::size_t next_line_ = 1;
  std::size_t line_ = 0;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;
  std::string fault_;
  std::string_view text_;
  std::vector<std::size_t> quoted_;
  bool swallows_ = false;
};

/// How many lines end within `text`.
std::size_t count_line_ends(std::string_view text);

}  // namespace sobbo::engine::io

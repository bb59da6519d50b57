// Telling numbers and dates from labels, and one label from another.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string_view>

namespace sobbo::engine {

/// The work of the next two. Returning an optional would stall a loop over cells.
double number_or_nan(std::string_view text, char decimal);

/// A finite number with a decimal point, whatever the locale, and nothing else.
inline std::optional<double> parse_number(std::string_view text) {
  const double value = number_or_nan(text, '.');
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

/// The same with a decimal comma.
inline std::optional<double> parse_with_comma(std::string_view text) {
  const double value = number_or_nan(text, ',');
  return std::isnan(value) ? std::nullopt : std::optional(value);
}

/// Whether a person would take the text for a number, such as "1,5", "12 %" or "$3".
bool resembles_number(std::string_view text);

/// Letter case counts: "Na" is an element, and "None" can be a real level.
bool is_missing(std::string_view cell);
/// Marks such as a dash, which mean "missing" only among numbers.
bool is_missing_mark(std::string_view cell);
/// Words that stand among numbers for one that overflowed, and for one that is yet to be measured.
bool is_infinite(std::string_view cell);
bool is_pending(std::string_view cell);
/// Whether a cell is a word, and one of the `marks` of a failed run in any letter case.
bool is_word_mark(std::string_view cell, std::span<const std::string> marks);

/// Drops the decimal digits of `value` that are finer than the first of `grain`.
double round_to(double value, double grain);

/// Whether two spellings that differ only in letter case may name two things: formulas such as Co
/// and CO, SMILES such as C1CCCCC1 and c1ccccc1, or amounts such as 5 mM and 5 mm.
bool may_differ(std::string_view one, std::string_view other);

/// Days since 1970-01-01, under each order that can read the date. A time alone, or a length of
/// time, is in hours.
struct Moment {
  std::optional<double> day_first;
  std::optional<double> month_first;
  bool dated = false;
  bool clock_like = false;  ///< a time that cannot be a ratio such as 1:20
  bool ratio_like = false;  ///< one such as 70:30, which is a time only among others
};

std::optional<Moment> read_moment(std::string_view text);

/// A number, or a date or time that can be read in only one way.
std::optional<double> parse_quantity(std::string_view text);

}  // namespace sobbo::engine

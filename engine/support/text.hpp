// Users' text in our messages.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo::engine {

/// The offset of the first byte that is not valid UTF-8, or npos.
std::size_t invalid_utf8(std::string_view text);

/// For ASCII letters only, whatever the locale.
constexpr char lower_case(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

std::string lower_case(std::string_view text);

inline bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, text) != words.end();
}

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// "line 3", or "lines 3, 7, 8" with no more than ten numbers.
std::string list_places(std::string_view word, std::span<const std::size_t> numbers);

/// The words of a list such as "mean|cvar:0.9|worst", each without what follows a colon.
std::vector<std::string> choices_in(std::string_view list);

/// Adds those of `more` that are not there yet.
void add_once(std::vector<std::string>& words, std::span<const std::string> more);

/// For a censored cell such as "<0.8": -1 for "below" or 1 for "above", and the text after the
/// sign. Any other cell gives 0 and itself.
std::pair<int, std::string_view> split_censoring(std::string_view cell);

/// Whether a spreadsheet would run this cell of a text file as a formula, or turn it into a date or
/// another number. Such a cell is written after an apostrophe, which `unguarded` takes off again.
bool needs_guard(std::string_view cell);
std::string unguarded(std::string cell);

/// Appends a code point in UTF-8. Returns false, and appends nothing, if Unicode has no such
/// character.
bool append_utf8(std::string& text, char32_t point);
/// The code point for which two UTF-16 units stand, if they are a surrogate pair.
std::optional<char32_t> from_surrogates(char32_t high, char32_t low);

/// Days since 1970 in the form 2024-03-01, with the time of day unless that is midnight.
std::string date_text(double days);

/// In quotes, and cut short if it is long.
std::string quote(std::string_view text);

/// The Levenshtein distance, with letter case ignored.
std::size_t edit_distance(std::string_view from, std::string_view to);

/// What to say after "there is no X": the nearest of `names` if one is near, else the first few.
std::string suggest(std::string_view wanted, std::span<const std::string> names);

}  // namespace sobbo::engine

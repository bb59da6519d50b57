#include "engine/constraints/scanner.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

/// The days and the length of a date with its whole year, which would else pass for arithmetic.
std::pair<double, size_t> date_ahead(std::string_view text) {
  constexpr size_t longest = std::string_view("2024-05-31 08:30:00").size();
  const std::string_view day = text.substr(0, text.find_first_not_of("0123456789-/"));
  const bool iso = day.size() >= 8 && day.find('-') == 4;
  if (!iso && (std::ranges::count(day, '/') != 2 ||
               (day.find('/') != 4 && day.rfind('/') + 5 != day.size())))
    return {0, 0};
  for (size_t size = std::min(longest, text.size()); size >= 8; --size) {
    if (!is_digit(text[size - 1]) || (size < text.size() && is_digit(text[size]))) continue;
    if (const auto moment = read_moment(text.substr(0, size)); moment && moment->dated)
      return {moment->day_first.value_or(0), size};
  }
  return {0, 0};
}

bool is_word(char c) {
  return is_digit(c) || (lower_case(c) >= 'a' && lower_case(c) <= 'z') || c == '_';
}

bool alike(std::string_view a, std::string_view b) {
  const auto lower = [](char letter) { return lower_case(letter); };
  return std::ranges::equal(a, b, {}, lower, lower);
}

/// Whether the first `size` bytes of `text` do not end in the middle of a word.
bool ends_cleanly(std::string_view text, size_t size) {
  return size > 0 && (text.size() <= size || !is_word(text[size - 1]) || !is_word(text[size]));
}

bool starts_with_word(std::string_view text, std::string_view word) {
  return alike(text.substr(0, word.size()), word) && ends_cleanly(text, word.size());
}

std::string_view without_blanks(std::string_view text) {
  while (text.starts_with(' ') || text.starts_with('\t') || text.starts_with("\u00a0"))
    text.remove_prefix(text.starts_with("\u00a0") ? 2 : 1);
  return text;
}

bool ends_comparison(std::string_view text) {
  const std::string_view next = without_blanks(text);
  return next.empty() || next.starts_with(')') ||
         (next.size() < text.size() &&
          (starts_with_word(next, "and") || starts_with_word(next, "or") ||
           starts_with_word(next, "then")));
}

}  // namespace

Scanner::Scanner(std::string_view noun, std::string_view text, std::span<const Symbol> symbols,
                 std::string_view advice)
    : noun_(noun), text_(text), rest_(text), symbols_(symbols), advice_(advice) {
  if (invalid_utf8(text) != std::string_view::npos) refuse("a {} is not UTF-8", noun);
  if (text.size() > limits::constraint_bytes)
    refuse("a {} has {} bytes; the limit is {}", noun, text.size(), limits::constraint_bytes);
}

void Scanner::reject(std::string_view reason) const {
  refuse("the {} {} cannot be read: {}", noun_, quote(text_), reason);
}

void Scanner::reject_name(std::string_view name) const {
  Names names(symbols_.size());
  std::ranges::transform(symbols_, names.begin(), &Symbol::name);
  std::string help = suggest(name, names);
  if (!advice_.empty())
    help.append(help.ends_with('?') || help.ends_with('.') ? " " : ". ").append(advice_);
  reject(fmt::format("there is no column {}. {}", quote(name), help));
}

void Scanner::reject_word() const {
  const std::string_view word = rest_.substr(0, rest_.find_first_of("+-*/^<>=!),"));
  if (word.empty()) reject(fmt::format("expected a number or a column before {}", quote(rest_)));
  reject_name(word.substr(0, word.find_last_not_of(' ') + 1));
}

std::string_view Scanner::rest() { return rest_ = without_blanks(rest_); }

bool Scanner::take(std::initializer_list<std::string_view> spellings) {
  const auto* const found = std::ranges::find_if(
      spellings, [&](std::string_view spelling) { return rest().starts_with(spelling); });
  if (found == spellings.end()) return false;
  rest_.remove_prefix(found->size());
  return true;
}

bool Scanner::take_keyword(std::string_view word) {
  if (!starts_with_word(rest(), word) || name_ahead()) return false;
  rest_.remove_prefix(word.size());
  return true;
}

bool Scanner::take_function(std::string_view name) {
  if (!starts_with_word(rest(), name)) return false;
  const std::string_view next = without_blanks(rest_.substr(name.size()));
  const auto column = name_ahead();
  if (!next.starts_with('(') || (column && symbols_[*column].name.size() > name.size()))
    return false;
  rest_ = next.substr(1);
  return true;
}

/// Whether `typed` is that name, or differs from it and from no other only in letter case.
bool Scanner::spells(std::string_view typed, size_t column) const {
  const std::string& name = symbols_[column].name;
  const auto like_typed = [&](const Symbol& known) { return alike(typed, known.name); };
  return typed == name || (alike(typed, name) && !may_differ(typed, name) &&
                           std::ranges::count_if(symbols_, like_typed) == 1);
}

/// The longest name that the rest starts with, unless a number is as long.
std::optional<size_t> Scanner::name_ahead() const {
  std::optional<size_t> best;
  for (size_t i = 0, longest = number_ahead().second; i < symbols_.size(); ++i) {
    const size_t size = symbols_[i].name.size();
    if (size <= longest || !spells(rest_.substr(0, size), i) || !ends_cleanly(rest_, size))
      continue;
    best = i;
    longest = size;
  }
  return best;
}

/// With its length, which is 0 if there is none.
std::pair<double, size_t> Scanner::number_ahead() const {
  double number = 0;
  if (rest_.empty() || (!is_digit(rest_[0]) && rest_[0] != '.')) return {0, 0};
  if (const auto [days, size] = date_ahead(rest_); size > 0) {
    return {days, size};
  }
  const char* const first = std::to_address(rest_.begin());
  const char* const last = fast_float::from_chars(first, first + rest_.size(), number).ptr;
  return {number, static_cast<size_t>(last - first)};
}

std::optional<double> Scanner::take_number() {
  if (at_name()) return std::nullopt;
  if (date_ahead(rest_).second > 0 && rest_[4] != '-') reject("write a date as 2024-05-31");
  const auto [number, size] = number_ahead();
  rest_.remove_prefix(size);
  return size > 0 ? std::optional(number) : std::nullopt;
}

bool Scanner::at_name() { return !rest().empty() && name_ahead(); }

std::optional<std::string_view> Scanner::take_quoted() {
  if (rest().find_first_of("\"'`") != 0) return std::nullopt;
  const size_t end = rest_.find(rest_[0], 1);
  if (end == std::string_view::npos) reject("a quotation mark is not closed");
  const std::string_view inside = rest_.substr(1, end - 1);
  rest_.remove_prefix(end + 1);
  return inside;
}

std::optional<size_t> Scanner::take_column() {
  rest();
  if (const auto column = name_ahead()) {
    rest_.remove_prefix(symbols_[*column].name.size());
    return column;
  }
  const auto name = take_quoted();
  if (!name) return std::nullopt;
  for (size_t i = 0; i < symbols_.size(); ++i) {
    if (spells(*name, i)) return i;
  }
  reject_name(*name);
}

size_t Scanner::level_ahead(std::span<const std::string> known) {
  size_t size = 0;
  for (const std::string& level : known) {
    if (level.size() > size && alike(rest().substr(0, level.size()), level) &&
        ends_comparison(rest_.substr(level.size())))
      size = level.size();
  }
  return size;
}

std::optional<std::string> Scanner::take_other_level(std::span<const std::string> known) {
  Scanner ahead = *this;
  if (!ahead.take_keyword("or") || ahead.level_ahead(known) == 0) return std::nullopt;
  *this = ahead;
  return take_level(known);
}

std::string Scanner::take_level(std::span<const std::string> known) {
  size_t size = level_ahead(known);
  if (const auto quoted = size == 0 ? take_quoted() : std::nullopt) return std::string(*quoted);
  for (int open = 0; open > 0 || !ends_comparison(rest_.substr(size)); ++size) {
    if (size == rest_.size()) break;
    if (rest_[size] == '(') ++open;
    if (rest_[size] == ')') --open;
  }
  if (size == 0) reject("a level is missing");
  const std::string_view level = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return std::string(level);
}

}  // namespace sobbo::engine

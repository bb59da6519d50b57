#include "engine/io/written.hpp"

#include <algorithm>

#include "engine/io/unicode.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;
using Words = std::initializer_list<std::string_view>;

/// Takes the first of `words` that `text` starts with, and a space after it.
std::string_view take(std::string_view& text, Words words) {
  for (const std::string_view word : words) {
    if (!text.starts_with(word)) continue;
    text.remove_prefix(word.size());
    if (text.starts_with(' ')) text.remove_prefix(1);
    return word;
  }
  return {};
}

std::string_view take_currency(std::string_view& text) {
  return take(text, {"$", "€", "£", "¥", "₹", "₩", "₽", "₺", "R$", "US$", "CHF ", "EUR ", "USD "});
}

/// Digits in groups of three, or in the Indian way, with one kind of mark between them.
bool is_grouped(std::string_view whole, char mark) {
  size_t at = whole.find(mark);
  if (at == 0 || at > 3 || whole[0] == '0') return false;
  for (size_t next = 0; at != std::string_view::npos; at = next) {
    next = whole.find(mark, at + 1);
    const size_t digits = std::min(next, whole.size()) - at - 1;
    if (digits != 3 && (digits != 2 || mark != ',' || next == std::string_view::npos)) return false;
  }
  return std::ranges::all_of(whole, [&](char c) { return is_digit(c) || c == mark; });
}

std::optional<double> reading(std::string_view body, char decimal, std::string_view exponent) {
  const size_t split = std::min(body.find(decimal), body.size());
  const std::string_view whole = body.substr(0, split);
  const std::string_view fraction = body.substr(std::min(split + 1, body.size()));
  const size_t mark = whole.find_first_not_of("0123456789");
  if (!std::ranges::all_of(fraction, is_digit) ||
      (mark != std::string_view::npos && (!exponent.empty() || !is_grouped(whole, whole[mark]))))
    return std::nullopt;
  std::string plain;
  std::ranges::copy_if(whole, std::back_inserter(plain), is_digit);
  plain.append(".").append(fraction);
  if (!exponent.empty()) plain.append("e").append(exponent);
  return parse_number(plain);
}

std::string_view take_body(std::string_view& text) {
  size_t length = 0;
  const auto inside = [&](size_t i) {
    const bool between = i + 1 < text.size() && is_digit(text[i + 1]);
    return is_digit(text[i]) || text[i] == '.' || (between && text[i] == ',') ||
           (between && i > 0 && (text[i] == ' ' || text[i] == '\''));
  };
  while (length < text.size() && inside(length)) ++length;
  const std::string_view body = text.substr(0, length);
  text.remove_prefix(length);
  return body;
}

/// Fortran writes 1.5D+03. Without the sign, that would be a name such as 3D2.
std::string_view take_exponent(std::string_view& text) {
  if (text.size() < 2) return {};
  const size_t first = text[1] == '+' || text[1] == '-' ? 2 : 1;
  const char letter = lower_case(text[0]);
  const size_t end = std::min(text.find_first_not_of("0123456789", first), text.size());
  if (end == first || (letter != 'e' && (letter != 'd' || first == 1))) return {};
  const std::string_view exponent = text.substr(1, end - 1);
  text.remove_prefix(end);
  return exponent;
}

/// Straight after a number, only a well-known unit will do: 3a and 4a are names.
bool is_unit(std::string_view word, bool spaced) {
  if (word.starts_with("°") || word.starts_with("µ") || word.starts_with("μ")) return true;
  if (!spaced) {
    return is_one_of(word, {"mm",  "cm",  "nm",  "um",  "kg",  "mg",   "ml",   "mL", "ms",
                            "min", "rpm", "bar", "psi", "kPa", "MPa",  "Hz",   "mM", "mV",
                            "mA",  "kW",  "℃",   "ppm", "wt%", "mol%", "equiv"});
  }
  const char first = lower_case(word[0]);
  return word.size() <= 12 && word.find_first_of(" \n") == std::string_view::npos &&
         ((first >= 'a' && first <= 'z') || static_cast<unsigned char>(first) >= 0x80);
}

/// Returns false if what follows the number is no unit.
bool read_unit(std::string_view rest, Written& written) {
  if (rest.empty()) return true;
  const bool spaced = !take(rest, {" "}).empty();
  if (rest.empty() || !written.unit.empty()) return false;
  written.unit = rest;
  if (rest == "%" || (!take_currency(rest).empty() && rest.empty())) return true;
  written.worded = true;
  return is_unit(written.unit, spaced);
}

}  // namespace

std::optional<Written> read_written(std::string_view cell) {
  constexpr size_t longest = 400;
  if (cell.size() > longest) return std::nullopt;
  const std::string narrowed = narrow(std::string(cell));
  std::string_view text = narrowed;
  Written written{.unit = std::string(take_currency(text))};
  const bool bracketed = text.starts_with('(') && text.ends_with(')');
  if (bracketed) text = text.substr(1, text.size() - 2);
  const std::string_view sign = take(text, {"-", "+"});
  // As SAP writes it. Without decimals, 3- could be a charge.
  const bool trailing =
      sign.empty() && text.ends_with('-') && text.find_first_of(".,") != std::string_view::npos;
  if (trailing) text.remove_suffix(1);
  const bool negative = bracketed || trailing || sign == "-";
  if (written.unit.empty()) written.unit = take_currency(text);
  const std::string_view body = take_body(text);
  const std::string_view exponent = take_exponent(text);
  if (!read_unit(text, written)) return std::nullopt;
  // Accountants write a loss in brackets, but (1) and (2) are names.
  if (bracketed && written.unit.empty() && body.find_first_of(".,") == std::string_view::npos)
    return std::nullopt;
  written.point = reading(body, '.', exponent);
  written.comma = reading(body, ',', exponent);
  if (!written.point && !written.comma) return std::nullopt;
  written.grouped = body.size() - static_cast<size_t>(std::ranges::count_if(body, is_digit)) > 1;
  for (std::optional<double>* value : {&written.point, &written.comma}) {
    if (*value && negative) *value = -**value;
  }
  return written;
}

bool is_missing_number(std::string_view cell) {
  if (cell.size() > 24) return false;
  const std::string word = narrow(std::string(cell));
  return is_missing_mark(word) || is_infinite(word) || is_pending(word);
}

bool is_quantity(std::string_view cell) {
  return parse_number(cell) || read_written(split_censoring(cell).second) || read_moment(cell);
}

}  // namespace sobbo::engine::io

#include "engine/support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/locale/utf.hpp>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <numeric>
#include <vector>

namespace sobbo::engine {
namespace {

using std::size_t;

constexpr size_t longest_quote = 60;
constexpr size_t longest_list = 20;
constexpr size_t most_places = 10;

bool continues(char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U; }

}  // namespace

size_t invalid_utf8(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    if (std::uint64_t eight = 0; at + sizeof eight <= text.size()) {
      std::memcpy(&eight, &text[at], sizeof eight);
      if ((eight & 0x8080'8080'8080'8080U) == 0) {
        at += sizeof eight;
        continue;
      }
    }
    const char* next = &text[at];
    if (boost::locale::utf::utf_traits<char>::decode(next, &text.back() + 1) > 0x10ffff) return at;
    at = static_cast<size_t>(next - text.data());
  }
  return std::string_view::npos;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = lower_case(letter);
  return lower;
}

std::string list_places(std::string_view word, std::span<const size_t> numbers) {
  std::string text = std::string(word).append(numbers.size() == 1 ? " " : "s ");
  for (size_t i = 0; i < std::min(numbers.size(), most_places); ++i)
    text.append(i > 0 ? ", " : "").append(std::to_string(numbers[i]));
  if (numbers.size() > most_places)
    text.append(" and ").append(std::to_string(numbers.size() - most_places)).append(" more");
  return text;
}

std::vector<std::string> choices_in(std::string_view list) {
  std::vector<std::string> words;
  for (size_t end = 0; end != std::string_view::npos; list.remove_prefix(end + 1)) {
    end = list.find('|');
    words.emplace_back(list.substr(0, std::min(end, list.find(':'))));
  }
  return words;
}

void add_once(std::vector<std::string>& words, std::span<const std::string> more) {
  for (const std::string& word : more) {
    if (std::ranges::count(words, word) == 0) words.push_back(word);
  }
}

std::pair<int, std::string_view> split_censoring(std::string_view cell) {
  int side = -1;
  for (const std::string_view sign : {"<=", ">=", "<", ">", "≤", "≥"}) {
    if (cell.starts_with(sign))
      return {side, cell.substr(std::min(cell.find_first_not_of(' ', sign.size()), cell.size()))};
    side = -side;
  }
  return {0, cell};
}

bool needs_guard(std::string_view cell) {
  cell.remove_prefix(std::min(cell.find_first_not_of('\''), cell.size()));
  const auto only = [](std::string_view text, std::string_view letters) {
    return std::ranges::any_of(text, is_digit) &&
           text.find_first_not_of(letters) == std::string_view::npos;
  };
  const std::string_view size = cell.substr(cell.starts_with('-') ? 1 : 0);
  if (only(size, "0123456789") && size.size() <= 11 && (size[0] != '0' || cell == "0"))
    return false;
  if (cell.find_first_of("=+-@\t\r") == 0 || only(cell, "0123456789.,/:-+eE%$() ")) return true;
  const std::size_t word = std::min(cell.find_first_of("0123456789 -/"), cell.size());
  return only(cell.substr(word), "0123456789 -/") &&
         is_one_of(lower_case(cell.substr(0, word)),
                   {"jan", "feb", "mar", "march", "apr", "april", "may", "jun", "june", "jul",
                    "july", "aug", "sep", "sept", "oct", "nov", "dec"});
}

std::string unguarded(std::string cell) {
  if (cell.starts_with('\'') && needs_guard(cell)) cell.erase(0, 1);
  return cell;
}

bool append_utf8(std::string& text, char32_t point) {
  if (!boost::locale::utf::is_valid_codepoint(point)) return false;
  boost::locale::utf::utf_traits<char>::encode(point, std::back_inserter(text));
  return true;
}

std::optional<char32_t> from_surrogates(char32_t high, char32_t low) {
  if (high / 0x400 != 0xd800 / 0x400 || low / 0x400 != 0xdc00 / 0x400) return std::nullopt;
  return 0x10000 + (0x400 * (high - 0xd800)) + (low - 0xdc00);
}

std::string date_text(double days) {
  constexpr double seconds_in_day = 86'400;
  constexpr double farthest = 3e6;
  if (!(std::abs(days) < farthest)) return fmt::format("{}", days);
  const std::chrono::sys_seconds moment{std::chrono::seconds(std::llround(days * seconds_in_day))};
  const auto midnight = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::year_month_day date(midnight);
  const auto rest = (moment - midnight).count();
  std::string text =
      fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  if (rest != 0) text += fmt::format(" {:02}:{:02}:{:02}", rest / 3600, rest / 60 % 60, rest % 60);
  return text;
}

std::string quote(std::string_view text) {
  size_t length = std::min(text.size(), longest_quote);
  while (length > 0 && length < text.size() && continues(text[length])) --length;
  return std::string("'")
      .append(text.substr(0, length))
      .append(length < text.size() ? "...'" : "'");
}

size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<size_t> costs(to.size() + 1);
  std::iota(costs.begin(), costs.end(), size_t{0});
  for (const char letter : from) {
    size_t diagonal = costs[0]++;
    for (size_t j = 1; j <= to.size(); ++j) {
      const size_t replaced = diagonal + (lower_case(letter) == lower_case(to[j - 1]) ? 0 : 1);
      diagonal = costs[j];
      costs[j] = std::min({replaced, costs[j] + 1, costs[j - 1] + 1});
    }
  }
  return costs.back();
}

std::string suggest(std::string_view wanted, std::span<const std::string> names) {
  const std::string* nearest = nullptr;
  size_t distance = 1 + (wanted.size() + 1) / 3;
  for (const std::string& name : names) {
    if (std::max(name.size(), wanted.size()) > 4 * longest_quote) continue;
    const size_t edits = edit_distance(wanted, name);
    if (edits >= distance) continue;
    distance = edits;
    nearest = &name;
  }
  if (nearest != nullptr) return "Did you mean " + quote(*nearest) + "?";
  if (names.empty()) return "There are none.";
  std::string list = "There are: ";
  for (size_t i = 0; i < std::min(names.size(), longest_list); ++i) {
    list.append(i > 0 ? ", " : "").append(quote(names[i]));
  }
  return list + (names.size() > longest_list ? ", ..." : "");
}

}  // namespace sobbo::engine

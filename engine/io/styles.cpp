#include "engine/io/styles.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <map>

#include "engine/support/text.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;

/// ECMA-376, part 1, 18.8.30. The last two ranges are the dates of East Asia.
Style built_in(size_t id) {
  if (id == 9 || id == 10) return Style::percent;
  if (id == 46) return Style::duration;
  if ((id >= 18 && id <= 21) || id == 45 || id == 47) return Style::time;
  const bool date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return date ? Style::date : Style::number;
}

Style style_of(std::string_view format) {
  const std::string code = lower_case(format);
  Style style = Style::number;
  for (size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    const char letter = code[i];
    const std::string_view rest = std::string_view(code).substr(i);
    if (rest.starts_with("[h") || rest.starts_with("[m]") || rest.starts_with("[mm]") ||
        rest.starts_with("[s"))
      return Style::duration;
    if (letter == '%') return Style::percent;
    if (letter == 'y' || letter == 'd' || rest.starts_with("mmm")) return Style::date;
    if (letter == 'h' || letter == 's') style = Style::time;
    if (letter == 'm' && style == Style::number) style = Style::date;
    if (letter == '\\' || letter == '_' || letter == '*') ++i;
    if (letter == '"' || letter == '[')
      i = std::min(code.find(letter == '"' ? '"' : ']', i + 1), code.size());
  }
  return style;
}

std::string show_date(double value, Style style, bool counts_from_1904) {
  // A stamp may be shown as its time alone, and no run takes this many days.
  constexpr long long longest = 1000;
  constexpr long long milliseconds = 86'400'000;
  const long long ticks = std::llround(value * milliseconds);
  const long long rest = ticks % milliseconds;
  std::string time =
      fmt::format("{:02}:{:02}:{:02}", rest / 3'600'000, rest / 60'000 % 60, rest / 1000 % 60);
  if (rest % 1000 != 0) time += fmt::format(".{:03}", rest % 1000);
  long long day = ticks / milliseconds;
  if (day == 0) return time;
  if (style == Style::time && day < longest) return fmt::format("{} days {}", day, time);
  // The count from 1900 has a 29 February that never was.
  if (!counts_from_1904 && day < 60) ++day;
  const long long since_1970 = day - (counts_from_1904 ? 24'107 : 25'569);
  return date_text(static_cast<double>(since_1970)) + (rest == 0 ? "" : " " + time);
}

}  // namespace

size_t to_count(std::string_view text) {
  size_t count = 0;
  const char* const first = std::to_address(text.begin());
  std::from_chars(first, first + text.size(), count);
  return count;
}

std::vector<Style> read_styles(Package& package, const std::string& part) {
  std::map<size_t, Style> custom;
  std::vector<Style> styles;
  std::string_view list;
  const auto open = [&](const Element& element) {
    const size_t id = to_count(attribute(element, "numFmtId"));
    if (element.name == "numFmts") list = "numFmts";
    if (element.name == "cellXfs") list = "cellXfs";
    if (element.name == "numFmt" && list == "numFmts")
      custom[id] = style_of(attribute(element, "formatCode"));
    if (element.name == "xf" && list == "cellXfs")
      styles.push_back(custom.contains(id) ? custom[id] : built_in(id));
  };
  const auto close = [&](std::string_view name, std::string_view /*text*/) {
    if (name == list) list = {};
  };
  package.read(part, {open, close});
  return styles;
}

// A product is cut to the 15 digits that a spreadsheet shows, so that 0.07 is 7% exactly.
std::string show_number(double value, Style style, bool counts_from_1904) {
  constexpr double last_day = 2'958'465;
  if (style == Style::percent) return fmt::format("{:.15g}%", 100 * value);
  if (style == Style::duration) return fmt::format("{:.15g} hours", 24 * value);
  if (style != Style::number && value >= 0 && value <= last_day)
    return show_date(value, style, counts_from_1904);
  return fmt::format("{}", value);
}

}  // namespace sobbo::engine::io

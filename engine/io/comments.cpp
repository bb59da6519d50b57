#include "engine/io/comments.hpp"

#include <array>

#include "engine/io/unicode.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;

/// Whether a name ends at `here`, given the letters on either side.
using Cut = bool (*)(char before, char here, char after);

bool at_gap(char before, char here, char /*after*/) {
  return here == '\t' || (here == ' ' && before == ' ');
}

bool after_unit(char before, char here, char after) {
  return at_gap(before, here, after) || (here == ' ' && (before == ')' || before == ']'));
}

bool unless_before_unit(char /*before*/, char here, char after) {
  return here == '\t' || (here == ' ' && after != '(' && after != '[');
}

bool at_comma(char /*before*/, char here, char /*after*/) { return here == ','; }

std::vector<std::string> cut(std::string_view line, Cut ends) {
  std::vector<std::string> names;
  size_t start = 0;
  for (size_t i = 1; i <= line.size(); ++i) {
    if (i < line.size() && !ends(line[i - 1], line[i], i + 1 < line.size() ? line[i + 1] : ' '))
      continue;
    if (std::string name = tidy_name(line.substr(start, i - start)); !name.empty())
      names.push_back(std::move(name));
    start = i + 1;
  }
  return names;
}

}  // namespace

std::optional<std::string_view> after_comment_mark(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  const size_t mark = text.starts_with("//") ? 2 : text.find_first_not_of("#%!");
  if (mark == 0 || mark >= text.size() || (text[mark] != ' ' && text[mark] != '\t'))
    return std::nullopt;
  return text.substr(mark + 1);
}

std::optional<std::vector<std::string>> spaced_names(std::string_view line, size_t count) {
  for (const Cut ends : std::array<Cut, 4>{at_gap, after_unit, at_comma, unless_before_unit}) {
    if (auto names = cut(line, ends); names.size() == count) return names;
  }
  return std::nullopt;
}

std::optional<std::vector<std::string>> listed_names(std::string_view line) {
  line = line.substr(0, line.find_last_not_of(" \t\r\n") + 1);
  if (line.size() < 5 || !line.starts_with("(\"") || !line.ends_with("\")")) return std::nullopt;
  std::vector<std::string> names;
  for (size_t open = 1; open != std::string_view::npos;) {
    const size_t close = line.find('"', open + 1);
    if (close == std::string_view::npos) return std::nullopt;
    names.push_back(tidy_name(line.substr(open + 1, close - open - 1)));
    open = line.find('"', close + 1);
  }
  return names;
}

}  // namespace sobbo::engine::io

#include "engine/io/records.hpp"

#include <algorithm>

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"

namespace sobbo::engine {
namespace {

using std::size_t;

std::string_view trim(std::string_view text) {
  constexpr std::string_view no_break_space = "\u00a0";
  const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  while (!text.empty() && (blank(text.front()) || text.starts_with(no_break_space))) {
    text.remove_prefix(blank(text.front()) ? 1 : no_break_space.size());
  }
  while (!text.empty() && (blank(text.back()) || text.ends_with(no_break_space))) {
    text.remove_suffix(blank(text.back()) ? 1 : no_break_space.size());
  }
  return text;
}

}  // namespace

size_t count_line_ends(std::string_view text) {
  size_t count = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\n' || (text[i] == '\r' && !text.substr(i).starts_with("\r\n"))) ++count;
  }
  return count;
}

bool Records::next() {
  while (!rest_.empty()) {
    line_ = next_line_;
    fields_.clear();
    unescaped_.clear();
    for (fields_.push_back(take_field()); rest_.starts_with(separator_);
         fields_.push_back(take_field())) {
      rest_.remove_prefix(1);
      if (fields_.size() == limits::columns)
        refuse("line {} has more than the limit of {} columns", line_, limits::columns);
    }
    if (!rest_.empty()) rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : 1);
    ++next_line_;
    if (!std::ranges::all_of(fields_, &std::string_view::empty)) return true;
  }
  return false;
}

void Records::skip_blanks() {
  while (!rest_.empty() && rest_[0] != separator_ && (rest_[0] == ' ' || rest_[0] == '\t'))
    rest_.remove_prefix(1);
}

std::string_view Records::take_field() {
  skip_blanks();
  const bool quoted = rest_.starts_with('"');
  const std::string_view content = quoted ? take_quoted() : std::string_view();
  const auto ends = [this](char c) { return c == separator_ || c == '\n' || c == '\r'; };
  const auto length = static_cast<size_t>(std::ranges::find_if(rest_, ends) - rest_.begin());
  const std::string_view plain = trim(rest_.substr(0, length));
  rest_.remove_prefix(length);
  if (quoted && !plain.empty())
    refuse("line {}: text follows a closing quote; a quote inside a cell must be doubled",
           next_line_);
  return quoted ? trim(content) : plain;
}

std::string_view Records::take_quoted() {
  std::string& content = unescaped_.emplace_back();
  while (true) {
    const size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos)
      refuse("line {}: a quote is opened and never closed", next_line_);
    content.append(rest_.substr(1, close - 1));
    rest_.remove_prefix(close + 1);
    if (!rest_.starts_with('"')) break;
    content.push_back('"');
  }
  next_line_ += count_line_ends(content);
  return content;
}

}  // namespace sobbo::engine

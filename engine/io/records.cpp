#include "engine/io/records.hpp"

#include <algorithm>
#include <utility>

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;

std::string_view trim(std::string_view text) {
  const auto blank = [](char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == '\0';
  };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

}  // namespace

size_t count_line_ends(std::string_view text) {
  constexpr size_t none = std::string_view::npos;
  size_t count = 0;
  for (size_t at = text.find('\n'); at != none; at = text.find('\n', at + 1)) ++count;
  for (size_t at = text.find('\r'); at != none; at = text.find('\r', at + 1))
    count += text.substr(at + 1).starts_with('\n') ? 0U : 1U;
  return count;
}

Records::Records(std::string_view text, Dialect dialect) : rest_(text), dialect_(dialect) {
  for (const char end : {dialect.separator, '\n', '\r', dialect.separator == ' ' ? '\t' : '\n'})
    ends_field_[static_cast<unsigned char>(end)] = true;
}

void Records::skip_to(size_t line) {
  while (next_line_ < line && !rest_.empty()) {
    if (dialect_.sheet) {
      take_record();
      continue;
    }
    rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
    skip_line_end();
  }
}

bool Records::next() {
  while (!rest_.empty()) {
    take_record();
    if (too_wide() || !std::ranges::all_of(fields_, &std::string_view::empty)) return true;
  }
  return false;
}

bool Records::is_quoted(size_t field) const { return std::ranges::binary_search(quoted_, field); }

bool Records::too_wide() const { return fields_.size() > limits::columns; }

void Records::check() const {
  if (too_wide()) refuse("line {} has more than the limit of {} columns", line_, limits::columns);
  if (!fault_.empty()) refuse("line {}: {}", line_, fault_);
}

void Records::take_record() {
  line_ = next_line_;
  fields_.clear();
  fault_.clear();
  if (!unescaped_.empty()) unescaped_.clear();
  swallows_ = false;
  quoted_.clear();
  text_ = rest_;
  const auto at_end = [this] { return rest_.empty() || rest_[0] == '\n' || rest_[0] == '\r'; };
  while (true) {
    take_plain_fields();
    fields_.push_back(take_field());
    if (dialect_.separator == ' ') skip_blanks();
    if (too_wide()) rest_ = {};
    if (at_end()) break;
    if (dialect_.separator != ' ') rest_.remove_prefix(1);
  }
  text_.remove_suffix(rest_.size());
  skip_line_end();
}

void Records::take_plain_fields() {
  if (dialect_.separator == ' ' || dialect_.separator == '\n') return;
  const std::string_view text = rest_;
  const auto needs_care = [](char c) { return static_cast<unsigned char>(c) <= ' ' || c == '"'; };
  size_t start = 0;
  while (start < text.size() && !needs_care(text[start]) && fields_.size() < limits::columns) {
    size_t end = start;
    while (end < text.size() && !ends_field_[static_cast<unsigned char>(text[end])]) ++end;
    if (end == text.size() || text[end] != dialect_.separator || end - start > limits::cell_bytes ||
        (end > start && needs_care(text[end - 1])))
      break;
    fields_.emplace_back(&text[start], end - start);
    start = end + 1;
  }
  rest_ = text.substr(start);
}

void Records::skip_line_end() {
  if (!rest_.empty()) rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : 1);
  ++next_line_;
}

void Records::skip_blanks() {
  while (!rest_.empty() && (rest_[0] == ' ' || (rest_[0] == '\t' && dialect_.separator != '\t')))
    rest_.remove_prefix(1);
}

std::string_view Records::take_field() {
  skip_blanks();
  const bool quoted = rest_.starts_with('"');
  if (quoted) quoted_.push_back(fields_.size());
  const std::string_view content = quoted ? take_quoted() : std::string_view();
  size_t length = 0;
  while (length < rest_.size() && !ends_field_[static_cast<unsigned char>(rest_[length])]) ++length;
  const std::string_view plain = trim(rest_.substr(0, length));
  rest_.remove_prefix(length);
  if (quoted && !plain.empty())
    fault_ = "text follows a closing quote; a quote inside a cell must be doubled";
  if (fault_.empty() && std::max(content.size(), plain.size()) > limits::cell_bytes)
    fault_ = fmt::format("a cell is longer than the limit of {} bytes", limits::cell_bytes);
  return (quoted ? trim(content) : plain).substr(0, limits::cell_bytes);
}

std::string_view Records::take_quoted() {
  size_t close = rest_.find('"', 1);
  bool doubled = false;
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
    doubled = true;
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    fault_ = "a quote is opened and never closed";
    return std::exchange(rest_, {}).substr(0, 1);
  }
  const std::string_view content = rest_.substr(1, close - 1);
  rest_.remove_prefix(close + 1);
  if (const size_t breaks = dialect_.sheet ? 0 : count_line_ends(content); breaks > 0) {
    next_line_ += breaks;
    swallows_ = swallows_ || ends_field_[static_cast<unsigned char>(content[0])] ||
                content.ends_with(dialect_.separator);
  }
  if (!doubled) return content;
  std::string& single = unescaped_.emplace_back();
  for (size_t i = 0; i < content.size(); i += content[i] == '"' ? 2U : 1U) single += content[i];
  return single;
}

}  // namespace sobbo::engine::io

// Tables from text.
#pragma once

#include <algorithm>

#include "engine/io/read.hpp"
#include "tests/support/tables.hpp"

using Labels = std::vector<std::string>;

inline sobbo::TableFile read(const std::string& bytes, const sobbo::ReadOptions& options = {}) {
  return sobbo::engine::io::parse_table(bytes, options);
}

inline sobbo::Table parse(const std::string& bytes, const sobbo::ReadOptions& options = {}) {
  return read(bytes, options).table;
}

inline std::function<void()> parsing(const std::string& bytes,
                                     const sobbo::ReadOptions& options = {}) {
  return [bytes, options] { parse(bytes, options); };
}

inline bool holds(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

inline bool mentions(const Labels& messages, std::string_view part) {
  return std::ranges::any_of(messages, [&](const std::string& text) { return holds(text, part); });
}

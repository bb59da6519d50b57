// Whole files in and out.
#pragma once

#include <filesystem>
#include <string>

#include "engine/support/fail.hpp"

namespace sobbo::engine {

/// A path as UTF-8, for messages.
std::string shown(const std::filesystem::path& path);

/// "-" is standard input.
std::string read_file(const std::filesystem::path& path);

/// Calls `parse` on the file's bytes, and puts the file's name before any error that it throws.
template <class Parse>
auto parse_file(const std::filesystem::path& path, Parse parse) {
  std::string bytes = read_file(path);  // NOLINT(misc-const-correctness): some parsers take it over
  try {
    return parse(std::move(bytes));
  } catch (const Error& error) {
    throw Error(error.kind(), shown(path) + ": " + error.what());
  }
}

}  // namespace sobbo::engine

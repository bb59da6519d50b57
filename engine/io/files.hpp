// Whole files in and out.
#pragma once

#include <filesystem>
#include <string>

#include "engine/support/fail.hpp"

namespace sobbo::engine {

/// A path as UTF-8, for messages.
std::string shown(const std::filesystem::path& path);

std::string read_file(const std::filesystem::path& path);

/// Calls `parse` on the file's bytes, and puts the file's name before any error that it throws.
template <class Parse>
auto parse_file(const std::filesystem::path& path, Parse parse) {
  const std::string bytes = read_file(path);
  try {
    return parse(std::string_view(bytes));
  } catch (const Error& error) {
    throw Error(error.kind(), shown(path) + ": " + error.what());
  }
}

/// Writes a new file beside `path` and renames it, so a crash or a full disk leaves the old one.
void replace_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace sobbo::engine

// Files. These functions live in the target sobbo::io, so that sobbo::sobbo needs no file reader.
#pragma once

#include <filesystem>

#include "sobbo/model.hpp"

namespace sobbo {

struct ReadOptions {
  /// Columns to keep as written, even if every cell is a number.
  std::vector<std::string> as_labels = {};
};

/// A table, and how its file was understood.
struct TableFile {
  Table table = {};
  std::string encoding = {};
  char separator = ',';
  std::size_t header_line = 1;
};

/// Reads delimited text: see docs/files.md.
TableFile read_table(const std::filesystem::path& path, const ReadOptions& options = {});

/// Throws if `save` could not write here. It leaves no file behind.
void check_writable(const std::filesystem::path& path);

/// Writes the file whole or not at all.
void save(const Model& model, const std::filesystem::path& path);
Model load(const std::filesystem::path& path);

}  // namespace sobbo

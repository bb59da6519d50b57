// The command line, parsed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sobbo/io.hpp"
#include "tools/cli/search_flags.hpp"

namespace sobbo::cli {

enum class Command : std::uint8_t { optimize, predict, inspect, devices };

struct Arguments {
  Command command = Command::optimize;
  std::vector<std::string> tables;
  std::optional<std::string> model;
  std::optional<std::string> save;
  std::optional<std::string> checkpoint;
  bool json = false;

  // As typed: each entry is a column's name, or a list of names with commas between them.
  std::vector<std::string> design;
  std::vector<std::string> context;
  std::vector<std::string> categorical;
  std::vector<std::string> other_outcomes;
  std::optional<std::string> minimize;
  std::optional<std::string> maximize;

  ReadOptions read;
  SearchFlags search;
  Options options;
};

/// Returns nothing if the line asked for help or the version, which it has then printed.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace sobbo::cli

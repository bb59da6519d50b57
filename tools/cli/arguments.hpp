// The command line, parsed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sobbo/options.hpp"

namespace sobbo::cli {

enum class Command : std::uint8_t { optimize, predict, inspect, devices };

struct Arguments {
  Command command = Command::optimize;
  std::optional<std::string> table;
  std::optional<std::string> model;
  std::optional<std::string> save;
  bool json = false;

  // As typed: each entry is a column's name, or a list of names with commas between them.
  std::vector<std::string> design;
  std::vector<std::string> context;
  std::vector<std::string> categorical;
  std::optional<std::string> minimize;
  std::optional<std::string> maximize;

  // These change the default search, or a saved model's.
  std::vector<Bound> bounds;
  std::optional<std::size_t> starts;
  std::optional<Start> start;
  std::optional<double> caution;

  Options options;
};

/// Returns nothing if the line asked for help or the version, which it has then printed.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace sobbo::cli

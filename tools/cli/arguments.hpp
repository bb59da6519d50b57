// The command line, parsed.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sobbo/io.hpp"
#include "sobbo/suggest.hpp"
#include "tools/cli/search_flags.hpp"

namespace CLI {
class App;
}

namespace sobbo::tools {

enum class Command : std::uint8_t { optimize, predict, inspect, devices, suggest };

struct Arguments {
  Command command = Command::optimize;
  std::vector<std::string> tables;
  std::optional<std::string> model;
  std::optional<std::string> save;
  std::optional<std::string> checkpoint;
  std::optional<std::string> report;
  bool json = false;
  std::string line;  ///< as a shell would take it
  /// Tables that stand in for the files of these names.
  std::map<std::string, Table> in_memory;

  // As typed: each entry is a column's name, or a list of names with commas between them.
  std::vector<std::string> design;
  std::vector<std::string> context;
  std::vector<std::string> categorical;
  std::vector<std::string> other_outcomes;
  std::optional<std::string> minimize;
  std::optional<std::string> maximize;
  std::optional<std::string> standard_error;
  std::optional<std::string> group;
  std::optional<std::string> time;
  std::vector<std::string> failed;
  std::vector<std::string> scales;  ///< as typed, such as "A=log, B=linear"
  std::vector<OutcomeRange> ranges;
  std::vector<std::string> descriptors;  ///< as typed, such as "A=FILE"
  std::vector<std::string> replicates;   ///< as typed, such as "Y=Y1,Y2"

  // For `suggest`.
  std::size_t count = Batch().count;
  std::optional<std::string> pending;
  std::vector<std::string> levels;  ///< as typed, such as "A=x,y"
  std::vector<std::string> choose;
  std::optional<std::string> out;

  ReadOptions read;
  SearchFlags search;
  Options options;
};

/// Flags, each with the Python annotation of its keyword.
using Keywords = std::vector<std::pair<std::string, std::string>>;

/// By the calls that take them.
struct AllKeywords {
  Keywords reading;
  Keywords running;
  Keywords searching;
  Keywords roles;
  Keywords fitting;
  Keywords batching;
};

/// Gives `app` the commands and their flags, which then fill `arguments`.
AllKeywords declare(CLI::App& app, Arguments& arguments);

/// The words after the program's name. If they ask for help or the version, it gives that text.
std::variant<Arguments, std::string> parse_arguments(const std::vector<std::string>& words);

}  // namespace sobbo::tools

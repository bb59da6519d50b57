#include "tools/cli/inputs.hpp"

#include <algorithm>
#include <cmath>

#include "engine/support/text.hpp"
#include "system/path.hpp"
#include "tools/cli/values.hpp"

namespace sobbo::tools {
namespace {

/// The columns are not known yet, so an entry counts both whole and split.
void add_possible_names(const Names& entries, Names& names) {
  std::ranges::move(to_names(entries, {}), std::back_inserter(names));
  std::ranges::move(to_names(entries, entries), std::back_inserter(names));
}

std::optional<std::string> outcome_of(const Arguments& arguments) {
  auto outcome = arguments.maximize ? arguments.maximize : arguments.minimize;
  if (outcome) return outcome;
  const std::vector<Desire> desires = desires_of(arguments.search);
  return desires.empty() ? targeted_outcome(arguments.search) : desires[0].name;
}

Goal goal_of(const Arguments& arguments) {
  const std::vector<Desire> desires = desires_of(arguments.search);
  return arguments.maximize || (!desires.empty() && !desires[0].high) ? Goal::maximize
                                                                      : Goal::minimize;
}

using Tables = std::map<std::string, Table>;

TableFile read_all(const Names& files, const ReadOptions& options, const Tables& in_memory) {
  if (const auto found = in_memory.find(files.at(0)); found != in_memory.end())
    return {.table = found->second, .forms = Names(found->second.columns().size())};
  std::vector<std::filesystem::path> paths(files.size());
  std::ranges::transform(files, paths.begin(), system::path_of);
  return read_tables(paths, options);
}

/// The model's own levels then settle letter case.
ReadOptions for_model(ReadOptions options, const Problem& model) {
  options.as_labels = model.categorical;
  options.expected = model.design;
  options.expected.insert(options.expected.end(), model.context.begin(), model.context.end());
  options.letter_case = LetterCase::keep;
  return options;
}

/// The column of each table of descriptors, and its file.
std::vector<std::pair<std::string, std::string>> descriptor_files(const Arguments& arguments) {
  Names known;
  for (const Names* entries : {&arguments.design, &arguments.context})
    add_possible_names(*entries, known);
  return to_pairs("--descriptors", arguments.descriptors, known);
}

std::vector<Replicates> replicates_of(const Arguments& arguments) {
  std::vector<Replicates> all;
  for (Levels& list : to_lists("--replicates", arguments.replicates, {}))
    all.push_back({std::move(list.name), std::move(list.labels)});
  return all;
}

/// Refuses replicates in different units. A column without a unit agrees with any other but %,
/// since 0.5 beside 50% may mean either a half or 0.5%.
void check_units(const TableFile& file, const Replicates& outcome) {
  std::map<std::string, std::string> columns;  // by unit
  for (std::size_t i = 0; i < file.forms.size(); ++i) {
    const Column& column = file.table.columns()[i];
    if (std::ranges::count(outcome.columns, column.name) == 0 ||
        std::ranges::all_of(column.values, [](double cell) { return std::isnan(cell); }))
      continue;
    const std::string form = " " + file.forms[i];
    columns.emplace(form.substr(std::min(form.find(" in "), form.size())), column.name);
  }
  if (!columns.contains(" in %")) columns.erase("");
  if (columns.size() < 2) return;
  usage_error(fmt::format("--replicates: {} and {} are in different units; give them in one",
                          engine::quote(columns.begin()->second),
                          engine::quote(columns.rbegin()->second)));
}

/// Without the flags that describe only the main table.
ReadOptions for_side_file(ReadOptions options) {
  options.sheet.clear();
  options.separator.reset();
  options.no_header = false;
  options.header_line = options.last_line = std::nullopt;
  return options;
}

}  // namespace

std::vector<Descriptors> read_descriptors(const Arguments& arguments) {
  std::vector<Descriptors> all;
  for (const auto& [name, path] : descriptor_files(arguments)) {
    ReadOptions options = for_side_file(arguments.read);
    options.letter_case = LetterCase::keep;
    options.as_labels = {name};
    Table table = read_all({path}, options, arguments.in_memory).table;
    if (path != "-" && !table.columns().empty() &&
        std::ranges::count(table.columns(), name, &Column::name) == 0) {
      options.as_labels = {table.columns()[0].name};
      table = read_all({path}, options, arguments.in_memory).table;
    }
    all.push_back({name, std::move(table)});
  }
  return all;
}

TableFile read_runs(const Arguments& arguments) {
  ReadOptions options = arguments.read;
  add_possible_names(arguments.categorical, options.as_labels);
  for (const Names* entries : {&arguments.design, &arguments.context, &arguments.other_outcomes})
    add_possible_names(*entries, options.expected);
  if (const auto outcome = outcome_of(arguments)) options.expected.push_back(*outcome);
  for (const Desire& desire : desires_of(arguments.search)) options.expected.push_back(desire.name);
  for (const Replicates& outcome : replicates_of(arguments)) {
    std::erase(options.expected, outcome.name);
    engine::add_once(options.expected, outcome.columns);
  }
  if (arguments.standard_error) options.expected.push_back(*arguments.standard_error);
  if (arguments.time && *arguments.time != "(row)") options.expected.push_back(*arguments.time);
  if (arguments.group && arguments.group != arguments.time)
    options.as_labels.push_back(*arguments.group);
  for (const auto& [name, path] : descriptor_files(arguments)) options.as_labels.push_back(name);
  options.may_be_empty = arguments.command == Command::suggest;
  options.marks = arguments.failed;
  if (const auto other = text_of(arguments.search, "--trade-off"))
    options.expected.push_back(to_trade_off(*other).outcome);
  TableFile file = read_all(arguments.tables, options, arguments.in_memory);
  for (const Replicates& outcome : replicates_of(arguments)) check_units(file, outcome);
  return file;
}

Problem problem_of(const Arguments& arguments, const Table& table) {
  Names columns(table.columns().size());
  std::ranges::transform(table.columns(), columns.begin(), &Column::name);
  std::vector<ColumnScale> scales;
  for (const auto& [name, word] : to_pairs("--scale", arguments.scales, columns))
    scales.push_back({name, static_cast<ScaleKind>(to_choice("--scale", "linear|log", word))});
  Names categorical = to_names(arguments.categorical, columns);
  for (const auto& [name, path] : descriptor_files(arguments)) {
    if (std::ranges::count(to_names(arguments.design, columns), name) +
            std::ranges::count(to_names(arguments.context, columns), name) >
        0)
      categorical.push_back(name);
  }
  return {.design = to_names(arguments.design, columns),
          .context = to_names(arguments.context, columns),
          .outcome = outcome_of(arguments).value_or(""),
          .goal = goal_of(arguments),
          .categorical = std::move(categorical),
          .other_outcomes = to_names(arguments.other_outcomes, columns),
          .scales = std::move(scales),
          .ranges = arguments.ranges,
          .standard_error = arguments.standard_error.value_or(""),
          .group = arguments.group.value_or(""),
          .time = arguments.time.value_or(""),
          .failed = arguments.failed,
          .replicates = replicates_of(arguments)};
}

Table read_designs(const Arguments& arguments, const Problem& model) {
  return read_all(arguments.tables, for_model(arguments.read, model), arguments.in_memory).table;
}

TableReader side_reader(const Arguments& arguments, const Problem& model, Names& warnings) {
  ReadOptions options = for_model(arguments.read, model);
  options.expected.push_back(text_of(arguments.search, "--weights").value_or("weight"));
  if (!arguments.tables.empty()) options = for_side_file(options);
  options.may_be_empty = arguments.command == Command::suggest;
  return [options, &arguments, &warnings](const std::string& path) {
    Table table = read_all({path}, options, arguments.in_memory).table;
    for (const Column& column : table.columns()) {
      if (std::ranges::count(options.expected, column.name) == 0) continue;
      for (const std::string& warning : column.warnings) {
        std::string named = fmt::format("{}: {}", path, warning);
        if (std::ranges::count(warnings, named) == 0) warnings.push_back(std::move(named));
      }
    }
    return table;
  };
}

void check_outputs(const Arguments& arguments) {
  std::vector<std::pair<std::string, std::string_view>> taken;
  taken.reserve(arguments.tables.size());
  for (const std::string& table : arguments.tables) taken.emplace_back(table, "table");
  if (arguments.model) taken.emplace_back(*arguments.model, "model");
  if (arguments.pending) taken.emplace_back(*arguments.pending, "pending runs");
  for (const auto& [name, path] : descriptor_files(arguments))
    taken.emplace_back(path, "descriptors");
  engine::for_search_options([&](auto /*member*/, const engine::Option& option) {
    const auto path = text_of(arguments.search, option.flag);
    if (path && option.value == "FILE") taken.emplace_back(*path, option.flag.substr(2));
  });
  for (const auto& [output, flag, role] :
       {std::tuple(&arguments.save, "--save", "saved model"),
        std::tuple(&arguments.report, "--report", "report"),
        std::tuple(&arguments.out, "--out", "sheet"),
        std::tuple(&arguments.checkpoint, "--checkpoint", "checkpoint")}) {
    if (!*output) continue;
    const std::string path = output->value_or("");
    for (const auto& [other, its_role] : taken) {
      if (same_file(system::path_of(path), system::path_of(other)))
        usage_error(fmt::format("{} {} would overwrite the {}", flag, path, its_role));
    }
    check_writable(system::path_of(path));
    taken.emplace_back(path, role);
  }
}

}  // namespace sobbo::tools

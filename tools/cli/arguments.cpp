#include "tools/cli/arguments.hpp"

#include <fmt/format.h>

#include "sobbo/sobbo.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/flags.hpp"

namespace sobbo::tools {
namespace {

constexpr const char* command_words = "optimize, suggest, predict, inspect or devices";

constexpr const char* main_help = R"(Example:
  sobbo optimize runs.csv --design speed,feed --context wear,humidity --minimize roughness

Finds the design that is best on average from a table of past experiments.
`sobbo COMMAND --help` lists a command's main flags, and `--help-all` every one.
)";

constexpr const char* optimize_help = R"(Example:
  sobbo optimize runs.csv --design speed,feed --context wear --minimize roughness --save lathe.sobbo
  sobbo optimize --model lathe.sobbo --bound 'speed=200..300' --step feed=0.01 --fix wear=0.3
)";

constexpr const char* suggest_help = R"(Example:
  sobbo suggest runs.csv --design ligand,base,temp --maximize yield --count 8 --out next.csv
  sobbo suggest --design ligand,temp --maximize yield --levels ligand=L1,L2,L3 --bound temp=20..80
)";

/// What `--help` lists of a command that has many flags.
const std::map<std::string, Names, std::less<>>& first_flags() {
  static const std::map<std::string, Names, std::less<>> flags = {
      {"optimize",
       {"--design", "--context", "--minimize", "--maximize", "--categorical", "--bound", "--step",
        "--subject-to", "--group", "--time", "--report", "--json"}},
      {"suggest",
       {"--design", "--context", "--minimize", "--maximize", "--count", "--out", "--pending",
        "--levels", "--bound", "--step", "--subject-to", "--candidates"}}};
  return flags;
}

/// Puts a command's examples before its help, and keeps its rarer flags for `--help-all`.
class CommandHelp final : public CLI::Formatter {
 public:
  explicit CommandHelp(std::string example) : example_(std::move(example)) { column_width(34); }

  std::string make_description(const CLI::App* app) const override {
    return example_ + "\n" + CLI::Formatter::make_description(app);
  }

  // NOLINTNEXTLINE(performance-unnecessary-value-param): CLI11 fixes this signature
  std::string make_help(const CLI::App* app, std::string name,
                        CLI::AppFormatMode mode) const override {
    const auto first = first_flags().find(app->get_name());
    if (mode != CLI::AppFormatMode::Normal || first == first_flags().end())
      return CLI::Formatter::make_help(app, name, mode);
    std::vector<const CLI::Option*> options;
    for (const std::string& flag : first->second) options.push_back(app->get_option(flag));
    return fmt::format("{}{}{}{}\n`sobbo {} --help-all` lists every flag.\n", make_description(app),
                       make_usage(app, name), make_positionals(app),
                       make_group("The flags to start with", false, options), app->get_name());
  }

 private:
  std::string example_;
};

void add_run_flags(CLI::App& command, Run& run, AllKeywords& keywords) {
  Flags flags(command, "Running", &keywords.running);
  flags.value("--threads", "N", "Default: all usable cores. The answer does not depend on it",
              run.threads);
  flags.value("--device", "auto|cpu|cuda", "Default: auto, a GPU where it should be faster",
              run.device);
  flags.value("--route", "auto|fp32|tensor|cublas",
              "The GPU's kernels. Default: auto, by the network's shape", run.route);
}

void add_reading_flags(CLI::App& command, ReadOptions& read, AllKeywords& keywords) {
  Flags flags(command, "Reading, where the file leaves doubt", &keywords.reading);
  flags.value("--sheet", "NAME|N", "Of a workbook", read.sheet, "str | int");
  flags.value("--encoding", "NAME", "Such as windows-1250", read.encoding);
  flags.text("--separator", "C|tab|space", "Between the cells", "str",
             [&read](const std::string& text) { read.separator = to_separator(text); });
  flags.value("--header-line", "N", "The line that names the columns", read.header_line);
  flags
      .toggle("--no-header", "There is none: the columns are '(column 1)' and so on",
              read.no_header)
      ->excludes("--header-line");
  flags.value("--last-line", "N", "The line of the last row", read.last_line);
  flags.unless_automatic("--decimal", "point|comma", "The mark before the decimals", read.decimal);
  flags.unless_automatic("--dates", "day-first|month-first", "How to read 01/02/2024", read.dates);
  flags.unless_automatic("--letter-case", "keep|ignore",
                         "In labels. Default: ignored, but not as in Co and CO", read.letter_case);
  flags.repeated("--missing", "WORD", "A word or number that also marks a missing cell",
                 read.missing, "str | float | Sequence[str | float]");
}

Flags add_column_flags(CLI::App& command, Arguments& arguments, AllKeywords& keywords) {
  Flags columns(command, "Columns", &keywords.roles);
  columns.names("--design", "What you can set", arguments.design);
  columns.names("--context", "What you cannot; the answer is best on average over these",
                arguments.context);
  CLI::Option* const minimize =
      columns.value("--minimize", "Y", "The outcome, or a formula of columns, if less is better",
                    arguments.minimize);
  columns.value("--maximize", "Y", "The same, if more is better", arguments.maximize)
      ->excludes(minimize);
  columns.names("--categorical", "Numbers that are labels. Text is categorical by itself",
                arguments.categorical);
  columns.repeated("--replicates", "'Y=A,B,C'",
                   "Columns that are replicates of one outcome, called Y", arguments.replicates,
                   "Mapping[str, Sequence[str]]");
  return columns;
}

void add_fit_flags(CLI::App& command, Options& options, CLI::Option* model, AllKeywords& keywords) {
  engine::for_fit_options(options, [&]<class Value>(Value& value, const engine::Option& option) {
    Flags flags(command, option.heading, &keywords.fitting);
    if constexpr (std::is_same_v<Value, bool>) {
      flags.toggle(std::string(option.flag), option.help, value)->excludes(model);
    } else {
      flags.value(std::string(option.flag), option.value, option.help, value)->excludes(model);
    }
  });
}

void add_search_flags(CLI::App& command, SearchFlags& search, bool answers, AllKeywords& keywords) {
  engine::for_search_options([&]<class Value>(Value Search::* /*member*/,
                                              const engine::Option& option) {
    if (option.heading.empty()) return;
    if (!answers && (option.heading == engine::answers_heading || option.flag == "--caution"))
      return;
    Flags flags(command, option.heading, &keywords.searching);
    CLI::Option* const added = flags.text(
        std::string(option.flag), option.value, option.help, python_type<Value>(option.value),
        [&search, flag = option.flag](const std::string& text) { add_text(search, flag, text); });
    constexpr bool repeats = requires(Value list) { list.emplace_back(); };
    if (repeats || option.value == engine::outcome_value) added->take_all();
  });
  Flags(command, "Search", &keywords.searching)
      .toggle("--reset", "Drop the search that was saved with the model", search.reset);
}

void add_batch_flags(CLI::App& command, Arguments& arguments, AllKeywords& keywords) {
  Flags flags(command, "The batch", &keywords.batching);
  flags.value("--count", "N", "Runs to suggest. Default: 8", arguments.count);
  flags.value("--out", "FILE", "Write them as a sheet to fill in, as text or xlsx", arguments.out,
              "Path");
  flags.value("--pending", "FILE", "Runs that are under way", arguments.pending, "Data");
  flags.repeated("--levels", "'A=x,y,z'", "The values that a column may take, untried ones too",
                 arguments.levels, "Mapping[str, Sequence[float | str]]");
  flags.repeated("--choose", "A,B|none",
                 "The contexts that you can set for a trial. Default: those with a few levels",
                 arguments.choose, "Names");
}

/// `answers` is false for `suggest`, which gives no best design.
void add_model_flags(CLI::App& command, Arguments& arguments, bool answers, AllKeywords& keywords) {
  Flags files(command, "Files");
  CLI::Option* const model =
      files.value("--model", "FILE", "Ask a saved model, without refitting", arguments.model);
  Flags outputs(command, "Files", &keywords.fitting);
  outputs.value("--save", "FILE", "Save the fitted model", arguments.save, "Path");
  outputs.value("--checkpoint", "FILE", "Save the training as it goes, and resume from there",
                arguments.checkpoint, "Path");
  outputs.exclude(model);
  if (answers) {
    files.value("--report", "FILE.html", "Write the answer and its plots as one page",
                arguments.report);
  }
  files.files("table", "Past runs, as text or xlsx; - is standard input", arguments.tables)
      ->excludes(model);

  add_column_flags(command, arguments, keywords).exclude(model);
  Flags columns(command, "Columns", &keywords.fitting);
  columns.names("--other-outcomes", "More outcomes to model, for limits to come",
                arguments.other_outcomes);
  columns.repeated("--scale", "'A=log'",
                   "Model a number or an outcome on a log or a linear scale. Default: by fit",
                   arguments.scales, "Mapping[str, " + python_literal("linear|log") + "]");
  columns
      .text("--range", "'Y=0..100'",
            "The values that an outcome can take. Either end may be left out",
            "Mapping[str, tuple[float | None, float | None]]",
            [&arguments](const std::string& text) { arguments.ranges.push_back(to_range(text)); })
      ->take_all();
  columns.value("--standard-error", "S", "The column with each row's standard error of the outcome",
                arguments.standard_error);
  columns.value("--group", "G", "Rows with one value here share an error, as in a batch",
                arguments.group);
  columns.value("--time", "T", "When each run was made, or '(row)'. The process may drift",
                arguments.time);
  columns.repeated("--failed", "VALUE|blank", "An outcome that marks a failed run, to be avoided",
                   arguments.failed, "str | float | Sequence[str | float]");
  columns.repeated("--descriptors", "'A=FILE'",
                   "Numbers that describe a category's levels, untried ones too",
                   arguments.descriptors, "Mapping[str, Data]");
  columns.toggle("--keep-missing", "Keep rows with a missing category or context",
                 arguments.options.keep_missing);
  columns.exclude(model);

  add_search_flags(command, arguments.search, answers, keywords);
  add_reading_flags(command, arguments.read, keywords);
  add_fit_flags(command, arguments.options, model, keywords);
  add_run_flags(command, arguments.options.run, keywords);
}

AllKeywords add_commands(CLI::App& app, Arguments& arguments) {
  AllKeywords keywords;
  const auto add = [&](Command kind, const char* word, const char* summary,
                       const char* example) -> CLI::App& {
    CLI::App& command = *app.add_subcommand(word, summary);
    command.formatter(std::make_shared<CommandHelp>(example));
    command.add_flag("--json", arguments.json, "Print JSON");
    command.callback([&arguments, kind] { arguments.command = kind; });
    return command;
  };
  add_model_flags(add(Command::optimize, "optimize", "Find the best design", optimize_help),
                  arguments, true, keywords);

  CLI::App& suggest =
      add(Command::suggest, "suggest", "Choose the runs to make next", suggest_help);
  add_batch_flags(suggest, arguments, keywords);
  add_model_flags(suggest, arguments, false, keywords);

  CLI::App& predict = add(Command::predict, "predict",
                          "The mean outcome, its gradient and one new run at given designs",
                          "Example:\n  sobbo predict lathe.sobbo designs.csv\n");
  Flags files(predict, "Files");
  files.value("model", "FILE", "Saved by `sobbo optimize --save`", arguments.model)->required();
  files
      .files("designs", "The model's design columns and, for one new run, its context columns",
             arguments.tables)
      ->required();
  add_reading_flags(predict, arguments.read, keywords);
  add_run_flags(predict, arguments.options.run, keywords);

  CLI::App& inspect = add(Command::inspect, "inspect", "Show how a table is read, column by column",
                          "Example:\n  sobbo inspect runs.csv\n");
  Flags(inspect, "Files")
      .files("table", "Text or xlsx; - is standard input", arguments.tables)
      ->required();
  add_column_flags(inspect, arguments, keywords);
  add_reading_flags(inspect, arguments.read, keywords);

  add(Command::devices, "devices", "List the back ends and instruction sets, and test them",
      "Example:\n  sobbo devices\n");
  return keywords;
}

std::string for_shell(const std::string& word) {
  const auto plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           std::string_view("-_.,/:=+@%").find(letter) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace

AllKeywords declare(CLI::App& app, Arguments& arguments) {
  app.name("sobbo");
  app.description(main_help);
  app.set_version_flag("--version", fmt::format("sobbo {}", version()));
  app.set_help_all_flag("--help-all", "Print every flag");
  app.require_subcommand(0, 1);
  return add_commands(app, arguments);
}

std::variant<Arguments, std::string> parse_arguments(const std::vector<std::string>& words) {
  Arguments arguments;
  CLI::App app;
  declare(app, arguments);
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0 && app.get_subcommands().empty()) {
      usage_error(fmt::format("'{}' is not a command: use {}", words[0], command_words));
    }
    if (error.get_exit_code() != 0) usage_error(fmt::format("{}. See --help", error.what()));
    std::ostringstream text;
    app.exit(error, text);
    return text.str();
  }
  if (app.get_subcommands().empty()) {
    print_note(app.help());
    usage_error(fmt::format("name a command: {}", command_words));
  }
  arguments.line = "sobbo";
  for (const std::string& word : words) arguments.line += " " + for_shell(word);
  return arguments;
}

}  // namespace sobbo::tools

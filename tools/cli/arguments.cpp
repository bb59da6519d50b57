#include "tools/cli/arguments.hpp"

#include <fmt/format.h>

#include "sobbo/sobbo.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/flags.hpp"

namespace sobbo::tools {
namespace {

constexpr const char* command_words = "optimize, predict, inspect or devices";

constexpr const char* main_help = R"(Example:
  sobbo optimize runs.csv --design speed,feed --context wear,humidity --minimize roughness

Finds the design that is best on average from a table of past experiments.
`sobbo COMMAND --help` lists a command's flags.
)";

constexpr const char* optimize_help = R"(Example:
  sobbo optimize runs.csv --design speed,feed --context wear --minimize roughness --save lathe.sobbo
  sobbo optimize --model lathe.sobbo --bound 'speed=200..300' --step feed=0.01 --fix wear=0.3
)";

/// Puts a command's examples before its help.
class ExampleFirst final : public CLI::Formatter {
 public:
  explicit ExampleFirst(std::string example) : example_(std::move(example)) { column_width(34); }

  std::string make_description(const CLI::App* app) const override {
    return example_ + "\n" + CLI::Formatter::make_description(app);
  }

 private:
  std::string example_;
};

void add_run_flags(CLI::App& command, Run& run) {
  Flags flags(command, "Running");
  flags.number<std::size_t>(
      "--threads", "Default: all usable cores. The answer does not depend on it", run.threads);
  flags.choice<Device>("--device",
                       {{"auto", Device::automatic}, {"cpu", Device::cpu}, {"cuda", Device::cuda}},
                       "Default: auto, a GPU if there is one that works", run.device);
  flags.choice<Route>("--route",
                      {{"auto", Route::automatic},
                       {"fp32", Route::fp32},
                       {"tensor", Route::tensor},
                       {"cublas", Route::cublas}},
                      "The GPU's kernels. Default: auto, by the network's shape", run.route);
}

void add_reading_flags(CLI::App& command, ReadOptions& read) {
  Flags flags(command, "Reading, where the file leaves doubt");
  flags.text("--sheet", "NAME|N", "Of a workbook",
             [&read](const std::string& text) { read.sheet = text; });
  flags.text("--encoding", "NAME", "Such as windows-1250",
             [&read](const std::string& text) { read.encoding = text; });
  flags.text("--separator", "C|tab|space", "Between the cells",
             [&read](const std::string& text) { read.separator = to_separator(text); });
  flags.number<std::size_t>("--header-line", "The line that names the columns", read.header_line);
  flags.number<std::size_t>("--last-line", "The line of the last row", read.last_line);
  flags.choice<Decimal>("--decimal", {{"point", Decimal::point}, {"comma", Decimal::comma}},
                        "The mark before the decimals", read.decimal);
  flags.choice<DateOrder>(
      "--dates", {{"day-first", DateOrder::day_first}, {"month-first", DateOrder::month_first}},
      "How to read 01/02/2024", read.dates);
  flags.choice<LetterCase>(
      "--letter-case", {{"keep", LetterCase::keep}, {"ignore", LetterCase::ignore}},
      "In labels. Default: ignored, but not as in Co and CO", read.letter_case);
  flags.repeated("--missing", "WORD", "A word or number that also marks a missing cell",
                 read.missing);
}

Flags add_column_flags(CLI::App& command, Arguments& arguments) {
  Flags columns(command, "Columns");
  columns.names("--design", "What you can set", arguments.design);
  columns.names("--context", "What you cannot; the answer is best on average over these",
                arguments.context);
  CLI::Option* const minimize =
      columns.text("--minimize", "Y", "The outcome, if less is better", arguments.minimize);
  columns.text("--maximize", "Y", "The outcome, if more is better", arguments.maximize)
      ->excludes(minimize);
  columns.names("--categorical", "Numbers that are labels. Text is categorical by itself",
                arguments.categorical);
  return columns;
}

void add_training_flags(CLI::App& command, Options& options, CLI::Option* model) {
  using std::size_t;
  Training& training = options.training;
  Flags flags(command, "Training");
  const auto named = [](Method method) { return std::pair(std::string(name(method)), method); };
  flags.choice<Method>(
      "--method",
      {named(Method::automatic), named(Method::dgi), named(Method::etd), named(Method::gp)},
      "Default: auto, all three, weighed by how they predict held-out rows", options.method);
  flags.toggle("--keep-outliers", "Take every number as it stands, however wild",
               options.keep_outliers);
  flags.choice<Preset>("--preset", {{"standard", Preset::standard}, {"paper", Preset::paper}},
                       "paper: 3 x 500, 1000 steps, 64 paths. Other flags override it",
                       training.preset);
  flags.number<std::uint64_t>("--seed", "Default: 0", options.seed);
  flags.number<size_t>("--steps", "Default: chosen by held-out error", training.steps);
  flags.number<size_t>("--width", "Units in a hidden layer", training.width);
  flags.number<size_t>("--depth", "Hidden layers", training.depth);
  flags.choice<Activation>("--activation", {{"silu", Activation::silu}, {"relu", Activation::relu}},
                           "Default: silu", training.activation);
  flags.number<size_t>("--batch", "Rows in a step", training.batch);
  flags.number<double>("--learning-rate", "Adam's step size", training.learning_rate);
  flags.exclude(model);

  Flags dgi(command, "DGI");
  dgi.choice<Variant>("--variant",
                      {{"full", Variant::full},
                       {"naive", Variant::naive},
                       {"path1", Variant::path1},
                       {"path64", Variant::path64},
                       {"path1/bal", Variant::path1_balance}},
                      "The paper's choices of --paths and --balance", training.variant);
  dgi.number<size_t>("--pairs", "Pairs of rows in a step, up to the batch squared", training.pairs);
  dgi.number<size_t>("--paths", "Random paths for a pair; 0 for the straight one", training.paths);
  dgi.number<size_t>("--degree", "Of the paths' polynomials", training.degree);
  dgi.number<double>("--spread", "Standard deviation of their coefficients", training.spread);
  dgi.choice<Quadrature>("--quadrature",
                         {{"gauss", Quadrature::gauss}, {"left-sum", Quadrature::left_sum}},
                         "Default: gauss", training.quadrature);
  dgi.number<size_t>("--nodes", "Quadrature nodes along a path", training.nodes);
  dgi.choice<Ranking>("--ranking", {{"fast", Ranking::fast}, {"exact", Ranking::exact}},
                      "How to find a pair's worst path. Default: fast", training.ranking);
  dgi.number<double>("--balance", "Weight of the balance loss", training.balance);
  dgi.number<size_t>("--balance-pairs", "Pairs of inputs that it samples; 0 for all",
                     training.balance_pairs);
  dgi.exclude(model);
}

void add_search_flags(CLI::App& command, SearchFlags& search) {
  Flags allowed(command, "Allowed designs");
  allowed
      .text("--bound", "'A=LOW..HIGH'",
            "The range to search. Default: the region that the data covers",
            [&search](const std::string& text) { search.bounds.push_back(to_bound(text)); })
      ->take_all();
  allowed.repeated("--step", "'A=0.05'", "A is a multiple of this; 'A=1' makes it whole",
                   search.steps);
  allowed.repeated("--fix", "'A=3'", "Hold a design or a context at a value", search.fixed);
  allowed.names("--only-seen", "Keep these to the values that were tested", search.only_seen);
  allowed.text("--candidates", "FILE", "Choose among this table's rows", search.candidates);
  allowed.repeated("--subject-to", "'A + 2*B <= 10'",
                   "A linear constraint, or a limit on an outcome's mean: 'cost <= 3'",
                   search.constraints);
  allowed.number<double>("--chance", "How likely each such limit must be to hold, such as 0.9",
                         search.chance);

  Flags aim(command, "What is best");
  aim.text("--target", "'Y=5'", "Hit this value, in place of --minimize or --maximize",
           search.target);
  aim.text("--risk", "mean|cvar:0.9|worst",
           "Across contexts: the mean, that of the worst 10%, or the worst", search.risk);
  aim.text("--contexts", "FILE", "Average over this table's contexts, not the past ones",
           search.contexts);
  aim.text("--weights", "W", "The column that weighs its rows", search.weights);

  Flags more(command, "More answers");
  more.number<std::size_t>("--alternatives", "Other good designs, all distinct",
                           search.alternatives);
  more.repeated("--current", "'A=1,B=2'", "Compare with the design in use", search.current);
  more.text("--trade-off", "min:Y|max:Y", "A Pareto table against another outcome",
            [&search](const std::string& text) { search.trade_off = to_trade_off(text); });
  more.names("--adapt-to", "The best design for each value of these contexts", search.adapt_to);

  Flags how(command, "Search");
  how.number<std::size_t>("--starts", "Descents. Default: 32", search.starts);
  how.choice<Start>("--start",
                    {{"both", Start::both}, {"random", Start::random}, {"greedy", Start::greedy}},
                    "From random tested designs, or the best observed", search.start);
  how.number<double>("--caution", "Scales the pull toward well-tested designs. Default: 1",
                     search.caution);
  how.toggle("--reset", "Drop the search that was saved with the model", search.reset);
}

void add_optimize_flags(CLI::App& command, Arguments& arguments) {
  Flags files(command, "Files");
  CLI::Option* const model =
      files.text("--model", "FILE", "Ask a saved model, without refitting", arguments.model);
  files.text("--save", "FILE", "Save the fitted model", arguments.save)->excludes(model);
  files
      .text("--checkpoint", "FILE", "Save the training as it goes, and resume from there",
            arguments.checkpoint)
      ->excludes(model);
  files.text("--report", "FILE.html", "Write the answer and its plots as one page",
             arguments.report);
  files.files("table", "Past runs, as text or xlsx; - is standard input", arguments.tables)
      ->excludes(model);

  Flags columns = add_column_flags(command, arguments);
  columns.names("--other-outcomes", "More outcomes to model, for limits to come",
                arguments.other_outcomes);
  columns.toggle("--keep-missing", "Keep rows with a missing category or context",
                 arguments.options.keep_missing);
  columns.exclude(model);

  add_search_flags(command, arguments.search);
  add_reading_flags(command, arguments.read);
  add_training_flags(command, arguments.options, model);
  add_run_flags(command, arguments.options.run);
}

void add_commands(CLI::App& app, Arguments& arguments) {
  const auto add = [&](Command kind, const char* word, const char* summary,
                       const char* example) -> CLI::App& {
    CLI::App& command = *app.add_subcommand(word, summary);
    command.formatter(std::make_shared<ExampleFirst>(example));
    command.add_flag("--json", arguments.json, "Print JSON");
    command.callback([&arguments, kind] { arguments.command = kind; });
    return command;
  };
  add_optimize_flags(add(Command::optimize, "optimize", "Find the best design", optimize_help),
                     arguments);

  CLI::App& predict = add(Command::predict, "predict",
                          "The mean outcome, its gradient and one new run at given designs",
                          "Example:\n  sobbo predict lathe.sobbo designs.csv\n");
  Flags files(predict, "Files");
  files.text("model", "FILE", "Saved by `sobbo optimize --save`", arguments.model)->required();
  files
      .files("designs", "The model's design columns and, for one new run, its context columns",
             arguments.tables)
      ->required();
  add_reading_flags(predict, arguments.read);
  add_run_flags(predict, arguments.options.run);

  CLI::App& inspect = add(Command::inspect, "inspect", "Show how a table is read, column by column",
                          "Example:\n  sobbo inspect runs.csv\n");
  Flags(inspect, "Files")
      .files("table", "Text or xlsx; - is standard input", arguments.tables)
      ->required();
  add_column_flags(inspect, arguments);
  add_reading_flags(inspect, arguments.read);

  add(Command::devices, "devices", "List the back ends and instruction sets, and test them",
      "Example:\n  sobbo devices\n");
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

void declare(CLI::App& app, Arguments& arguments) {
  app.name("sobbo");
  app.description(main_help);
  app.set_version_flag("--version", fmt::format("sobbo {}", version()));
  app.require_subcommand(0, 1);
  add_commands(app, arguments);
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

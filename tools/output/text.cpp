#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tools/output/layout.hpp"
#include "tools/output/outcomes.hpp"
#include "tools/output/output.hpp"
#include "tools/output/printable.hpp"

namespace sobbo::tools {
namespace {

std::string details(const ColumnFacts& facts) {
  constexpr size_t most_characters = 60;
  if (facts.kind == "number") {
    std::string text = fmt::format("{}..{}", facts.low, facts.high);
    if (!facts.form.empty()) text += " (" + facts.form + ")";
    if (facts.placeholders.empty()) return text;
    return fmt::format("{}; {} is taken for a placeholder", text,
                       fmt::join(facts.placeholders, " or "));
  }
  if (facts.levels.empty()) return facts.problem;
  std::string text =
      fmt::format("{} level{}:", facts.levels.size(), facts.levels.size() == 1 ? "" : "s");
  for (const std::string& level : facts.levels) {
    text += &level == facts.levels.data() ? " " : ", ";
    if (text.size() + level.size() > most_characters) return text + "...";
    text += level;
  }
  return text;
}

std::string form_of(const TableFile& file) {
  if (!file.sheet.empty()) return fmt::format("xlsx, sheet '{}'", file.sheet);
  switch (file.separator) {
    case '\n': return file.encoding;
    case '\t': return file.encoding + ", separated by tabs";
    case ' ': return file.encoding + ", separated by spaces";
    default: return fmt::format("{}, separated by '{}'", file.encoding, file.separator);
  }
}

std::string source(const TableFile& file) {
  if (file.encoding.empty() && file.sheet.empty()) return "given in memory";
  if (file.header_line == 0) return form_of(file) + ", with no header";
  return fmt::format("{}, header on line {}", form_of(file), file.header_line);
}

}  // namespace

std::string to_text(const Result& result, const Problem& problem, const Search& search,
                    const std::vector<Term>& effects) {
  const auto plain = [](const Passage& passage) {
    return passage.before + aligned(passage.table, "  ") + passage.after;
  };
  Wording words = word(result, problem, search);
  std::string text = plain(words.design) + words.figures +
                     (result.desirability ? aligned(words.outcomes, "  ") : words.other_outcomes) +
                     words.limits + words.advice;
  if (!effects.empty())
    words.comparisons.push_back(effects_table(effects, outcome_names(result, problem)));
  for (const Passage& passage : words.comparisons) text.append("\n").append(plain(passage));
  return text + (words.comparisons.empty() ? "" : "\n") + plain(words.origin);
}

Passage describe(const TableFile& file, const std::vector<ColumnFacts>& columns) {
  Passage passage{fmt::format("{} rows and {} columns; {}.\n", file.table.rows(),
                              file.table.columns().size(), printable(source(file))),
                  {{"column", "kind", "missing", "values"}}};
  for (const ColumnFacts& facts : columns) {
    passage.table.push_back({facts.name, std::string(facts.kind),
                             std::to_string(facts.missing.size()), details(facts)});
  }
  for (const std::string& note : file.notes) passage.after += "Note: " + printable(note) + "\n";
  return passage;
}

std::string to_text(const Predictions& predictions, const Problem& problem) {
  if (predictions.rows.empty()) return "";
  const Prediction& first = predictions.rows[0];
  const bool intervals = has_ends(first.expected);
  const auto [least, most] = std::ranges::minmax(
      predictions.rows, {}, [](const Prediction& row) { return row.expected.value; });
  double step = most.expected.value - least.expected.value;
  if (intervals) step = std::max(step, first.expected.high - first.expected.low);
  if (step == 0) step = most.expected.value / 1000;

  std::vector<Row> rows(1 + predictions.rows.size());
  const auto add = [&](const std::string& title, const auto& cell) {
    rows[0].push_back(title);
    for (size_t k = 1; k < rows.size(); ++k) rows[k].push_back(cell(predictions.rows[k - 1]));
  };
  const auto add_estimate = [&](const std::string& title, const auto& of) {
    add(title, [&](const Prediction& row) { return rounded(of(row).value, step); });
    if (intervals) add("90% interval", [&](const Prediction& row) { return ends(of(row), step); });
  };
  for (size_t i = 0; i < problem.design.size(); ++i)
    add(problem.design[i], [i](const Prediction& row) { return shown(row.design[i]); });
  add_estimate("expected " + problem.outcome, [](const Prediction& row) { return row.expected; });
  for (size_t i = 0; i < first.others.size(); ++i) {
    add("expected " + first.others[i].name,
        [i](const Prediction& row) { return with_ends(row.others[i].expected); });
  }
  if (first.chance_of_success) {
    add("succeeds",
        [](const Prediction& row) { return percent(row.chance_of_success.value_or(0)); });
  }
  for (size_t i = 0; i < problem.design.size(); ++i) {
    const auto sloped = [i](const Prediction& row) { return row.gradient[i].has_value(); };
    if (std::ranges::none_of(predictions.rows, sloped)) continue;
    add("slope in " + problem.design[i], [i](const Prediction& row) {
      const std::optional<double> slope = row.gradient[i];
      return slope ? rounded(*slope, *slope) : "";
    });
  }
  for (size_t i = 0; i < first.context.size(); ++i)
    add(problem.context[i], [i](const Prediction& row) { return shown(row.context[i]); });
  if (first.new_run)
    add_estimate("one run there",
                 [](const Prediction& row) { return row.new_run.value_or(Estimate{}); });
  return aligned(std::move(rows));
}

std::string to_text(const TableFile& file, const Inspection& inspection) {
  const Table& table = file.table;
  const auto [heading, rows, notes] = describe(file, inspection.columns);
  std::vector<Row> gaps;
  for (const ColumnFacts& facts : inspection.columns) {
    if (facts.used && !facts.missing.empty())
      gaps.push_back({facts.name, table.where(facts.missing)});
  }
  std::string text = heading + "\n" + aligned(rows);
  if (!gaps.empty()) {
    text += fmt::format("\nA fit that uses these columns leaves out {} of the rows:\n{}",
                        table.rows() - inspection.complete_rows, aligned(std::move(gaps), "  "));
  }
  if (!file.notes.empty() || !inspection.warnings.empty()) text += '\n';
  text += notes;
  for (const std::string& warning : inspection.warnings)
    text += "Warning: " + printable(warning) + "\n";
  return text;
}

std::string to_text(const std::vector<DeviceReport>& reports,
                    const std::vector<std::string>& missing) {
  std::vector<Row> rows = {{"device", "instructions", "threads", "self-test"}};
  for (const DeviceReport& report : reports) {
    const bool card = !report.route.empty();
    rows.push_back({card ? fmt::format("{} ({})", report.device, report.card) : report.device,
                    card ? report.instruction_set + " " + report.route : report.instruction_set,
                    card ? "" : std::to_string(report.threads),
                    report.failed_kernels.empty()
                        ? "passed"
                        : fmt::format("FAILED: {}", fmt::join(report.failed_kernels, "; ")),
                    rows.size() == 1 ? "(in use)" : ""});
  }
  std::string text = aligned(std::move(rows));
  for (const std::string& reason : missing) text += "Not available: " + printable(reason) + "\n";
  return text;
}

}  // namespace sobbo::tools

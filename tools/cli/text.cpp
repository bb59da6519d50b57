#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tools/cli/console.hpp"
#include "tools/cli/inspection.hpp"
#include "tools/cli/output.hpp"

namespace sobbo::cli {
namespace {

using std::size_t;
using Row = std::vector<std::string>;

/// Rows of users' text in aligned columns.
std::string aligned(std::vector<Row> rows, std::string_view indent = "") {
  const auto characters = [](const std::string& text) {
    return static_cast<size_t>(
        std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xc0U) != 0x80U; }));
  };
  std::vector<size_t> widths;
  for (Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t col = 0; col < row.size(); ++col) {
      row[col] = printable(row[col]);
      widths[col] = std::max(widths[col], characters(row[col]));
    }
  }
  std::string text;
  for (const Row& row : rows) {
    text += indent;
    for (size_t col = 0; col < row.size(); ++col)
      text.append(row[col]).append(widths[col] + 2 - characters(row[col]), ' ');
    text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
  }
  return text;
}

/// `value` with enough digits to show three of `step`, and with no exponent in the everyday range.
std::string rounded(double value, double step) {
  const auto power = [](double number) {
    return number == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(number))));
  };
  const int digits = std::clamp(power(value) - power(step) + 3, 3, 15);
  const bool everyday = power(value) >= digits && power(value) < 12;
  return everyday ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value, digits);
}

std::string shown(const Setting& setting) {
  return std::visit([](const auto& value) { return fmt::format("{}", value); }, setting.value);
}

const char* words(Edge edge) {
  switch (edge) {
    case Edge::lower_bound: return "at its lower bound";
    case Edge::upper_bound: return "at its upper bound";
    case Edge::lowest_tested: return "at its bound: the lowest value tested";
    case Edge::highest_tested: return "at its bound: the highest value tested";
    case Edge::tested_region: return "at its bound: the edge of the tested region";
    default: return "";
  }
}

std::string origin(const Summary& summary) {
  const Fit& fit = *std::ranges::max_element(summary.fits, {}, &Fit::weight);
  std::string text = fmt::format("Fitted to {} rows with {}", summary.rows_used, name(fit.method));
  if (fit.held_out_error) {
    text += fmt::format(", which missed held-out runs by about {}",
                        rounded(*fit.held_out_error, *fit.held_out_error));
  }
  return text + ".\n";
}

std::string details(const ColumnFacts& facts) {
  constexpr size_t most_characters = 60;
  if (facts.kind == "number") return fmt::format("{}..{}", facts.low, facts.high);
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

}  // namespace

std::string to_text(const Result& result, const Problem& problem) {
  std::vector<Row> rows;
  rows.reserve(result.design.size());
  for (const Setting& setting : result.design)
    rows.push_back({setting.name, shown(setting), words(setting.edge)});
  const double gain = result.gain.value;
  const bool lower = (gain >= 0) == (problem.goal == Goal::minimize);
  const std::string over = problem.context.empty() ? ""
                                                   : fmt::format(", on average over {}",
                                                                 fmt::join(problem.context, ", "));
  return fmt::format(
      "Best design:\n{}Expected {}: {}{}.\nThat is {} {} ({}) than the average past run, {}.\n{}",
      aligned(rows, "  "), printable(problem.outcome), rounded(result.expected.value, gain),
      printable(over), rounded(std::abs(gain), gain), lower ? "lower" : "higher",
      gain >= 0 ? "better" : "worse", rounded(result.summary.average_outcome, gain),
      origin(result.summary));
}

std::string to_text(const Predictions& predictions, const Problem& problem) {
  if (predictions.rows.empty()) return "";
  const auto [least, most] = std::ranges::minmax(
      predictions.rows, {}, [](const Prediction& row) { return row.expected.value; });
  const double step = most.expected.value > least.expected.value
                          ? most.expected.value - least.expected.value
                          : most.expected.value / 1000;
  std::vector<Row> rows = {problem.design};
  rows[0].push_back("expected " + problem.outcome);
  for (size_t i = 0; i < problem.design.size(); ++i) {
    if (predictions.rows[0].gradient[i]) rows[0].push_back("slope in " + problem.design[i]);
  }
  for (const Prediction& prediction : predictions.rows) {
    Row& row = rows.emplace_back();
    for (const Setting& setting : prediction.design) row.push_back(shown(setting));
    row.push_back(rounded(prediction.expected.value, step));
    for (const auto slope : prediction.gradient) {
      if (slope) row.push_back(rounded(*slope, *slope));
    }
  }
  return aligned(std::move(rows));
}

std::string to_text(const TableFile& file) {
  std::vector<Row> rows = {{"column", "kind", "missing", "values"}};
  for (const ColumnFacts& facts : inspect(file.table)) {
    rows.push_back(
        {facts.name, std::string(facts.kind), std::to_string(facts.missing), details(facts)});
  }
  const std::string separator =
      file.separator == '\t' ? "tabs" : fmt::format("'{}'", file.separator);
  return fmt::format("{} rows and {} columns; {}, separated by {}, header on line {}.\n\n{}",
                     file.table.rows(), file.table.columns().size(), file.encoding, separator,
                     file.header_line, aligned(std::move(rows)));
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

}  // namespace sobbo::cli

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

bool has_ends(const Estimate& estimate) { return std::isfinite(estimate.low); }

std::string ends(const Estimate& estimate, double step) {
  return fmt::format("{} to {}", rounded(estimate.low, step), rounded(estimate.high, step));
}

std::string interval(const Estimate& estimate, double step) {
  return has_ends(estimate) ? fmt::format(" (90% interval {})", ends(estimate, step)) : "";
}

std::string settings(const Result& result) {
  constexpr size_t most_levels = 4;
  std::vector<Row> rows = {{"setting", "best", "about as good", "importance"}};
  for (size_t i = 0; i < result.design.size(); ++i) {
    const Latitude& latitude = result.latitudes[i];
    Row levels = latitude.levels;
    if (levels.size() > most_levels + 1) {
      levels.resize(most_levels);
      levels.push_back(fmt::format("{} more", latitude.levels.size() - most_levels));
    }
    if (levels.empty() && latitude.low == latitude.high && latitude.effect == 0) {
      rows.push_back({result.design[i].name, shown(result.design[i]), "(fixed)"});
      continue;
    }
    rows.push_back({result.design[i].name, shown(result.design[i]),
                    levels.empty() ? fmt::format("{} to {}", latitude.low, latitude.high)
                                   : fmt::format("{}", fmt::join(levels, ", ")),
                    fmt::format("{:.0f}%", 100 * latitude.importance),
                    words(result.design[i].edge)});
  }
  return aligned(std::move(rows), "  ");
}

std::string origin(const Summary& summary) {
  const auto error = [](const std::optional<double>& size) {
    return size ? rounded(*size, *size) : "";
  };
  const bool blend = summary.fits.size() > 1;
  std::string text = fmt::format("Fitted to {} rows with {}", summary.rows_used,
                                 blend ? "the blend below" : name(summary.fits[0].method));
  if (summary.held_out_error) {
    text += ", which missed held-out runs by about " + error(summary.held_out_error);
    if (summary.baseline_error)
      text += "; a guess of the mean missed by " + error(summary.baseline_error);
  }
  text += ".\n";
  if (!blend) return text;
  std::vector<Row> rows = {{"method", "missed by", "weight"}};
  for (const Fit& fit : summary.fits) {
    rows.push_back({std::string(name(fit.method)), error(fit.held_out_error),
                    fmt::format("{:.0f}%", 100 * fit.weight)});
  }
  return text + aligned(std::move(rows), "  ");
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
  const Estimate& gain = result.gain;
  const double step = std::max(std::abs(gain.value), has_ends(gain) ? gain.high - gain.low : 0);
  const std::string over = problem.context.empty() ? ""
                                                   : fmt::format(", on average over {}",
                                                                 fmt::join(problem.context, ", "));
  return fmt::format(
      "Best design:\n{}Expected {}: {}{}{}.\nGain: {}{} {} than the average past run, {}.\n{}{}",
      settings(result), printable(problem.outcome), rounded(result.expected.value, step),
      interval(result.expected, step), printable(over), rounded(gain.value, step),
      interval(gain, step), problem.goal == Goal::minimize ? "lower" : "higher",
      rounded(result.summary.average_outcome, step),
      has_ends(gain) && gain.low <= 0
          ? "The table does not show that this design beats that average.\n"
          : "",
      origin(result.summary));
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
  for (size_t i = 0; i < problem.design.size(); ++i) {
    if (!first.gradient[i]) continue;
    add("slope in " + problem.design[i], [i](const Prediction& row) {
      const double slope = row.gradient[i].value_or(0);
      return rounded(slope, slope);
    });
  }
  for (size_t i = 0; i < first.context.size(); ++i)
    add(problem.context[i], [i](const Prediction& row) { return shown(row.context[i]); });
  if (first.new_run)
    add_estimate("one run there",
                 [](const Prediction& row) { return row.new_run.value_or(Estimate{}); });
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

#include "tools/output/wording.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "tools/output/outcomes.hpp"
#include "tools/output/printable.hpp"

namespace sobbo::tools {

std::pair<std::string, std::string> risk_titles(const Search& search) {
  const std::string share = fmt::format("worst {:.6g}%", 100 * (1 - search.risk_level));
  const std::string where = search.risk == Risk::cvar ? share + " of contexts" : "worst context";
  const std::string brief = search.risk == Risk::cvar ? share : "worst";
  if (!search.target) return {"In the " + where, brief};
  const std::string miss = fmt::format("Distance from the target {}", *search.target);
  if (search.risk == Risk::mean)
    return {miss + ", as a root mean square over the contexts", "off target"};
  return {miss + " in the " + where, brief + " off target"};
}

namespace {

const char* words(const Setting& setting, const Search& search) {
  const Edge edge = setting.edge;
  if ((edge == Edge::lowest_tested || edge == Edge::highest_tested) &&
      std::ranges::count(search.steps, setting.name, &Step::name) > 0)
    return "at its bound: the last step within the tested range";
  switch (edge) {
    case Edge::lower_bound: return "at its lower bound";
    case Edge::upper_bound: return "at its upper bound";
    case Edge::lowest_tested: return "at its bound: the lowest value tested";
    case Edge::highest_tested: return "at its bound: the highest value tested";
    case Edge::tested_region: return "at its bound: the edge of the tested region";
    case Edge::constraint: return "at a constraint";
    default: return "";
  }
}

const char* held(const Setting& setting, const Search& search) {
  const bool fixed = std::ranges::count(search.fixed, setting.name, &Assignment::name) > 0;
  return fixed || search.constraints.empty() ? "(fixed)" : "(cannot move alone)";
}

std::vector<Row> settings(const Result& result, const Search& search) {
  constexpr size_t most_levels = 4;
  std::vector<Row> rows = {{"setting", "best", "about as good", "importance"}};
  for (size_t i = 0; i < result.design.size(); ++i) {
    const Latitude& latitude = result.latitudes[i];
    if (!applies(result.design[i])) {
      rows.push_back({result.design[i].name, shown(result.design[i])});
      continue;
    }
    Row levels = latitude.levels;
    if (levels.size() > most_levels + 1) {
      levels.resize(most_levels);
      levels.push_back(fmt::format("{} more", latitude.levels.size() - most_levels));
    }
    if (levels.size() <= 1 && latitude.low == latitude.high && latitude.effect == 0) {
      rows.push_back(
          {result.design[i].name, shown(result.design[i]), held(result.design[i], search)});
      continue;
    }
    if (levels.empty()) {
      const auto end = [&](double at) {
        return shown({.value = at, .date = result.design[i].date});
      };
      levels = {latitude.low < latitude.high ? end(latitude.low) + " to " + end(latitude.high)
                                             : shown(result.design[i])};
    }
    rows.push_back(
        {result.design[i].name, shown(result.design[i]), fmt::format("{}", fmt::join(levels, ", ")),
         fmt::format("{:.0f}%", 100 * latitude.importance), words(result.design[i], search)});
  }
  return rows;
}

Passage origin(const Summary& summary) {
  const auto error = [](const std::optional<double>& size) {
    return size ? rounded(*size, *size) : "";
  };
  const std::string worth =
      summary.effective_rows
          ? fmt::format(", worth about {:.0f} independent ones,", *summary.effective_rows)
          : "";
  const bool blend = summary.fits.size() > 1;
  std::string text = fmt::format("Fitted to {} rows{} with {}", summary.rows_used, worth,
                                 blend ? "the blend below" : name(summary.fits[0].method));
  if (summary.held_out_error) {
    text += ", which missed held-out runs by about " + error(summary.held_out_error);
    if (summary.baseline_error)
      text += "; a guess of the mean missed by " + error(summary.baseline_error);
  }
  text += ".\n";
  std::string assumed;
  for (const std::string& one : summary.assumptions)
    assumed += "Assumed: " + printable(one) + ".\n";
  if (!blend) return {text, {}, assumed};
  std::vector<Row> rows = {{"method", "missed by", "weight"}};
  for (const Fit& fit : summary.fits) {
    rows.push_back({std::string(name(fit.method)), error(fit.held_out_error),
                    fmt::format("{:.0f}%", 100 * fit.weight)});
  }
  return {text, rows, assumed};
}

std::string conditions(const Problem& problem, const Search& search) {
  Row varying;
  Row fixed;
  for (const std::string& name : problem.context) {
    const auto found = std::ranges::find(search.fixed, name, &Assignment::name);
    if (found == search.fixed.end()) {
      varying.push_back(name);
    } else {
      fixed.push_back(name + " = " + shown({name, found->value}));
    }
  }
  std::string text = problem.failed.empty() ? "" : ", if the run succeeds";
  if (!problem.group.empty()) text += ", for a new " + problem.group;
  if (!problem.time.empty()) text += ", as the process stood at the end";
  if (!fixed.empty()) text += fmt::format(", at {}", fmt::join(fixed, ", "));
  if (!varying.empty()) {
    text += fmt::format(", on average over {}{}{}", search.contexts ? "the given " : "",
                        fmt::join(varying, ", "),
                        search.weights.empty() ? "" : ", weighted by " + search.weights);
  }
  if (search.tolerances.empty()) return text;
  Row scattered(search.tolerances.size());
  std::ranges::transform(search.tolerances, scattered.begin(), [](const Tolerance& one) {
    return fmt::format("{} by {}", one.name, one.deviation);
  });
  return text + fmt::format(", with a scatter in {}", fmt::join(scattered, " and "));
}

std::string gain_of(const Result& result, const Problem& problem, const Search& search,
                    double step) {
  const Estimate& gain = result.gain;
  const bool doubted = result.summary.gain_in_doubt;
  const bool rises = problem.goal == Goal::maximize || result.desirability;
  const bool gains = gain.value >= 0;
  std::string way = rises == gains ? "higher" : "lower";
  if (search.target) way = gains ? "nearer" : "farther";
  std::string title = doubted ? "Apparent gain:" : "Gain:";
  if (!gains) title = "Gain: none. It is";
  const Estimate size = gains ? gain : Estimate{-gain.value, -gain.high, -gain.low};
  std::string text = fmt::format("{} {}{} {} than {}, {}.\n", title, rounded(size.value, step),
                                 interval(size, step), way,
                                 result.baseline == result.summary.average_outcome
                                     ? "the average past run"
                                     : "the average past design on the same terms",
                                 rounded(result.baseline, step));
  if (!gains) return text;
  if (doubted)
    return text + "The table does not show that gain, since its rows may depend on each other.\n";
  if (has_ends(gain) && gain.low <= 0)
    return text + "The table does not show that this design beats that average.\n";
  return text;
}

std::string spread_of(const Result& result, const Problem& problem, const Search& search) {
  if (!result.spread || result.desirability) return "";
  Row parts;
  for (size_t i = 0; i < result.design.size(); ++i) {
    if (const auto own = result.latitudes[i].spread; own && search.tolerances.size() > 1)
      parts.push_back(fmt::format("{} from {}", rounded(*own, 10 * *own), result.design[i].name));
  }
  return printable(fmt::format("The tolerances pass on a standard deviation of {} to {}{}{}.",
                               rounded(*result.spread, *result.spread), problem.outcome,
                               parts.empty() ? "" : ": by itself, ", fmt::join(parts, ", "))) +
         "\n";
}

std::string figures(const Result& result, const Problem& problem, const Search& search) {
  const Estimate& gain = result.gain;
  const Estimate& main = result.desirability ? *result.desirability : result.expected;
  const double step = std::max(std::abs(gain.value), has_ends(gain) ? gain.high - gain.low : 0);
  std::string text = fmt::format(
      "Expected {}: {}{}{}.\n", result.desirability ? "desirability" : printable(problem.outcome),
      rounded(main.value, step), interval(main, step), printable(conditions(problem, search)));
  if (result.risk) {
    text += fmt::format("{}: {}{}.\n", risk_titles(search).first, rounded(result.risk->value, step),
                        interval(*result.risk, step));
  }
  text += spread_of(result, problem, search) + gain_of(result, problem, search, step);
  if (result.chance_of_success)
    text +=
        fmt::format("The chance that a run succeeds is {}.\n", percent(*result.chance_of_success));
  return text;
}

/// A table of designs beside the recommended one. Those of `--adapt-to` gain, and the others lose.
class Comparisons {
 public:
  Comparisons(const Problem& problem, const Search& search) : problem_(problem), search_(search) {}

  [[nodiscard]] Passage losses(std::string_view title, std::span<const Comparison> designs) const {
    std::vector<Row> rows(1 + designs.size());
    for (size_t k = 0; k < designs.size(); ++k) {
      const Cells cells = cells_of(designs[k], "worse by", designs[k].loss);
      rows[0] = cells.headings;
      rows[1 + k] = cells.values;
    }
    return {fmt::format("{}:\n", title), rows};
  }

  [[nodiscard]] Passage adapted(std::span<const Adapted> all, const Estimate& gain) const {
    std::vector<Row> rows(1);
    for (const auto& [context, weight, best] : all) {
      Cells cells;
      for (const Setting& setting : context) add(cells, setting.name, shown(setting));
      add(cells, "share", fmt::format("{:.3g}%", 100 * weight));
      cells = cells_of(best, "better by",
                       {0 - best.loss.value, 0 - best.loss.high, 0 - best.loss.low}, cells);
      rows[0] = cells.headings;
      rows.push_back(cells.values);
    }
    const double step = step_for(gain);
    return {"Best design for each context:\n", rows,
            fmt::format("Adapting gains {}{} over the one design for all.\n",
                        rounded(gain.value, step), interval(gain, step))};
  }

 private:
  struct Cells {
    Row headings;
    Row values;
  };

  static void add(Cells& cells, std::string heading, std::string value) {
    cells.headings.push_back(std::move(heading));
    cells.values.push_back(std::move(value));
  }

  [[nodiscard]] Cells cells_of(const Comparison& one, const char* heading, const Estimate& gap,
                               Cells cells = {}) const {
    const auto value = [](const Estimate& estimate) {
      return rounded(estimate.value, step_for(estimate));
    };
    if (one.candidate) add(cells, "row", std::to_string(*one.candidate + 1));
    for (const Setting& setting : one.design) add(cells, setting.name, shown(setting));
    if (one.desirability) add(cells, "desirability", value(*one.desirability));
    add(cells, problem_.outcome, value(one.expected));
    if (one.spread && !one.desirability) add(cells, "spread", rounded(*one.spread, *one.spread));
    if (one.risk) add(cells, risk_titles(search_).second, value(*one.risk));
    for (const auto& [name, expected, spread] : one.others) add(cells, name, value(expected));
    for (const Limit& limit : one.limits)
      add(cells, fmt::format("{} {} {}", limit.outcome, limit.upper ? "<=" : ">=", limit.value),
          percent(limit.chance));
    if (one.specifications.size() > 1 && one.chance_of_all_limits)
      add(cells, "all limits", percent(*one.chance_of_all_limits));
    if (one.chance_of_success) add(cells, "succeeds", percent(*one.chance_of_success));
    add(cells, heading + std::string(has_ends(one.expected) ? " (90% interval)" : ""),
        with_ends(gap));
    return cells;
  }

  const Problem& problem_;
  const Search& search_;
};

std::string_view verdict(const Result& result, const Comparison& current) {
  const Estimate& current_loss = current.loss;
  if (current.chance_of_success.value_or(1) < result.chance_of_success.value_or(1) - 0.1)
    return "It fails more often than this answer, and its outcome is only that of the runs that "
           "succeed.\n";
  if (result.summary.gain_in_doubt) return "That difference is in doubt, as the gain is.\n";
  if (!has_ends(current_loss) || current_loss.low > 0) return "";
  if (current_loss.high >= 0) return "The table does not show that a change would beat it.\n";
  return "It is better than this answer. If it meets your rules, the search was held back by the "
         "tested region or by caution: see --bound and --caution.\n";
}

}  // namespace

Wording word(const Result& result, const Problem& problem, const Search& search) {
  Passage answer{result.candidate ? fmt::format("Best design, row {} of the candidates:\n",
                                                *result.candidate + 1)
                                  : "Best design:\n",
                 settings(result, search)};
  if (!search.constraints.empty())
    answer.after =
        printable(fmt::format("Subject to: {}", fmt::join(search.constraints, "; "))) + ".\n";
  if (result.candidate) answer.after += "What is about as good need not be a candidate.\n";

  std::string advice = safer_design(result);
  for (const std::string& hint : result.hints) advice += "Hint: " + printable(hint) + ".\n";

  const Comparisons tables(problem, search);
  std::vector<Passage> more;
  if (result.current) {
    more.push_back(tables.losses("The current design", {&*result.current, 1}));
    more.back().after = verdict(result, *result.current);
  }
  if (!result.alternatives.empty())
    more.push_back(tables.losses("Alternatives", result.alternatives));
  if (!result.trade_off.empty()) more.push_back(tables.losses("Trade-off", result.trade_off));
  if (result.adapting_gain) more.push_back(tables.adapted(result.adapted, *result.adapting_gain));
  return {answer,
          figures(result, problem, search),
          outcomes_table(result, problem, search),
          other_outcomes(result),
          all_limits(result),
          advice,
          more,
          origin(result.summary)};
}

}  // namespace sobbo::tools

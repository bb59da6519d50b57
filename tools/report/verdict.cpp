#include "tools/report/verdict.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace sobbo::tools {
namespace {

/// Below these chances, the limits are likely to be missed, or in doubt, or runs fail often.
constexpr double even_chance = 0.5;
constexpr double good_chance = 0.75;
constexpr double hopeless = 0.01;  ///< of an outcome's own desirability

constexpr std::string_view more_runs = "More runs are needed before a change is justified.";

std::string measure_of(const Result& result, const Problem& problem, const Search& search) {
  if (result.desirability) return "raise the desirability";
  if (search.target) return fmt::format("bring {} nearer to {}", problem.outcome, *search.target);
  return fmt::format("{} {}{}", problem.goal == Goal::minimize ? "lower" : "raise", problem.outcome,
                     result.risk ? " in the worst conditions" : "");
}

bool keeps_limits(const Comparison& design) {
  return design.chance_of_all_limits.value_or(1) >= even_chance;
}

std::string caveats_of(const Result& result) {
  std::string text;
  if (const double chance = result.chance_of_all_limits.value_or(1); chance < good_chance) {
    text += fmt::format(" The chance that it meets {} on average is {}.",
                        result.specifications.size() > 1 ? "all the limits" : "its limits",
                        percent(chance));
  }
  for (const Specification& one : result.specifications) {
    if (const double share = one.share.value_or(1); one.desirability && share < good_chance) {
      text += fmt::format(" In {:.0f}% of the conditions, {} is expected to miss its limits.",
                          100 * (1 - share), one.outcome);
    }
  }
  if (const double chance = result.chance_of_success.value_or(1); chance < good_chance)
    text += fmt::format(" The chance that a run succeeds is {}.", percent(chance));
  return text;
}

}  // namespace

Verdict verdict_on(const Result& result, const Problem& problem, const Search& search) {
  const Estimate& gain = result.current ? result.current->loss : result.gain;
  const char* const rival = result.current ? "the current design" : "the average past run";
  const std::string caveats = caveats_of(result);
  if (result.summary.gain_in_doubt) {
    return {false, "No gain shown",
            "The runs may depend on each other, through drift or batches, and that could feign the "
            "gain. Do not act on this design until that is allowed for."};
  }
  Row missed;
  for (const Specification& one : result.specifications) {
    if (one.desirability.value_or(1) < hopeless) missed.push_back(one.outcome);
  }
  if (!missed.empty()) {
    return {false, "No design was found that meets the specifications",
            fmt::format("This one comes nearest, but misses in {}. Widen those limits, or try "
                        "settings beyond the tested ones.",
                        fmt::join(missed, " and "))};
  }
  const bool shown = gain.value > 0 && (!has_ends(gain) || gain.low > 0);
  if (!shown && result.current && !keeps_limits(*result.current) && caveats.empty()) {
    return {true, "No gain shown, but this design should meet the limits",
            "The current design is expected to miss them. Confirm this one with a run."};
  }
  if (!shown) {
    const bool held_back = gain.value < 0 && !search.constraints.empty();
    return {false, "No gain shown",
            fmt::format("The past runs do not show that this design beats {}. {}{}", rival,
                        held_back ? "It is the best that was found within the rules and limits."
                                  : more_runs,
                        caveats)};
  }
  const std::string action = fmt::format(
      "It should {} by about {} beside {}.{} Confirm it with a run before you rely on it{}.",
      measure_of(result, problem, search), rounded(gain.value, 10 * gain.value), rival, caveats,
      result.warnings.empty() ? "" : ", and weigh the warnings below");
  if (caveats.empty()) return {true, "A gain is shown: try this design", action};
  return {false, "A gain is shown, but this design is not a safe one", action};
}

std::string without_flags(std::string_view warning) {
  std::string kept;
  for (size_t first = 0; first < warning.size();) {
    const size_t last =
        std::min({warning.find("; ", first + 1), warning.find(". ", first + 1), warning.size()});
    const std::string_view clause = warning.substr(first, last - first);
    const size_t flag = std::min({clause.find(" --"), clause.find("(--"), clause.find("`sobbo")});
    if (flag == std::string_view::npos) {
      kept += clause;
    } else if (first == 0) {
      kept += clause.substr(0, std::min(flag, clause.rfind(", ", flag)));
    }
    first = last;
  }
  return kept.substr(0, kept.find_last_not_of(' ') + 1);
}

}  // namespace sobbo::tools

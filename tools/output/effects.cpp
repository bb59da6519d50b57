// An effects table in plain words.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "tools/output/printable.hpp"
#include "tools/output/wording.hpp"

namespace sobbo::tools {
namespace {

using Kind = Term::Kind;

std::string title_of(const Term& term) {
  const std::string& first = term.changes[0].name;
  if (term.kind == Kind::main) return first;
  return first + (term.kind == Kind::curvature ? " (curvature)" : " by " + term.changes[1].name);
}

std::string shown_at(const Change& change, const decltype(Change::from)& value) {
  return shown({.value = value, .date = change.date});
}

std::string from_to(const Change& change) {
  return shown_at(change, change.from) + " to " + shown_at(change, change.to);
}

/// With two digits of the larger of its size and its interval's width.
std::string cell_of(const Estimate& size, bool clear) {
  const double reach =
      std::max(std::abs(size.value) / 10, has_ends(size) ? size.high - size.low : 0);
  const double grain = reach > 0 ? std::pow(10, std::floor(std::log10(reach)) - 1) : 1;
  const auto text = [&](double value) {
    return fmt::format("{:.6g}", std::round(value / grain) * grain + 0.0);
  };
  if (!has_ends(size)) return text(size.value);
  return fmt::format("{} ({} to {}){}", text(size.value), text(size.low), text(size.high),
                     clear ? " *" : "");
}

/// For the outcome on which the term shows most clearly, if it does on any.
std::string lever_in(const Term& term, const Row& outcomes) {
  const auto certainty = [&](size_t k) {
    const auto [value, low, high] = term.sizes[k];
    return term.clear[k] ? std::abs(value) / (high - low) : 0;
  };
  size_t k = 0;
  for (size_t other = 1; other < outcomes.size(); ++other)
    k = certainty(other) > certainty(k) ? other : k;
  if (term.kind != Kind::context || !term.clear[k]) return "";
  const Change& change = term.changes[0];
  const auto& [setting, from, to, date] = change;
  const auto [before, after] = term.context_effects[k];
  const double step = 10 * std::max(std::abs(before), std::abs(after));
  std::string least = "at " + shown_at(change, std::abs(before) < std::abs(after) ? from : to);
  if (before * after < 0 && std::holds_alternative<double>(from)) {
    const double low = std::get<double>(from);
    const double high = std::get<double>(to);
    const double calm = std::lerp(low, high, before / (before - after));
    least = "at roughly " + (date ? shown_at(change, calm) : rounded(calm, 10 * (high - low)));
  }
  return printable(fmt::format("{0} is a lever for robustness against {1}, which moves {2} by {3} "
                               "at {0} = {4} and by {5} at {6}: it matters least {7}.",
                               setting, term.changes[1].name, outcomes[k], rounded(before, step),
                               shown_at(change, from), rounded(after, step), shown_at(change, to),
                               least)) +
         "\n";
}

}  // namespace

Passage effects_table(const std::vector<Term>& terms, const Row& outcomes) {
  if (terms.empty()) return {};
  Passage passage{.table = {{"effect", "change"}}};
  passage.table[0].insert(passage.table[0].end(), outcomes.begin(), outcomes.end());
  Row named;
  for (const Term& term : terms) {
    Row changes(term.changes.size());
    std::ranges::transform(term.changes, changes.begin(), from_to);
    if (term.middle) changes[0] = "at " + shown_at(term.changes[0], *term.middle);
    Row& row = passage.table.emplace_back(
        Row{title_of(term), fmt::format("{}", fmt::join(changes, "; "))});
    for (size_t k = 0; k < term.sizes.size(); ++k)
      row.push_back(cell_of(term.sizes[k], term.clear[k]));
    passage.after += lever_in(term, outcomes);
    if (term.aliases.empty() || std::ranges::count(named, row[0]) > 0) continue;
    named.insert(named.end(), term.aliases.begin(), term.aliases.end());
    passage.after +=
        printable(fmt::format("The runs cannot tell {} from {}, so judge these only together.",
                              row[0], fmt::join(term.aliases, " or "))) +
        "\n";
  }
  passage.before =
      has_ends(terms[0].sizes[0])
          ? "Effects, on average over the other settings (90% interval; * marks a clear one):\n"
          : "Effects, on average over the other settings:\n";
  return passage;
}

}  // namespace sobbo::tools

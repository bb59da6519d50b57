#include "engine/rules/rules.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"

namespace sobbo::engine {
namespace {

using Chosen = std::vector<const Rule*>;

enum class Verdict : std::uint8_t { possible, impossible, unknown };

System assemble(std::span<const Variable> variables, const Chosen& rules) {
  System system{variables, std::vector<Domain>(variables.size()), {}};
  for (const Rule* rule : rules) {
    system.linear.insert(system.linear.end(), rule->linear.begin(), rule->linear.end());
    Domain& domain = system.domains[rule->variable];
    if (rule->linear.empty() && domain.low <= domain.high) domain = overlap(domain, rule->domain);
  }
  return system;
}

bool is_empty(const Domain& domain) { return domain.low > domain.high; }

Verdict judge(const System& system) {
  if (std::ranges::any_of(system.domains, is_empty)) return Verdict::impossible;
  std::vector<double> middle;
  for (const Variable& variable : system.variables)
    middle.push_back(std::midpoint(variable.low, variable.high));
  size_t tries = usual_tries;
  const auto design = complete(system, middle, {}, tries);
  if (design && printable(system, *design)) return Verdict::possible;
  return tries > 0 ? Verdict::impossible : Verdict::unknown;
}

/// Drops each rule without which the rest still conflict. Tested ranges go first, so that a
/// conflict among the user's own rules is the one named.
Chosen fewest_in_conflict(const System& system, Chosen rules) {
  const std::vector<size_t> coupled = involved(system.linear);
  std::erase_if(rules, [&](const Rule* rule) {
    return rule->linear.empty() && !is_empty(system.domains[rule->variable]) &&
           std::ranges::count(coupled, rule->variable) == 0;
  });
  for (const bool from_data : {true, false}) {
    for (size_t k = rules.size(); k-- > 0;) {
      if (rules[k]->from_data != from_data) continue;
      Chosen fewer = rules;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(k));
      if (judge(assemble(system.variables, fewer)) == Verdict::impossible) rules = std::move(fewer);
    }
  }
  return rules;
}

std::string listed(const Chosen& rules) {
  std::vector<std::string_view> names(rules.size());
  std::ranges::transform(rules, names.begin(), &Rule::name);
  return fmt::format("{}", fmt::join(names, "; "));
}

}  // namespace

System combine(std::span<const Variable> variables, std::span<const Rule> rules) {
  Chosen all(rules.size());
  std::ranges::transform(rules, all.begin(), [](const Rule& rule) { return &rule; });
  System system = assemble(variables, all);
  if (const size_t count = involved(system.linear).size(); count > limits::constrained_settings) {
    refuse("the constraints involve {} settings; the limit is {}", count,
           limits::constrained_settings);
  }
  const Verdict verdict = judge(system);
  if (verdict == Verdict::possible) return system;
  if (verdict == Verdict::unknown) {
    std::erase_if(all, [](const Rule* rule) { return rule->linear.empty(); });
    refuse("{} tries found no design whose allowed values meet {}; loosen a step or an equation",
           usual_tries, listed(all));
  }
  const Chosen conflict = fewest_in_conflict(system, all);
  refuse("no design can meet all of these: {}{}", listed(conflict),
         std::ranges::any_of(conflict, &Rule::from_data)
             ? ". To search past a tested range, give that setting a bound"
             : "");
}

const Rule* first_broken(std::span<const Rule> rules, std::span<const double> design) {
  ExactVector exact;
  for (const Rule& rule : rules) {
    if (rule.linear.empty()) {
      if (!rule.from_data && !allows(rule.domain, design[rule.variable])) return &rule;
      continue;
    }
    while (exact.size() < design.size()) exact.emplace_back(design[exact.size()]);
    if (!std::ranges::all_of(rule.linear, [&](const Linear& one) { return holds(one, exact); }))
      return &rule;
  }
  return nullptr;
}

}  // namespace sobbo::engine

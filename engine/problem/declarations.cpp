// What the user says of the columns, checked against their roles.
#include "engine/problem/names.hpp"
#include "engine/problem/prepare.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine {

void check_declarations(const Table& table, const Problem& problem, const Encoding& encoding,
                        const Names& others) {
  Names outcomes = others;
  outcomes.push_back(problem.outcome);
  const auto is_outcome = [&](const std::string& name) {
    return std::ranges::count(outcomes, name) > 0;
  };
  const std::vector<Variable> inputs = all_columns(encoding);
  for (const auto& [name, scale] : problem.scales) {
    const auto input = find_variable(inputs, table.column(name).name);
    if (input ? is_category(inputs[*input]) : !is_outcome(name))
      refuse("{} is given a scale, but is no numeric design, context or outcome column",
             quote(name));
    if (scale > ScaleKind::log) refuse("the scale of {} is of no known kind", quote(name));
    if (std::ranges::count(problem.scales, name, &ColumnScale::name) > 1)
      refuse("{} is given two scales", quote(name));
  }
  for (const OutcomeRange& range : problem.ranges) {
    if (!is_outcome(table.column(range.name).name))
      refuse("{} is given a range, but is no outcome; for a setting, use --bound",
             quote(range.name));
    if (std::ranges::count(problem.ranges, range.name, &OutcomeRange::name) > 1)
      refuse("{} is given two ranges", quote(range.name));
  }
  Names taken;
  for (const auto& [name, role] :
       {std::pair(problem.standard_error, "standard errors"), std::pair(problem.group, "groups"),
        std::pair(problem.time, "times")}) {
    // The runs of one day may share an error, and the days may drift too.
    const bool repeated = name == problem.standard_error && std::ranges::count(taken, name) > 0;
    if (!name.empty() && (find_variable(inputs, name) || is_outcome(name) || repeated))
      refuse("column {} holds the {}, so it can have no other role", quote(name), role);
    taken.push_back(name);
  }
}

}  // namespace sobbo::engine

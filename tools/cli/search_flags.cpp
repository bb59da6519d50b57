#include "tools/cli/search_flags.hpp"

#include <algorithm>

#include "tools/cli/values.hpp"

namespace sobbo::tools {
namespace {

/// Drops the items that share a name with one of `others`.
template <class Item, class Other>
void drop(std::vector<Item>& items, const std::vector<Other>& others) {
  std::erase_if(items, [&](const Item& item) {
    return std::ranges::count(others, item.name, &Other::name) > 0;
  });
}

template <class Item>
void replace(std::vector<Item>& items, const std::vector<Item>& fresh) {
  drop(items, fresh);
  items.insert(items.end(), fresh.begin(), fresh.end());
}

std::vector<Assignment> assignments(const std::string& flag, const Names& entries,
                                    const Names& known) {
  std::vector<Assignment> all;
  for (auto& [name, value] : to_pairs(flag, entries, known))
    all.push_back({std::move(name), std::move(value)});
  return all;
}

/// A constraint with no spaces, and without the number that it ends with: "cost<".
std::string stem(std::string text) {
  std::erase(text, ' ');
  const std::size_t mark = text.find_last_not_of("0123456789.eE+-");
  if (mark == std::string::npos || text.find_first_of("0123456789", mark) == std::string::npos ||
      text.find_first_of("<>=", mark) != mark)
    return text;
  const bool two = mark > 0 && (text[mark - 1] == '<' || text[mark - 1] == '>');
  text.resize(two ? mark : mark + 1);
  return text;
}

void change_designs(Search& search, const SearchFlags& flags, const Names& columns,
                    const TableReader& read) {
  const std::vector<Assignment> fixed = assignments("--fix", flags.fixed, columns);
  std::vector<Step> steps;
  for (const auto& [name, size] : to_pairs("--step", flags.steps, columns))
    steps.push_back({name, to_number<double>(fmt::format("--step '{}'", name), size)});
  drop(search.fixed, flags.bounds);
  drop(search.bounds, fixed);
  replace(search.fixed, fixed);
  replace(search.bounds, flags.bounds);
  replace(search.steps, steps);
  for (const std::string& name : to_names(flags.only_seen, columns)) {
    if (std::ranges::count(search.only_seen, name) == 0) search.only_seen.push_back(name);
  }
  if (flags.candidates) search.candidates = read(*flags.candidates);
  std::erase_if(search.constraints, [&](const std::string& old) {
    return std::ranges::count(flags.constraints, stem(old), stem) > 0;
  });
  search.constraints.insert(search.constraints.end(), flags.constraints.begin(),
                            flags.constraints.end());
  if (flags.chance) search.chance = flags.chance;
}

// A file of past runs may have a column that is a weight in grams.
bool has_only_weights_beside(const Table& table, const Names& contexts) {
  Names rest;
  for (const Column& column : table.columns()) {
    if (std::ranges::count(contexts, column.name) == 0) rest.push_back(column.name);
  }
  return rest == Names{"weight"};
}

void change_contexts(Search& search, const SearchFlags& flags, const Problem& problem,
                     const TableReader& read) {
  if (flags.contexts) {
    Table table = read(*flags.contexts);
    std::erase_if(search.fixed, [&](const Assignment& one) {
      return std::ranges::count(problem.context, one.name) > 0 &&
             std::ranges::count(table.columns(), one.name, &Column::name) > 0;
    });
    search.weights = has_only_weights_beside(table, problem.context) ? "weight" : "";
    search.contexts = std::move(table);
  }
  search.weights = flags.weights.value_or(search.weights);
}

void change_aim(Search& search, const SearchFlags& flags, const Problem& problem) {
  if (flags.target) {
    if (const auto name = targeted_outcome(flags); name && *name != problem.outcome) {
      usage_error(
          fmt::format("--target names '{}', but the outcome is '{}'", *name, problem.outcome));
    }
    search.target =
        to_number<double>("--target", flags.target->substr(flags.target->rfind('=') + 1));
  }
  if (flags.risk) {
    const auto [risk, level] = to_risk(*flags.risk);
    search.risk = risk;
    search.risk_level = level.value_or(Search().risk_level);
  }
}

}  // namespace

std::optional<std::string> targeted_outcome(const SearchFlags& flags) {
  const std::string text = flags.target.value_or("");
  const std::size_t equals = text.rfind('=');
  if (equals == std::string::npos) return std::nullopt;
  return trimmed(text.substr(0, equals));
}

Search changed(Search search, const SearchFlags& flags, const Problem& problem,
               const TableReader& read) {
  if (flags.reset) search = {};
  Names columns = problem.design;
  columns.insert(columns.end(), problem.context.begin(), problem.context.end());
  change_contexts(search, flags, problem, read);
  change_designs(search, flags, columns, read);
  change_aim(search, flags, problem);

  search.alternatives = flags.alternatives.value_or(search.alternatives);
  replace(search.current, assignments("--current", flags.current, columns));
  if (flags.trade_off) search.trade_off = flags.trade_off;
  if (!flags.adapt_to.empty()) search.adapt_to = to_names(flags.adapt_to, columns);

  search.starts = flags.starts.value_or(search.starts);
  search.start = flags.start.value_or(search.start);
  if (flags.caution) search.caution = flags.caution;
  return search;
}

}  // namespace sobbo::tools

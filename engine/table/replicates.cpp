// Replicates that stand side by side, as rows of their own.
#include <map>
#include <numeric>
#include <utility>

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"

namespace sobbo {
namespace {

using engine::quote;
using engine::refuse;
using std::size_t;

Column interleaved(const Table& table, const Replicates& outcome) {
  Column all{outcome.name, std::vector<double>(table.rows() * outcome.columns.size()), {}};
  const bool labelled = std::ranges::any_of(
      outcome.columns, [&](const std::string& name) { return !table.column(name).labels.empty(); });
  engine::Labeller labeller;
  for (size_t k = 0; k < outcome.columns.size(); ++k) {
    const Column& replicate = table.column(outcome.columns[k]);
    engine::add_once(all.warnings, replicate.warnings);
    if (all.fault.empty() && !replicate.fault.empty())
      all.fault = fmt::format("its replicate {}, {}", quote(replicate.name), replicate.fault);
    for (size_t row = 0; row < table.rows(); ++row) {
      const double cell = replicate.values[row];
      all.values[(row * outcome.columns.size()) + k] =
          labelled && !std::isnan(cell)
              ? labeller.index(all.labels, engine::label_of(replicate, cell))
              : cell;
    }
  }
  return all;
}

/// For each column that is a replicate, its outcome.
std::map<std::string, const Replicates*> checked(const Table& table,
                                                 const std::vector<Replicates>& outcomes) {
  std::map<std::string, const Replicates*> owners;
  for (const Replicates& outcome : outcomes) {
    if (outcome.name.empty()) refuse("replicates need a name for their outcome");
    if (outcome.columns.size() < 2)
      refuse("{} needs at least two columns of replicates", quote(outcome.name));
    if (outcome.columns.size() != outcomes[0].columns.size()) {
      refuse("{} and {} must have the same number of replicates", quote(outcomes[0].name),
             quote(outcome.name));
    }
    for (const std::string& name : outcome.columns) {
      if (!owners.emplace(table.column(name).name, &outcome).second)
        refuse("column {} is named twice as a replicate", quote(name));
    }
  }
  for (const Replicates& outcome : outcomes) {
    if (std::ranges::count(table.columns(), outcome.name, &Column::name) > 0 &&
        !owners.contains(outcome.name))
      refuse("the table already has a column {}; call the replicates otherwise",
             quote(outcome.name));
  }
  return owners;
}

}  // namespace

Table stack_replicates(const Table& table, const std::vector<Replicates>& outcomes) {
  if (outcomes.empty()) return table;
  const auto owners = checked(table, outcomes);
  const size_t replicates = outcomes[0].columns.size();
  if (table.rows() * replicates * table.columns().size() > engine::limits::cells)
    refuse("with a row for each replicate, the table passes the limit of {} cells",
           engine::limits::cells);
  std::vector<size_t> rows(table.rows() * replicates);
  for (size_t row = 0; row < rows.size(); ++row) rows[row] = row / replicates;
  // Messages go on naming the rows as the user has them.
  Table numbered = table;
  if (numbered.lines_.empty()) {
    numbered.lines_.resize(table.rows());
    std::iota(numbered.lines_.begin(), numbered.lines_.end(), size_t{1});
    numbered.line_word_ = "row";
  }
  Table stacked = numbered.select(rows);
  for (Column& column : std::exchange(stacked.columns_, {})) {
    const auto owner = owners.find(column.name);
    if (owner == owners.end()) {
      stacked.add(std::move(column));
    } else if (owner->second->columns[0] == column.name) {
      stacked.add(interleaved(table, *owner->second));
    }
  }
  return stacked;
}

}  // namespace sobbo

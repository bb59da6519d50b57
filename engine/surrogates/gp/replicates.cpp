// A table's distinct runs, each with a summary of its replicates.
#include <algorithm>

#include "engine/problem/occasions.hpp"
#include "engine/surrogates/gp/likelihood.hpp"

namespace sobbo::engine::gp {
namespace {

/// Adds a row to a mean that is weighted by precision, and that counts as one run.
void pool(Replicates& run, double outcome, double variance) {
  const double before = run.known_variance + least_noise;
  const double share = run.repeats == 0 ? 1 : before / (before + variance + least_noise);
  run.mean += share * (outcome - run.mean);
  run.known_variance = share * variance;
  run.repeats = 1;
}

std::vector<size_t> rows_of(std::span<const Replicates> runs) {
  std::vector<size_t> rows(runs.size());
  std::ranges::transform(runs, rows.begin(), &Replicates::row);
  return rows;
}

}  // namespace

std::vector<Replicates> runs_among(const Dataset& data, const RowGroups& groups,
                                   std::span<const size_t> rows) {
  std::vector<Replicates> runs;
  std::vector<size_t> place(2 * groups.first_row.size());  // counted from 1
  for (const size_t row : rows) {
    const bool known = !data.known_variances.empty() && data.known_variances[row] > 0;
    size_t& own = place[2 * groups.group_of[row] + (known ? 1 : 0)];
    if (own == 0) {
      runs.push_back({.row = row});
      own = runs.size();
    }
    Replicates& run = runs[own - 1];
    if (known) {
      pool(run, data.outcomes[row], data.known_variances[row]);
      continue;
    }
    const double step = data.outcomes[row] - run.mean;
    run.mean += step / ++run.repeats;
    run.scatter += step * (data.outcomes[row] - run.mean);
  }
  if (repeats_are_copies(data.outcomes, groups)) {
    for (Replicates& run : runs) run.repeats = 1;
  }
  sort_runs(data, runs);
  return runs;
}

void sort_runs(const Dataset& data, std::vector<Replicates>& runs) {
  if (is_dependent(data.occasions)) runs = pick(runs, by_occasion(occasions_of(data, runs)));
}

Occasions occasions_of(const Dataset& data, std::span<const Replicates> runs) {
  return pick(data.occasions, rows_of(runs));
}

Matrix inputs_of(const Dataset& data, std::span<const Replicates> runs) {
  return data.inputs.pick(rows_of(runs));
}

}  // namespace sobbo::engine::gp

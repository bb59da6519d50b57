#include "engine/search/multistart.hpp"

#include <algorithm>
#include <cmath>

#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

/// The rough descents' ends are compared on this many contexts.
constexpr size_t ranking_contexts = 128;
/// Combinations to try in full: each costs one value, or a descent if there are numeric inputs.
constexpr size_t most_combinations = 4096;
constexpr size_t most_combinations_to_descend = 256;
constexpr size_t most_sweeps = 50;

/// Adds to `out` a copy of `design` for each of the other levels of one category.
void add_other_levels(std::vector<double> design, Region::Choice choice, Matrix& out) {
  const auto own = std::span(design).subspan(choice.first, choice.levels);
  const auto current = std::ranges::max_element(own);
  *current = 0;
  for (auto level = own.begin(); level != own.end(); ++level) {
    if (level == current) continue;
    *level = 1;
    out.append(design);
    *level = 0;
  }
}

std::vector<double> copy_row(const Matrix& matrix, size_t row) {
  return {matrix.row(row).begin(), matrix.row(row).end()};
}

/// `design` with every combination of categories, or no rows if those are too many.
Matrix all_combinations(std::span<const double> design, const Region& region) {
  const size_t most =
      region.numeric_inputs().empty() ? most_combinations : most_combinations_to_descend;
  Matrix all(0, design.size());
  all.append(design);
  for (const Region::Choice choice : region.choices()) {
    const size_t count = all.rows();
    if (count * choice.levels > most) return {0, design.size()};
    for (size_t row = 0; row < count; ++row) add_other_levels(copy_row(all, row), choice, all);
  }
  return all;
}

/// Descends from designs, and keeps the ends with their values.
class Ranking {
 public:
  /// How the descents go, and the contexts that their ends are valued on.
  struct Stage {
    const Contexts& descending;
    size_t iterations;
    const Contexts& ranking;
  };

  Ranking(const Runtime& runtime, Surrogate& surrogate, Stage stage, Region& region, size_t cols)
      : runtime_(runtime), surrogate_(surrogate), stage_(stage), region_(region), ends_(0, cols) {}

  /// Returns whether the best value fell by more than rounding.
  bool add(const Matrix& starts) {
    const auto gradients = [&](const Matrix& designs) {
      runtime_.report("Searching", starts.rows() - designs.rows(), starts.rows());
      return surrogate_.mean_gradients(designs, stage_.descending);
    };
    runtime_.report("Searching", 0, starts.rows());
    const Matrix ends = descend(gradients, region_, starts, stage_.iterations);
    const std::vector<double> values = surrogate_.mean_values(ends, stage_.ranking);
    const double before = least_;
    for (size_t row = 0; row < ends.rows(); ++row) {
      if (!std::isfinite(values[row])) continue;
      ends_.append(ends.row(row));
      values_.push_back(values[row]);
      least_ = std::min(least_, values[row]);
    }
    if (values_.empty()) fail("the model gives no finite value in the region to search");
    return least_ < before - 1e-6;
  }

  /// The best few ends that differ from each other, the best first.
  [[nodiscard]] Matrix best(size_t count) const {
    const auto close = [](double a, double b) { return std::abs(a - b) < 0.01; };
    std::vector<size_t> kept;
    for (const size_t row : ascending(values_)) {
      const auto same = [&](size_t other) {
        return std::ranges::equal(ends_.row(row), ends_.row(other), close);
      };
      if (kept.size() < count && std::ranges::none_of(kept, same)) kept.push_back(row);
    }
    return ends_.pick(kept);
  }

  /// Changes one category of the best design at a time, for as long as that helps.
  void sweep_categories() {
    for (size_t sweep = 0; sweep < most_sweeps && !region_.choices().empty(); ++sweep) {
      Matrix neighbours(0, ends_.cols());
      const std::vector<double> leader = copy_row(best(1), 0);
      for (const Region::Choice choice : region_.choices())
        add_other_levels(leader, choice, neighbours);
      if (!add(neighbours)) return;
    }
  }

 private:
  const Runtime& runtime_;
  Surrogate& surrogate_;
  Stage stage_;
  Region& region_;
  Matrix ends_;
  std::vector<double> values_;
  double least_ = HUGE_VAL;
};

}  // namespace

Matrix choose_starts(const TestedDesigns& tested, const Search& search, std::uint64_t seed) {
  const size_t count = std::min(search.starts, tested.inputs.rows());
  size_t greedy = (count + 1) / 2;
  if (search.start != Start::both) greedy = search.start == Start::greedy ? count : 0;
  std::vector<size_t> rows = sequence(greedy);
  for (const size_t row : shuffled(tested.inputs.rows() - greedy, seed)) {
    if (rows.size() < count) rows.push_back(greedy + row);
  }
  return tested.inputs.pick(rows);
}

std::vector<double> minimise(const Runtime& runtime, Surrogate& surrogate, const Contexts& contexts,
                             Region& region, const Matrix& starts, const Effort& effort) {
  const size_t cols = starts.cols();
  const Contexts few = thin(contexts, effort.rough_contexts, 0);
  const Contexts more = thin(contexts, ranking_contexts, 0);
  Ranking rough(runtime, surrogate, {few, effort.rough_iterations, more}, region, cols);
  rough.add(starts);
  const Matrix combinations = all_combinations(rough.best(1).row(0), region);
  if (combinations.rows() > 1) rough.add(combinations);
  rough.sweep_categories();

  Ranking exact(runtime, surrogate, {contexts, effort.final_iterations, contexts}, region, cols);
  exact.add(rough.best(effort.finalists));
  return copy_row(exact.best(1), 0);
}

}  // namespace sobbo::engine

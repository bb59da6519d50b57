#include "engine/problem/folds.hpp"

#include <cmath>

#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

/// Rolling-origin evaluation (Tashman, 2000). A group lies where its first row does, unless that
/// leaves a block with nothing before it.
std::vector<Fold> forward_folds(const Occasions& occasions, std::uint64_t seed) {
  Numbers starts = occasions.times;
  const size_t rows = starts.size();
  if (!occasions.groups.empty()) {
    const RowGroups groups = group_values(occasions.groups);
    Numbers first(groups.size.size(), HUGE_VAL);
    for (size_t row = 0; row < rows; ++row)
      first[groups.group_of[row]] = std::min(first[groups.group_of[row]], starts[row]);
    const double middle = starts[ascending(starts)[rows / 2]];
    if (std::ranges::max(first) >= middle && middle > std::ranges::min(first))
      starts = pick(first, groups.group_of);
  }
  const Numbers sorted = pick(starts, ascending(starts));
  const auto second = std::ranges::upper_bound(sorted, sorted[0]);
  const double earliest = second == sorted.end() ? sorted[0] : *second;
  const size_t parts = data_policy.folds;
  std::vector<Fold> folds;
  double end = HUGE_VAL;
  for (size_t part = 1; part <= parts; ++part) {
    const double start = std::max(earliest, sorted[rows * (2 * parts - part) / (2 * parts)]);
    if (start == end) continue;
    Fold& fold = folds.emplace_back(Fold{{}, {}, 1, true});
    for (const size_t row : shuffled(rows, seed)) {
      if (starts[row] < end) (starts[row] < start ? fold.training : fold.held_out).push_back(row);
    }
    end = start;
  }
  return folds;
}

}  // namespace

std::vector<Fold> make_folds(const Dataset& data, std::uint64_t seed) {
  const auto varies = [](const Numbers& values) {
    return std::ranges::adjacent_find(values, std::not_equal_to{}) != values.end();
  };
  if (varies(data.occasions.times)) return forward_folds(data.occasions, seed);
  const size_t parts = data_policy.folds;
  const size_t rows = data.inputs.rows();
  const bool grouped = varies(data.occasions.groups);
  RowGroups groups = grouped ? group_values(data.occasions.groups)
                             : group_rows(data.inputs, 0, data.inputs.cols());
  size_t count = groups.first_row.size();
  if (!grouped && count < data_policy.fewest_groups && !repeats_are_copies(data.outcomes, groups)) {
    groups.group_of = sequence(rows);
    count = rows;
  }
  const std::vector<size_t> rank = shuffled(count, seed);
  std::vector<Fold> folds(std::min(parts, count));
  for (Fold& fold : folds) fold.repeats = static_cast<double>(rows) / static_cast<double>(count);
  for (const size_t row : shuffled(rows, seed + 1)) {
    for (size_t part = 0; part < folds.size(); ++part) {
      const bool held = rank[groups.group_of[row]] % parts == part;
      (held ? folds[part].held_out : folds[part].training).push_back(row);
    }
  }
  return folds;
}

std::span<const Fold> enough_of(std::span<const Fold> folds, size_t fewest) {
  if (folds[0].needed) return folds;
  const auto rows = static_cast<double>(folds[0].training.size() + folds[0].held_out.size());
  const auto count = static_cast<size_t>(std::lround(rows / folds[0].repeats));
  const size_t needed = (data_policy.enough_held_out * data_policy.folds + count - 1) / count;
  return folds.first(std::min(folds.size(), std::max(fewest, needed)));
}

}  // namespace sobbo::engine

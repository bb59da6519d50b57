// Ordering and grouping the rows of a matrix.
#pragma once

#include <cstdint>

#include "engine/support/matrix.hpp"

namespace sobbo::engine {

/// 0, 1, ..., count - 1
std::vector<size_t> sequence(size_t count);

/// Those of them for which `keep` holds.
std::vector<size_t> indices_where(size_t count, const auto& keep) {
  std::vector<size_t> indices = sequence(count);
  std::erase_if(indices, [&](size_t index) { return !keep(index); });
  return indices;
}

/// The numbers below `count` in a seeded random order.
std::vector<size_t> shuffled(size_t count, std::uint64_t seed);

/// At most `most` of them, always the same.
inline std::vector<size_t> sample(size_t count, size_t most) {
  std::vector<size_t> some = shuffled(count, 0);
  if (count > most) some.resize(most);
  return some;
}

/// The indices of `values` from the least to the greatest, ties in their first order.
std::vector<size_t> ascending(NumberSpan values);

/// Rows that are equal in some columns.
struct RowGroups {
  std::vector<size_t> group_of;   ///< for each row
  std::vector<size_t> first_row;  ///< for each group
  Numbers size;                   ///< for each group
};

RowGroups group_rows(const Matrix& matrix, size_t first_col, size_t cols);
/// The same for a list of numbers, none of which is NaN.
RowGroups group_values(NumberSpan values);

}  // namespace sobbo::engine

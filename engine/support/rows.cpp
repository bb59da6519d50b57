#include "engine/support/rows.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "kernels/random.hpp"

namespace sobbo::engine {

std::vector<size_t> sequence(size_t count) {
  std::vector<size_t> result(count);
  std::iota(result.begin(), result.end(), size_t{0});
  return result;
}

// std::shuffle would give another order with another standard library.
std::vector<size_t> shuffled(size_t count, std::uint64_t seed) {
  std::vector<size_t> result = sequence(count);
  kernels::Random random(seed);
  for (size_t left = count; left > 1; --left)
    std::swap(result[left - 1], result[random.index(left)]);
  return result;
}

std::vector<size_t> ascending(NumberSpan values) {
  std::vector<size_t> order = sequence(values.size());
  std::ranges::stable_sort(order, {}, [values](size_t index) { return values[index]; });
  return order;
}

RowGroups group_rows(const Matrix& matrix, size_t first_col, size_t cols) {
  const auto key = [&](size_t row) { return matrix.row(row).subspan(first_col, cols); };
  const auto hash = [&](size_t row) {
    size_t sum = 0;
    for (const double value : key(row)) sum = sum * 1'000'003 + std::hash<double>{}(value);
    return sum;
  };
  const auto equal = [&](size_t a, size_t b) { return std::ranges::equal(key(a), key(b)); };
  std::unordered_map<size_t, size_t, decltype(hash), decltype(equal)> seen(matrix.rows(), hash,
                                                                           equal);
  RowGroups groups;
  for (size_t row = 0; row < matrix.rows(); ++row) {
    const auto [entry, fresh] = seen.try_emplace(row, groups.first_row.size());
    if (fresh) {
      groups.first_row.push_back(row);
      groups.size.push_back(0);
    }
    groups.group_of.push_back(entry->second);
    ++groups.size[entry->second];
  }
  return groups;
}

RowGroups group_values(NumberSpan values) {
  Matrix column(values.size(), 1);
  std::ranges::copy(values, column.values().begin());
  return group_rows(column, 0, 1);
}

}  // namespace sobbo::engine

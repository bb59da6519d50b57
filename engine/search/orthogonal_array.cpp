#include "engine/search/orthogonal_array.hpp"

#include <algorithm>
#include <map>

#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

/// A setting's value in each design, and how often each occurs.
struct Factor {
  Numbers values;
  std::map<double, size_t> counts;
};

bool are_orthogonal(const Factor& one, const Factor& other) {
  const size_t runs = one.values.size();
  if (one.counts.size() * other.counts.size() > runs) return false;
  std::map<std::pair<double, double>, size_t> counts;
  for (size_t row = 0; row < runs; ++row) ++counts[{one.values[row], other.values[row]}];
  return std::ranges::all_of(counts, [&](const auto& cell) {
    return cell.second * runs ==
           one.counts.at(cell.first.first) * other.counts.at(cell.first.second);
  });
}

bool is_fraction(Variables design, const Matrix& inputs, const std::vector<size_t>& rows) {
  std::vector<Factor> factors;
  double combinations = 1;
  for (size_t i = 0, input = 0; i < design.size(); input += input_count(design[i++])) {
    if (input_count(design[i]) == 0) continue;
    Factor factor;
    for (const size_t row : rows) {
      const auto own = inputs.row(row).subspan(input, input_count(design[i]));
      const auto level = static_cast<double>(std::ranges::max_element(own) - own.begin());
      ++factor.counts[factor.values.emplace_back(is_category(design[i]) ? level : own[0])];
    }
    if (factor.counts.size() < 2 || !std::ranges::all_of(factors, [&](const Factor& other) {
          return are_orthogonal(factor, other);
        }))
      return false;
    combinations *= static_cast<double>(factor.counts.size());
    factors.push_back(std::move(factor));
  }
  return combinations > static_cast<double>(rows.size());
}

}  // namespace

bool is_orthogonal_fraction(Variables design, const TestedDesigns& tested) {
  const Matrix& inputs = tested.inputs;
  const auto at_an_end = [&](size_t row) {
    for (size_t i = 0, input = 0; i < design.size(); input += input_count(design[i++])) {
      if (!is_category(design[i]) && input_count(design[i]) > 0 &&
          std::abs(inputs.row(row)[input]) > 1 - 1e-6)
        return true;
    }
    return false;
  };
  return is_fraction(design, inputs, indices_where(inputs.rows(), [](size_t) { return true; })) ||
         is_fraction(design, inputs, indices_where(inputs.rows(), at_an_end));
}

}  // namespace sobbo::engine

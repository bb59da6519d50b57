// A linear rule with exact coefficients.
#pragma once

#include <span>
#include <vector>

#include "engine/rules/exact.hpp"

namespace sobbo::engine {

using std::size_t;
using ExactVector = std::vector<Exact>;

inline Exact dot(std::span<const Exact> a, std::span<const Exact> b) {
  Exact sum;
  for (size_t i = 0; i < a.size(); ++i) sum = sum + a[i] * b[i];
  return sum;
}

/// Adds `factor` times `more` to `sum`.
inline void add_multiple(std::span<Exact> sum, const Exact& factor, std::span<const Exact> more) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] = sum[i] + factor * more[i];
}

enum class Relation : std::uint8_t { at_most, below, equal };

/// The values, dotted with `factors`, stand in `relation` to `limit`.
struct Linear {
  ExactVector factors;
  Relation relation = Relation::at_most;
  Exact limit;
};

inline bool holds(const Linear& rule, std::span<const Exact> values) {
  const Exact sum = dot(rule.factors, values);
  if (sum == rule.limit) return rule.relation != Relation::below;
  return sum < rule.limit && rule.relation != Relation::equal;
}

}  // namespace sobbo::engine

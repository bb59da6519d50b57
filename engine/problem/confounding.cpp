// Collinearity: settings that the other columns explain, by forward stepwise regression (Belsley,
// Kuh and Welsch, 1980).
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/options/policy.hpp"
#include "engine/problem/prepare.hpp"
#include "engine/support/dense.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine {
namespace {

constexpr size_t most_rows = 2048;
constexpr size_t most_partners = 32;

/// What may explain a setting: each input and, for a number, its square and cube.
struct Features {
  Dense correlations;
  std::vector<size_t> column;  ///< that each comes from
  std::vector<int> degree;     ///< its power, if it comes from a design input; else 0
  double rows = 0;
};

Features make_features(kernels::Algebra& algebra, Variables variables, const Dataset& data,
                       std::span<const size_t> implied) {
  const size_t rows = std::min(most_rows, data.inputs.rows());
  Features result{
      .correlations = {}, .column = {}, .degree = {}, .rows = static_cast<double>(rows)};
  Dense all(3 * index(data.inputs.cols()), index(rows));
  Vector values(index(rows));
  for (size_t column = 0, input = 0; column < variables.size(); ++column) {
    const bool category = is_category(variables[column]);
    const int highest = category ? 1 : 3;
    for (const size_t end = input + input_count(variables[column]); input < end; ++input) {
      if (std::ranges::count(implied, column) > 0) continue;
      // An even stride would fall in step with a planned experiment's pattern.
      for (size_t k = 0; k < rows; ++k)
        values[index(k)] = data.inputs.row(k * 2'654'435'761U % data.inputs.rows())[input];
      if (category && values.sum() < data_policy.fewest_level_rows) continue;
      Vector power = values;
      for (int degree = 1; degree <= highest; ++degree, power.array() *= values.array()) {
        const Vector centred = power.array() - power.mean();
        if (centred.norm() < 1e-6) continue;
        all.row(std::ssize(result.column)) = centred.normalized();
        result.column.push_back(column);
        result.degree.push_back(degree * static_cast<int>(input < data.design_inputs));
      }
    }
  }
  const ConstView used = view(all).some_rows(0, result.column.size());
  result.correlations = times(algebra, used, used.transposed());
  return result;
}

/// The columns that explain a feature, by forward selection; none if they leave enough of it.
std::set<size_t> partners_of(const Features& features, Index target) {
  const Dense& correlations = features.correlations;
  const auto column_of = [&](Index k) { return features.column[static_cast<size_t>(k)]; };
  // The best of many features explains this much by chance.
  const double luck =
      std::exp(-2 * std::log(static_cast<double>(correlations.rows())) / features.rows);
  Vector left = correlations.diagonal();
  Vector shared = correlations.col(target);
  std::vector<Vector> taken;
  std::set<size_t> partners;
  double needed = data_policy.confounded_below;
  while (taken.size() < most_partners &&
         4 * static_cast<double>(taken.size()) + 4 < features.rows) {
    Index best = 0;
    double gain = 0;
    for (Index k = 0; k < left.size(); ++k) {
      if (column_of(k) == column_of(target) || left[k] < 1e-6) continue;
      if (shared[k] * shared[k] <= gain * left[k]) continue;
      best = k;
      gain = shared[k] * shared[k] / left[k];
    }
    if (gain <= 0.01 * left[target]) break;
    Vector next = correlations.col(best);
    for (const Vector& earlier : taken) next -= earlier[best] * earlier;
    next /= std::sqrt(left[best]);
    left -= next.cwiseAbs2();
    shared -= next[target] * next;
    taken.push_back(std::move(next));
    partners.insert(column_of(best));
    needed *= luck;
    if (left[target] < needed) return partners;
  }
  return {};
}

}  // namespace

std::vector<std::string> confounding_warnings(kernels::Algebra& algebra, const Encoding& encoding,
                                              const Dataset& data,
                                              std::span<const size_t> implied) {
  const std::vector<Variable> variables = all_columns(encoding);
  const Features features = make_features(algebra, variables, data, implied);
  std::vector<std::string> warnings;
  std::set<size_t> named;
  const auto check = [&](int degree, std::string_view joined, std::string_view consequence) {
    for (size_t k = 0; k < features.column.size(); ++k) {
      const size_t column = features.column[k];
      if (features.degree[k] != degree || named.contains(column)) continue;
      const std::set<size_t> partners = partners_of(features, index(k));
      const auto by_design = [&](size_t a, size_t b) {
        return !variables[a].idle_levels.empty() && variables[a].parent == b;
      };
      if (partners.empty() || std::ranges::any_of(partners, [&](size_t partner) {
            return by_design(column, partner) || by_design(partner, column);
          }))
        continue;
      Names names;
      names.reserve(partners.size());
      for (const size_t partner : partners) names.push_back(quote(variables[partner].name));
      warnings.push_back(fmt::format("{} {} {} in the past runs, so {}",
                                     quote(variables[column].name), joined, fmt::join(names, ", "),
                                     consequence));
      named.insert(column);
      named.insert(partners.begin(), partners.end());
    }
  };
  check(1, "was moved together with", "their effects cannot be told apart");
  check(2, "left the middle of its range only along with",
        "a bend in the outcome may belong to any of them");
  return warnings;
}

}  // namespace sobbo::engine

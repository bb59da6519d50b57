// Plain summaries of samples.
#pragma once

#include <cmath>
#include <numeric>
#include <span>

namespace sobbo::bench {

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Zero if either has no direction.
inline double cosine(std::span<const double> a, std::span<const double> b) {
  const double lengths = std::sqrt(dot(a, a) * dot(b, b));
  return lengths == 0 ? 0 : dot(a, b) / lengths;
}

inline double mean(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The unbiased estimate, which is NaN for one value.
inline double variance(std::span<const double> values) {
  const double centre = mean(values);
  double squares = 0;
  for (const double value : values) squares += (value - centre) * (value - centre);
  return squares / (static_cast<double>(values.size()) - 1);
}

struct Mean {
  double value = 0;
  double error = 0;  ///< its standard error, which is NaN for one value
};

inline Mean mean_with_error(std::span<const double> values) {
  return {mean(values), std::sqrt(variance(values) / static_cast<double>(values.size()))};
}

}  // namespace sobbo::bench

#include "engine/support/correlation.hpp"

#include <algorithm>
#include <boost/math/distributions/fisher_f.hpp>
#include <cmath>

namespace sobbo::engine {
namespace {

Numbers centred(NumberSpan values) {
  const double mean = sum_of(values) / static_cast<double>(values.size());
  Numbers result(values.begin(), values.end());
  for (double& value : result) value -= mean;
  return result;
}

double autocorrelation(NumberSpan centred, size_t lag) {
  const double total = dot(centred, centred);
  return total > 0 ? dot(centred.subspan(lag), centred) / total : 0;
}

}  // namespace

bool is_monotone(NumberSpan values) {
  return std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater{});
}

Numbers ranks_of(NumberSpan values) {
  const std::vector<size_t> order = ascending(values);
  Numbers ranks(values.size());
  for (size_t first = 0, last = 0; first < order.size(); first = last) {
    while (last < order.size() && values[order[last]] == values[order[first]]) ++last;
    for (size_t k = first; k < last; ++k)
      ranks[order[k]] = static_cast<double>(first + last - 1) / 2;
  }
  return ranks;
}

Correlation intraclass_correlation(NumberSpan values, const RowGroups& groups) {
  const auto rows = static_cast<double>(values.size());
  const auto count = static_cast<double>(groups.size.size());
  if (count < 2 || count == rows) return {};
  const Numbers away = centred(values);
  Numbers sums(groups.size.size());
  for (size_t row = 0; row < away.size(); ++row) sums[groups.group_of[row]] += away[row];
  double between = 0;
  for (size_t k = 0; k < sums.size(); ++k) between += sums[k] * sums[k] / groups.size[k];
  const double total = dot(away, away);
  if (!(total > 1e-20 * dot(values, values))) return {};
  const double ratio =
      between / (count - 1) / (std::max(total - between, 1e-12 * total) / (rows - count));
  const double size = (rows - dot(groups.size, groups.size) / rows) / (count - 1);
  return {(ratio - 1) / std::max(ratio - 1 + size, 1e-9),
          cdf(complement(boost::math::fisher_f(count - 1, rows - count), ratio))};
}

Correlation serial_correlation(NumberSpan values) {
  if (values.size() < 4) return {};
  const auto rows = static_cast<double>(values.size());
  const double size = autocorrelation(centred(values), 1) + 1 / rows;
  return {size, std::erfc(size * std::sqrt(rows / 2)) / 2};
}

// The lags grow apart, so that the cost stays near linear.
double autocorrelation_time(NumberSpan values) {
  const Numbers away = centred(values);
  double sum = 1;
  for (size_t lag = 1; lag < away.size(); lag += 1 + lag / 8) {
    const double size = autocorrelation(away, lag);
    if (size <= 0) break;
    const size_t lags = 1 + (lag / 8);
    sum += 2 * size * static_cast<double>(lags);
  }
  return sum;
}

RowGroups stretches(size_t values, size_t count) {
  Numbers places(values);
  for (size_t k = 0; k < values; ++k)
    places[k] = std::floor(static_cast<double>(k * count) / static_cast<double>(values));
  return group_values(places);
}

}  // namespace sobbo::engine

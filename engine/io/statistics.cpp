#include "engine/io/statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace sobbo::engine::io {
namespace {

using std::size_t;

constexpr size_t most_rows = 8;
constexpr double fewest_runs = 5;

/// Of the numbers so far, by Welford's updates.
class Moments {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    const double step = value - mean_;
    mean_ += step / ++count_;
    squares_ += step * (value - mean_);
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
  }

  [[nodiscard]] bool varies() const { return count_ >= fewest_runs && low_ < high_; }

  /// How strongly a cell suggests a statistic, if it can be one: a run may well lie at an end, or
  /// in the middle of a balanced plan, but hardly at a sum that dwarfs all the runs.
  [[nodiscard]] std::optional<int> evidence(double cell) const {
    const auto shows = [cell, slack = rounding_of(cell)](double statistic) {
      return std::abs(cell - statistic) <= slack + (1e-9 * std::abs(cell));
    };
    const double sd = std::sqrt(squares_ / (count_ - 1));
    if (shows(count_ * mean_) && std::abs(cell) > 2 * std::max(high_, -low_)) return 2;
    if (shows(low_) || shows(high_) || shows(count_)) return 0;
    if (shows(mean_)) return shows((low_ + high_) / 2) ? 0 : 1;
    if (std::ranges::any_of(
            std::array{sd, std::sqrt(squares_ / count_), sd * sd, sd / std::sqrt(count_)}, shows))
      return 1;
    if (shows(count_ * mean_) || shows(high_ - low_)) return 0;
    return std::nullopt;
  }

 private:
  /// Half a unit of the last decimal. A number with few digits must be exact.
  static double rounding_of(double cell) {
    const std::string text = fmt::format("{}", std::abs(cell));
    const size_t point = text.find('.');
    if (point == std::string::npos || text.find('e') != std::string::npos) return 0;
    const double unit = std::pow(10.0, -static_cast<double>(text.size() - point - 1));
    return std::abs(cell) >= 100 * unit ? unit / 2 : 0;
  }

  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

struct Numeric {
  const std::vector<double>* values;
  Moments above;
};

/// The evidence in a row's cells together, if each can be a statistic.
std::optional<int> evidence_in(std::span<const Numeric> columns, size_t row) {
  int total = 0;
  for (const auto& [values, above] : columns) {
    if (std::isnan((*values)[row]) || !above.varies()) continue;
    const auto own = above.evidence((*values)[row]);
    if (!own) return std::nullopt;
    total += *own;
  }
  return total;
}

bool are_statistics(std::span<const Numeric> columns, size_t first, size_t end) {
  int strongest = 0;
  for (size_t row = first; row < end; ++row) {
    const auto evidence = evidence_in(columns, row);
    // The last run may lie at a corner, so the first row must show something.
    if (!evidence || (row == first && *evidence == 0)) return false;
    strongest = std::max(strongest, *evidence);
  }
  return strongest >= 2;
}

}  // namespace

size_t trailing_statistics(std::span<const Reading> columns) {
  const size_t rows = columns.empty() ? 0 : columns[0].column.values.size();
  const size_t start = rows - std::min(rows, most_rows);
  std::vector<Numeric> numeric;
  for (const Reading& reading : columns) {
    if (!reading.column.labels.empty()) continue;
    Numeric& own = numeric.emplace_back(Numeric{&reading.column.values, {}});
    for (size_t row = 0; row < start; ++row) own.above.add(reading.column.values[row]);
  }
  for (size_t first = start; first < rows; ++first) {
    if (are_statistics(numeric, first, rows)) return rows - first;
    for (Numeric& own : numeric) own.above.add((*own.values)[first]);
  }
  return 0;
}

}  // namespace sobbo::engine::io

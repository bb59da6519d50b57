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

/// The rows from `first` to the last, while they may still be statistics of those above.
struct Candidate {
  size_t first;
  std::vector<int> evidence;  ///< for each of the rows, over the columns so far
};

/// Returns false if a cell cannot be a statistic.
bool add_evidence(Candidate& candidate, const Moments& above, std::span<const double> cells) {
  for (size_t row = 0; row < cells.size() && above.varies(); ++row) {
    if (std::isnan(cells[row])) continue;
    const auto own = above.evidence(cells[row]);
    if (!own) return false;
    candidate.evidence[row] += *own;
  }
  return true;
}

/// Those that this column does not rule out.
std::vector<Candidate> surviving(std::vector<Candidate> candidates,
                                 std::span<const double> values) {
  std::vector<Candidate> kept;
  Moments above;
  size_t row = 0;
  for (Candidate& candidate : candidates) {
    for (; row < candidate.first; ++row) above.add(values[row]);
    if (add_evidence(candidate, above, values.subspan(row))) kept.push_back(std::move(candidate));
  }
  return kept;
}

}  // namespace

size_t trailing_statistics(std::span<const Reading> columns) {
  const size_t rows = columns.empty() ? 0 : columns[0].column.values.size();
  std::vector<Candidate> candidates;
  for (size_t first = rows - std::min(rows, most_rows); first < rows; ++first)
    candidates.push_back({first, std::vector<int>(rows - first)});
  // One column usually rules them all out, and the others then cost nothing.
  for (const Reading& reading : columns) {
    if (reading.column.labels.empty())
      candidates = surviving(std::move(candidates), reading.column.values);
  }
  for (const auto& [first, evidence] : candidates) {
    // The last run may lie at a corner, so the first row must show something.
    if (evidence[0] > 0 && std::ranges::max(evidence) >= 2) return rows - first;
  }
  return 0;
}

}  // namespace sobbo::engine::io

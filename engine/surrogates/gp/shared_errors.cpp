#include "engine/surrogates/gp/shared_errors.hpp"

#include <algorithm>

namespace sobbo::engine::gp {
namespace {

enum State : std::uint8_t { level, slope, error, first_group };
constexpr Index most_states = 64;

/// Calls `visit(row, col, parts)` for the lower triangle. `parts` are the terms of that entry, and
/// its `memory` is the entry's derivative along the logarithm of that.
void for_pairs(const SharedErrors& shared, const Occasions& occasions, const auto& visit) {
  const auto& [groups, times] = occasions;
  const size_t count = std::max(groups.size(), times.size());
  const double end = times.empty() ? 0 : std::ranges::max(times);
  for (size_t col = 0; col < count; ++col) {
    for (size_t row = col; row < count; ++row) {
      SharedErrors parts{.memory = 0};
      if (!groups.empty() && groups[row] == groups[col]) parts.group = shared.group;
      if (!times.empty()) {
        const double near = end - std::max(times[row], times[col]);
        const double far = end - std::min(times[row], times[col]);
        const double lag = (far - near) / shared.memory;
        parts.correlated = lag < 40 ? shared.correlated * std::exp(-lag) : 0;
        parts.memory = parts.correlated * lag;
        parts.walk = shared.walk * near;
        parts.slope = shared.slope * near * far;
        parts.bend = shared.bend * near * near * (3 * far - near) / 6;
      }
      visit(row, col, parts);
    }
  }
}

}  // namespace

double drift_variance(const SharedErrors& shared, double time) {
  return time * (shared.walk + time * (shared.slope + time * shared.bend / 3));
}

void add_shared_errors(const SharedErrors& shared, const Occasions& occasions, View target) {
  for_pairs(shared, occasions, [&](size_t row, size_t col, const SharedErrors& parts) {
    target(row, col) += parts.group + parts.correlated + parts.walk + parts.slope + parts.bend;
  });
}

SharedErrors shared_error_slopes(const SharedErrors& shared, const Occasions& occasions,
                                 ConstView factors) {
  SharedErrors sums{.memory = 0};
  for_pairs(shared, occasions, [&](size_t row, size_t col, const SharedErrors& parts) {
    const double factor = (row == col ? 1 : 2) * factors(row, col);
    for (const auto member : shared_members) sums.*member += factor * parts.*member;
  });
  return sums;
}

Whitener::Whitener(const SharedErrors& shared, Occasions occasions, Index width)
    : shared_(shared),
      occasions_(std::move(occasions)),
      covariance_(Dense::Zero(most_states, most_states)),
      means_(Dense::Zero(width, most_states)),
      used_(first_group) {
  covariance_(slope, slope) = shared.slope;
  covariance_(error, error) = shared.correlated;
  for (size_t row = 0; row < occasions_.groups.size(); ++row)
    last_rows_[occasions_.groups[row]] = row;
}

void Whitener::advance(double time) {
  const double kept = std::exp(-time / shared_.memory);
  auto covariance = covariance_.topLeftCorner(used_, used_);
  means_.col(level) += time * means_.col(slope);
  means_.col(error) *= kept;
  covariance.row(level) += time * covariance.row(slope);
  covariance.col(level) += time * covariance.col(slope);
  covariance.row(error) *= kept;
  covariance.col(error) *= kept;
  covariance(level, level) += time * (shared_.walk + shared_.bend * time * time / 3);
  covariance(level, slope) += shared_.bend * time * time / 2;
  covariance(slope, level) = covariance(level, slope);
  covariance(slope, slope) += shared_.bend * time;
  covariance(error, error) += shared_.correlated * (1 - kept * kept);
}

Index Whitener::group_state() {
  const double group = occasions_.groups[row_];
  auto place = std::ranges::find(open_, std::optional(group));
  const bool fresh = place == open_.end();
  if (fresh) place = std::ranges::find_if(open_, [](const auto& held) { return !held; });
  if (place == open_.end()) {
    const bool full = used_ == most_states;
    if (!full) open_.emplace_back();
    place = open_.end() - 1;
    used_ = first_group + std::ssize(open_);
  }
  const Index state = first_group + (place - open_.begin());
  if (fresh) {
    means_.col(state).setZero();
    covariance_.row(state).setZero();
    covariance_.col(state).setZero();
    covariance_(state, state) = shared_.group;
  }
  *place = last_rows_[group] == row_ ? std::nullopt : std::optional(group);
  return state;
}

void Whitener::whiten(Dense& rows, const Vector& noise) {
  const Numbers& times = occasions_.times;
  Dense values = rows.transpose();
  for (Index k = 0; k < values.cols(); ++k, ++row_) {
    if (!times.empty() && row_ > 0) advance(times[row_ - 1] - times[row_]);
    std::vector<Index> seen = {level, error};
    if (!occasions_.groups.empty()) seen.push_back(group_state());
    Vector gain = Vector::Zero(used_);
    for (const Index state : seen) {
      values.col(k) -= means_.col(state);
      gain += covariance_.col(state).head(used_);
    }
    double variance = noise[k];
    for (const Index state : seen) variance += gain[state];
    gain /= std::sqrt(variance);
    values.col(k) /= std::sqrt(variance);
    for (Index state = 0; state < used_; ++state) {
      means_.col(state) += gain[state] * values.col(k);
      covariance_.col(state).head(used_) -= gain[state] * gain;
    }
  }
  rows = values.transpose();
}

}  // namespace sobbo::engine::gp

// Errors that rows share: a random effect for each group and, along time, autoregressive errors and
// a local linear trend (Harvey, 1989). The trend is 0 at the latest row and runs backward from
// there, so the rest of the model describes the process as it stands at the end.
#pragma once

#include <unordered_map>

#include "engine/support/dense.hpp"
#include "engine/surrogates/gp/process.hpp"

namespace sobbo::engine::gp {

/// Of what a new run shares with others, if the process has not drifted.
inline double stationary_variance(const SharedErrors& shared) {
  return shared.group + shared.correlated;
}

/// Of the level at this time before or after the end.
double drift_variance(const SharedErrors& shared, double time);

/// Adds the rows' covariance to the lower triangle.
void add_shared_errors(const SharedErrors& shared, const Occasions& occasions, View target);

/// The derivatives of that covariance's dot product with the symmetric `factors`, along the
/// logarithm of each member.
SharedErrors shared_error_slopes(const SharedErrors& shared, const Occasions& occasions,
                                 ConstView factors);

/// A Kalman filter that solves with the Cholesky factor of that covariance plus the rows' own
/// noise, in linear time. Of more than 61 groups that overlap in time, it splits some in two.
class Whitener {
 public:
  /// The rows must be in the order of `by_occasion`. Each has `width` numbers.
  Whitener(const SharedErrors& shared, Occasions occasions, Index width);

  /// Replaces the next rows by their standardised innovations.
  void whiten(Dense& rows, const Vector& noise);

 private:
  void advance(double time);
  /// The place in the state of the next row's group.
  Index group_state();

  SharedErrors shared_;
  Occasions occasions_;
  size_t row_ = 0;
  Dense covariance_;  ///< of the state: the level, the slope, the error, and the open groups
  Dense means_;       ///< a column for each of those
  Index used_;
  std::unordered_map<double, size_t> last_rows_;  ///< by group
  std::vector<std::optional<double>> open_;       ///< the group in each of their places
};

}  // namespace sobbo::engine::gp

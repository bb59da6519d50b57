// How alike the values are that share a group, or that follow each other.
#pragma once

#include "engine/support/rows.hpp"

namespace sobbo::engine {

struct Correlation {
  double size = 0;
  double p_value = 1;  ///< of one so large, among independent normal values
};

bool is_monotone(NumberSpan values);

/// From 0. Ties share their mean rank.
Numbers ranks_of(NumberSpan values);

/// By a one-way analysis of variance, with its F test.
Correlation intraclass_correlation(NumberSpan values, const RowGroups& groups);

/// Between each value and the next.
Correlation serial_correlation(NumberSpan values);

/// 1 plus twice the sum of the autocorrelations, up to the first that is not positive (Geyer,
/// 1992).
double autocorrelation_time(NumberSpan values);

/// `count` groups of about equal size, each of values that follow each other.
RowGroups stretches(size_t values, size_t count);

}  // namespace sobbo::engine

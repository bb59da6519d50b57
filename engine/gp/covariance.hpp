// The prior covariance of outcomes, and of their means over contexts.
#pragma once

#include "engine/gp/sites.hpp"

namespace sobbo::engine::gp {

/// What one side's inputs add to the covariance of each of some sites with each of others.
struct Terms {
  Dense own;     ///< the additive part, and products of two of these inputs
  Dense linear;  ///< times the other side's, it gives the products of an input of each
  Dense smooth;  ///< this side's factor of the joint part
};

Terms terms(const Kernel& kernel, const Sites& rows, const Sites& cols);

inline constexpr double constant_variance = 1;

/// From the terms of sites that have both sides.
Dense covariance(const Kernel& kernel, const Terms& both);
Dense covariance(const Kernel& kernel, const Sites& rows, const Sites& cols);
Vector variance(const Kernel& kernel, const Sites& sites);

/// A single run's variance about its mean is this plus `Kernel::batch_noise`.
Vector noise_variance(const Kernel& kernel, const Sites& sites);
inline constexpr double least_noise = 1e-6;
/// The noise's trend levels off at this logarithm. With no limit, a peak would pass for noise.
inline constexpr double widest_trend = 2;

/// The covariance of designs' means over contexts with other things. `contexts` has one row: the
/// context side's terms with those things, averaged.
Dense mean_covariance(const Kernel& kernel, const Terms& designs, const Terms& contexts);

/// The gradient at each of `designs` of its row of `mean_covariance` dotted with its row of
/// `factors`. `between` is terms(kernel, designs, others). `contexts` may have a row for each
/// design.
Dense mean_covariance_gradient(const Basis& basis, const Kernel& kernel, const Sites& designs,
                               const Sites& others, const Terms& between, const Terms& contexts,
                               const Dense& factors);

}  // namespace sobbo::engine::gp

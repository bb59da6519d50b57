// The mean is a constant, a sum of the design's features, a quadratic form, and for each member a
// bump at each anchor. See `mean_covariance`.
#include "engine/gp/probe.hpp"

#include <algorithm>
#include <cmath>

#include "engine/gp/belief.hpp"

namespace sobbo::engine::gp {
namespace {

class ProcessProbe final : public Probe {
 public:
  ProcessProbe(const Process& process, const Contexts& contexts)
      : process_(process),
        point_(1, process.basis.design_inputs),
        site_(make_sites(process.basis, Side::design, point_)),
        features_(Dense::Zero(1, site_.features.cols())),
        linear_(Vector::Zero(site_.inputs.cols())),
        products_(Dense::Zero(linear_.size(), linear_.size())),
        heights_(0, process.anchors.rows()) {
    const Anchors anchors = make_anchors(process);
    const Sites& designs = anchors.design;
    const Sites sites = make_sites(process.basis, Side::context, contexts.inputs);
    for (const Member& member : process.members) {
      const Kernel& kernel = member.kernel;
      const Terms mean = Belief(process, member, anchors)
                             .average(sites, view(contexts.weights), false)
                             .with_anchors;
      const Vector weights = view(member.weights) / static_cast<double>(process.members.size());
      const Dense paired =
          (designs.inputs * own_inputs(designs, kernel.pair).asDiagonal()).transpose();
      constant_ += mean.own.row(0).dot(weights) + constant_variance * weights.sum();
      features_ += times(weights.transpose(), designs.features) *
                   own_features(designs, kernel.additive).asDiagonal();
      linear_ += times(paired, weights.cwiseProduct(mean.linear.row(0).transpose()));
      products_ += times_transposed(paired * weights.asDiagonal(), paired);
      heights_.append(to_list(kernel.joint * weights.cwiseProduct(mean.smooth.row(0).transpose())));
    }
    products_.diagonal().setZero();
  }

  double value(std::span<const double> design) override {
    move_to(design);
    double sum = constant_ + features_.row(0).dot(site_.features.row(0));
    for (Index i = 0; i < linear_.size(); ++i)
      sum += site_.inputs(0, i) * (linear_[i] + (products_.col(i).dot(view(design)) / 2));
    for_bumps(design, [&](double bump, auto /*anchor*/, auto /*sharpness*/) { sum += bump; });
    return sum;
  }

  void gradient(std::span<const double> design, std::span<double> slopes) override {
    move_to(design);
    along_inputs(process_.basis, site_, features_, along_);
    for (Index i = 0; i < linear_.size(); ++i)
      slopes[static_cast<size_t>(i)] =
          along_(0, i) + linear_[i] + products_.col(i).dot(view(design));
    for_bumps(design, [&](double bump, auto anchor, auto sharpness) {
      for (size_t i = 0; i < design.size(); ++i)
        slopes[i] += bump * sharpness[i] * (anchor[i] - design[i]);
    });
  }

 private:
  void move_to(std::span<const double> design) {
    std::ranges::copy(design, point_.values().begin());
    move_sites(process_.basis, Side::design, point_, site_);
  }

  template <class Take>
  void for_bumps(std::span<const double> design, Take take) const {
    for (size_t k = 0; k < heights_.rows(); ++k) {
      const std::span<const double> sharpness = process_.members[k].kernel.sharpness;
      for (size_t row = 0; row < heights_.cols(); ++row) {
        const auto anchor = process_.anchors.row(row);
        double distance = 0;
        for (size_t i = 0; i < design.size(); ++i)
          distance += sharpness[i] * (anchor[i] - design[i]) * (anchor[i] - design[i]);
        take(heights_.row(k)[row] * std::exp(-distance / 2), anchor, sharpness);
      }
    }
  }

  const Process& process_;
  Matrix point_;
  Sites site_;
  Dense along_;
  double constant_ = 0;
  Dense features_;
  Vector linear_;
  Dense products_;
  Matrix heights_;  ///< a row for each member
};

}  // namespace

std::unique_ptr<Probe> make_probe(const Process& process, const Contexts& contexts) {
  return std::make_unique<ProcessProbe>(process, contexts);
}

}  // namespace sobbo::engine::gp

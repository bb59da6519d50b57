#include "engine/gp/posterior.hpp"

#include <algorithm>
#include <deque>

#include "engine/gp/belief.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine::gp {
namespace {

/// A variance is that of the mean over a stratified sample of this many contexts.
constexpr size_t variance_contexts = 128;
constexpr size_t doubting_members = 3;
/// Rows at a time, which bounds the memory.
constexpr size_t piece = 256;
constexpr size_t remembered = 16;

class Mixture final : public Posterior {
 public:
  Mixture(const Runtime& runtime, const Process& process)
      : runtime_(runtime), basis_(process.basis), anchors_(make_anchors(process)) {
    for (const Member& member : process.members) beliefs_.emplace_back(process, member, anchors_);
  }

  std::vector<double> values(const Matrix& points) override {
    return first_column(
        mean_over(beliefs_.size(), Side::both, points,
                  [&](size_t k, const Sites& at) { return beliefs_[k].values(at); }));
  }

  std::vector<double> mean_values(const Matrix& designs, const Contexts& contexts) override {
    const auto& averages = averaged(contexts, false);
    return first_column(
        mean_over(beliefs_.size(), Side::design, designs,
                  [&](size_t k, const Sites& at) { return beliefs_[k].means(at, averages[k]); }));
  }

  Matrix mean_gradients(const Matrix& designs, const Contexts& contexts) override {
    const auto& averages = averaged(contexts, false);
    return mean_over(beliefs_.size(), Side::design, designs, [&](size_t k, const Sites& at) {
      return beliefs_[k].gradients(at, averages[k]);
    });
  }

  Matrix grid(const Matrix& designs, const Contexts& contexts) override {
    const Sites sites = make_sites(basis_, Side::context, contexts.inputs);
    return mean_over(beliefs_.size(), Side::design, designs,
                     [&](size_t k, const Sites& at) { return beliefs_[k].across(at, sites); });
  }

  Matrix weighted_gradients(const Matrix& designs, const Contexts& contexts,
                            const Matrix& weights) override {
    const Sites sites = make_sites(basis_, Side::context, contexts.inputs);
    const Dense shares = Eigen::Map<const Dense>(weights.values().data(), index(weights.cols()),
                                                 index(weights.rows()))
                             .transpose();
    return mean_over(beliefs_.size(), Side::design, designs, [&](size_t k, const Sites& at) {
      return beliefs_[k].gradients(at, sites, shares.middleRows(first_row_, at.inputs.rows()));
    });
  }

  std::vector<double> run_variances(const Matrix& points) override {
    return mixed_variances(Side::both, points,
                           [&](size_t k, const Sites& at) { return beliefs_[k].runs(at); });
  }

  std::vector<double> mean_variances(const Matrix& designs, const Contexts& contexts) override {
    const auto& averages = averaged(contexts, true);
    // What repeats share does not average out where there are few contexts.
    const double few = view(contexts.weights).squaredNorm();
    return mixed_variances(Side::design, designs, [&](size_t k, const Sites& at) {
      return Moments{beliefs_[k].means(at, averages[k]),
                     beliefs_[k].covariances(at, averages[k]).diagonal().array() +
                         few * beliefs_[k].batch_noise()};
    });
  }

  std::vector<double> difference_variances(const Matrix& designs,
                                           const Contexts& contexts) override {
    const auto& averages = averaged(contexts, true);
    const auto from_first = [&](size_t k, const Sites& at) {
      const Vector means = beliefs_[k].means(at, averages[k]);
      const Dense shared = beliefs_[k].covariances(at, averages[k]);
      return Moments{means.array() - means[0],
                     (shared.diagonal() - 2 * shared.col(0)).array() + shared(0, 0)};
    };
    std::vector<double> result = {0};
    for (size_t first = 1; first < designs.rows(); first += piece - 1) {
      std::vector<size_t> rows = sequence(std::min(piece, designs.rows() + 1 - first));
      for (size_t& row : std::span(rows).subspan(1)) row += first - 1;
      const std::vector<double> some =
          mixed_variances(Side::design, designs.pick(rows), from_first);
      result.insert(result.end(), some.begin() + 1, some.end());
    }
    return result;
  }

  std::vector<double> context_variances(const Matrix& designs, const Contexts& contexts) override {
    const Contexts few = thin(contexts, variance_contexts, 0);
    const Matrix each = grid(designs, few);
    const Vector shares = view(few.weights);
    std::vector<double> result(designs.rows());
    for (size_t row = 0; row < result.size(); ++row) {
      const Vector outcomes = view(each.row(row));
      result[row] = shares.dot((outcomes.array() - shares.dot(outcomes)).square().matrix());
    }
    return result;
  }

  Doubt doubt(const Matrix& designs, const Contexts& contexts) override {
    const auto& averages = averaged(contexts, true);
    const Matrix both = mean_over(std::min(doubting_members, beliefs_.size()), Side::design,
                                  designs, [&](size_t k, const Sites& at) {
                                    return beliefs_[k].variances_with_gradients(at, averages[k]);
                                  });
    Doubt result{first_column(both), both.pick(sequence(both.rows()), 1, designs.cols())};
    for (size_t row = 0; row < designs.rows(); ++row) {
      double& value = result.values[row];
      value = std::sqrt(std::max(value, 0.0) + least_noise);
      for (double& slope : result.gradients.row(row)) slope /= 2 * value;
    }
    return result;
  }

 private:
  struct Averaged {
    Contexts contexts;
    bool for_variances;
    std::vector<Average> averages;
  };

  static std::vector<double> first_column(const Matrix& matrix) {
    std::vector<double> result(matrix.rows());
    for (size_t row = 0; row < result.size(); ++row) result[row] = matrix.row(row)[0];
    return result;
  }

  /// The mean over the first `count` members of a matrix with a row for each point.
  Matrix mean_over(size_t count, Side side, const Matrix& points,
                   const std::function<Dense(size_t, const Sites&)>& each) {
    Matrix result;
    for (size_t first = 0; first < points.rows(); first += piece) {
      std::vector<size_t> rows = sequence(std::min(piece, points.rows() - first));
      for (size_t& row : rows) row += first;
      const Sites sites = make_sites(basis_, side, points.pick(rows));
      std::vector<Dense> parts(count);
      first_row_ = index(first);
      runtime_.in_parallel(count, [&](size_t k) { parts[k] = each(k, sites); });
      for (size_t k = 1; k < count; ++k) parts[0] += parts[k];
      if (first == 0) result = Matrix(0, static_cast<size_t>(parts[0].cols()));
      for (Index row = 0; row < parts[0].rows(); ++row)
        result.append(to_list(parts[0].row(row) / static_cast<double>(count)));
    }
    return result;
  }

  std::vector<double> mixed_variances(Side side, const Matrix& points,
                                      const std::function<Moments(size_t, const Sites&)>& each) {
    const Matrix sums = mean_over(beliefs_.size(), side, points, [&](size_t k, const Sites& at) {
      const auto [mean, variance] = each(k, at);
      Dense both(mean.size(), 2);
      both.col(0) = mean;
      both.col(1) = variance + mean.cwiseAbs2();
      return both;
    });
    std::vector<double> result(points.rows());
    for (size_t row = 0; row < result.size(); ++row)
      result[row] = std::max(sums.row(row)[1] - sums.row(row)[0] * sums.row(row)[0], 0.0);
    return result;
  }

  /// Kept for later calls: a search asks about the same few sets of contexts again and again.
  const std::vector<Average>& averaged(const Contexts& contexts, bool for_variances) {
    for (const Averaged& known : known_) {
      if (known.for_variances == for_variances && known.contexts.weights == contexts.weights &&
          std::ranges::equal(known.contexts.inputs.values(), contexts.inputs.values()))
        return known.averages;
    }
    const Contexts used = for_variances ? thin(contexts, variance_contexts, 0) : contexts;
    const Sites sites = make_sites(basis_, Side::context, used.inputs);
    std::vector<Average> averages(beliefs_.size());
    runtime_.in_parallel(beliefs_.size(), [&](size_t k) {
      averages[k] = beliefs_[k].average(sites, view(used.weights), for_variances);
    });
    if (known_.size() == remembered) known_.pop_front();
    known_.push_back({contexts, for_variances, std::move(averages)});
    return known_.back().averages;
  }

  const Runtime& runtime_;
  const Basis& basis_;
  Anchors anchors_;
  std::deque<Belief> beliefs_;
  std::deque<Averaged> known_;
  Index first_row_ = 0;  ///< of the piece that `mean_over` is at
};

}  // namespace

std::unique_ptr<Posterior> make_posterior(const Runtime& runtime, const Process& process) {
  return std::make_unique<Mixture>(runtime, process);
}

}  // namespace sobbo::engine::gp

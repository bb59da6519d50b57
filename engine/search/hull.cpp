#include "engine/search/hull.hpp"

#include <Eigen/Core>
#include <Eigen/QR>

namespace sobbo::engine {
namespace {

using Eigen::Index;
using Eigen::VectorXd;
using Points = Eigen::Map<const Eigen::MatrixXd>;  // one point to a column

constexpr double tolerance = 1e-10;

auto member(const Points& points, const Mixture& mixture, size_t index) {
  return points.col(static_cast<Index>(mixture.members[index]));
}

/// The shares, of any sign, of the point nearest `target` in the plane through the members.
std::vector<double> plane_shares(const Points& points, const Mixture& mixture,
                                 const VectorXd& target) {
  const size_t count = mixture.members.size();
  if (count == 1) return {1};
  Eigen::MatrixXd edges(points.rows(), static_cast<Index>(count - 1));
  for (size_t i = 1; i < count; ++i) {
    edges.col(static_cast<Index>(i - 1)) = member(points, mixture, i) - member(points, mixture, 0);
  }
  const VectorXd rest = edges.colPivHouseholderQr().solve(target - member(points, mixture, 0));
  std::vector<double> shares = {1 - rest.sum()};
  shares.insert(shares.end(), rest.begin(), rest.end());
  return shares;
}

/// Walks toward the plane's nearest point, dropping each member whose share reaches zero.
void settle(const Points& points, const VectorXd& target, Mixture& mixture) {
  auto& [members, shares] = mixture;
  while (true) {
    const std::vector<double> wanted = plane_shares(points, mixture, target);
    double reach = 2;
    size_t leaving = members.size();
    for (size_t i = 0; i < members.size(); ++i) {
      if (wanted[i] > 0) continue;
      const double until_zero = shares[i] > 0 ? shares[i] / (shares[i] - wanted[i]) : 0;
      if (until_zero >= reach) continue;
      reach = until_zero;
      leaving = i;
    }
    if (leaving == members.size()) {
      shares = wanted;
      return;
    }
    for (size_t i = 0; i < members.size(); ++i) shares[i] += reach * (wanted[i] - shares[i]);
    members.erase(members.begin() + static_cast<std::ptrdiff_t>(leaving));
    shares.erase(shares.begin() + static_cast<std::ptrdiff_t>(leaving));
  }
}

}  // namespace

void project_onto_hull(const Matrix& points, std::span<double> target, Mixture& mixture) {
  const Points columns(points.values().data(), static_cast<Index>(points.cols()),
                       static_cast<Index>(points.rows()));
  Eigen::Map<VectorXd> result(target.data(), columns.rows());
  const VectorXd goal = result;
  if (mixture.members.empty()) mixture = {{0}, {1}};
  double distance = std::numeric_limits<double>::infinity();
  while (true) {
    settle(columns, goal, mixture);
    result.setZero();
    for (size_t i = 0; i < mixture.members.size(); ++i)
      result += mixture.shares[i] * member(columns, mixture, i);
    const VectorXd gap = goal - result;
    // Each round gets strictly closer until rounding prevents it, so the loop ends.
    const bool closer = gap.norm() < distance;
    distance = gap.norm();
    if (!closer || distance < tolerance) return;
    Index farthest = 0;
    const double lead = (columns.transpose() * gap).maxCoeff(&farthest) - result.dot(gap);
    if (lead < tolerance * distance) return;
    mixture.members.push_back(static_cast<size_t>(farthest));
    mixture.shares.push_back(0);
  }
}

}  // namespace sobbo::engine

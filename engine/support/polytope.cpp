#include "engine/support/polytope.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sobbo::engine {
namespace {

using Vector = std::vector<double>;

/// A normal with no more than this outside the span of the active ones depends on them.
constexpr double dependent = 1e-11;

void subtract(std::span<double> from, double factor, std::span<const double> what) {
  for (size_t i = 0; i < from.size(); ++i) from[i] -= factor * what[i];
}

/// The faces that the point lies on, with their multipliers and a QR factorisation of their
/// normals.
class Active {
 public:
  /// A normal as the active ones times `shares`, plus `rest`.
  struct Split {
    Vector along;  ///< the orthonormal vectors
    Vector shares;
    Vector rest;
  };

  [[nodiscard]] Split split(const Vector& normal) const {
    Split result{Vector(faces_.size()), {}, normal};
    // The second pass takes out what rounding left.
    for (int pass = 0; pass < 2; ++pass) {
      for (size_t k = 0; k < faces_.size(); ++k) {
        const double part = dot(result.rest, faces_[k].unit);
        result.along[k] += part;
        subtract(result.rest, part, faces_[k].unit);
      }
    }
    result.shares = result.along;
    for (size_t k = faces_.size(); k-- > 0;) {
      result.shares[k] /= faces_[k].column[k];
      subtract(std::span(result.shares).first(k), result.shares[k], faces_[k].column);
    }
    return result;
  }

  /// Moves `point` by `excess` against `normal`, along the active faces, and leaves those that no
  /// longer hold it. Returns false if they forbid the move.
  bool enforce(const Vector& normal, double excess, std::span<double> point) {
    double multiplier = 0;
    while (true) {
      const Split parts = split(normal);
      const double free = dot(parts.rest, parts.rest);
      const bool moves = free > dependent * dependent;
      double step = moves ? excess / free : HUGE_VAL;
      size_t leaving = faces_.size();
      for (size_t k = 0; k < faces_.size(); ++k) {
        if (parts.shares[k] <= dependent || faces_[k].multiplier >= step * parts.shares[k])
          continue;
        step = faces_[k].multiplier / parts.shares[k];
        leaving = k;
      }
      if (!std::isfinite(step)) return false;
      if (moves) {
        subtract(point, step, parts.rest);
        excess -= step * free;
      }
      multiplier += step;
      for (size_t k = 0; k < faces_.size(); ++k) faces_[k].multiplier -= step * parts.shares[k];
      if (leaving == faces_.size()) break;
      drop(leaving);
    }
    add(normal, multiplier);
    return true;
  }

 private:
  struct Face {
    Vector normal;
    double multiplier;
    Vector unit;
    Vector column;
  };

  void add(const Vector& normal, double multiplier) {
    auto [column, shares, unit] = split(normal);
    column.push_back(std::sqrt(dot(unit, unit)));
    for (double& value : unit) value /= column.back();
    faces_.push_back({normal, multiplier, std::move(unit), std::move(column)});
  }

  void drop(size_t index) {
    const std::vector<Face> later(faces_.begin() + static_cast<std::ptrdiff_t>(index) + 1,
                                  faces_.end());
    faces_.resize(index);
    for (const Face& face : later) add(face.normal, face.multiplier);
  }

  std::vector<Face> faces_;
};

}  // namespace

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Slab normalised(Slab slab) {
  double length = 0;
  for (const double value : slab.normal) length = std::hypot(length, value);
  if (length == 0) return slab;
  for (double& value : slab.normal) value /= length;
  return {std::move(slab.normal), slab.low / length, slab.high / length};
}

bool project_onto_slabs(std::span<const Slab> slabs, std::span<double> point, double tolerance) {
  Active active;
  // In exact arithmetic it ends long before this.
  for (size_t round = 0; round < 20 * (slabs.size() + 1); ++round) {
    const Slab* worst = nullptr;
    double excess = tolerance;
    double side = 0;
    for (const Slab& slab : slabs) {
      const double at = dot(point, slab.normal);
      const double beyond = std::max(at - slab.high, slab.low - at);
      if (beyond <= excess) continue;
      worst = &slab;
      excess = beyond;
      side = at > slab.high ? 1 : -1;
    }
    if (worst == nullptr) return true;
    Vector normal(point.size());
    subtract(normal, -side, worst->normal);
    if (!active.enforce(normal, excess, point)) return false;
  }
  return false;
}

}  // namespace sobbo::engine

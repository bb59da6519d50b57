#include "engine/gp/sites.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace sobbo::engine::gp {
namespace {

constexpr double quarter_turn = std::numbers::pi / 2;

/// Beyond the tested range a wave keeps its last value.
double angle(double input) { return quarter_turn * (std::clamp(input, -1.0, 1.0) + 1); }

/// Its mean over the range is 0.
double centred_square(double input) { return input * input - 1.0 / 3; }

bool in_bowl(const Basis& basis, size_t input) {
  return input < basis.design_inputs && basis.kinds[input] == Kind::number;
}

}  // namespace

Sites make_sites(const Basis& basis, Side side, const Matrix& points) {
  const size_t first = side == Side::context ? basis.design_inputs : 0;
  const size_t last = side == Side::design ? basis.design_inputs : basis.kinds.size();
  const size_t first_feature = side == Side::context ? features_before(basis, first) : 0;
  const Index rows = index(points.rows());
  Sites sites{Dense(rows, index(last - first)),
              Dense(rows, index(features_before(basis, last) - first_feature)), first,
              first_feature};
  move_sites(basis, side, points, sites);
  return sites;
}

void move_sites(const Basis& basis, Side side, const Matrix& points, Sites& sites) {
  const size_t first = sites.first_input;
  const size_t last = first + static_cast<size_t>(sites.inputs.cols());
  const size_t skipped = points.cols() == basis.kinds.size() ? first : 0;
  const Index rows = sites.inputs.rows();
  sites.features.setZero();
  Index feature = side == Side::context ? 0 : 1;
  for (size_t input = first; input < last; feature += index(feature_count(basis, input++))) {
    for (Index row = 0; row < rows; ++row) {
      const double value = points.row(static_cast<size_t>(row))[skipped + input - first];
      sites.inputs(row, index(input - first)) = sites.features(row, feature) = value;
      if (basis.kinds[input] == Kind::level) continue;
      sites.features(row, feature + 1) = centred_square(value);
      if (in_bowl(basis, input)) sites.features(row, 0) += centred_square(value);
      const double cosine = std::cos(angle(value));
      double before = 1;
      double now = cosine;
      for (Index wave = 0; wave < index(basis.waves); ++wave) {
        sites.features(row, feature + 2 + wave) = now;
        before = std::exchange(now, 2 * cosine * now - before);
      }
    }
  }
}

Vector own_inputs(const Sites& sites, std::span<const double> list) {
  return view(list).segment(index(sites.first_input), sites.inputs.cols());
}

Vector own_features(const Sites& sites, std::span<const double> list) {
  return view(list).segment(index(sites.first_feature), sites.features.cols());
}

void along_inputs(const Basis& basis, const Sites& designs, const Dense& along_features,
                  Dense& result) {
  result.resize(designs.inputs.rows(), designs.inputs.cols());
  Index feature = 1;
  for (size_t input = 0; input < basis.design_inputs;
       feature += index(feature_count(basis, input++))) {
    for (Index row = 0; row < result.rows(); ++row) {
      double& slope = result(row, index(input)) = along_features(row, feature);
      if (basis.kinds[input] == Kind::level) continue;
      const double value = designs.inputs(row, index(input));
      slope += 2 * value * along_features(row, feature + 1);
      if (in_bowl(basis, input)) slope += 2 * value * along_features(row, 0);
      for (Index wave = 1; wave <= index(basis.waves); ++wave) {
        const auto turns = static_cast<double>(wave);
        slope -= quarter_turn * turns * std::sin(turns * angle(value)) *
                 along_features(row, feature + 1 + wave);
      }
    }
  }
}

}  // namespace sobbo::engine::gp

// Points with their features.
#pragma once

#include "engine/gp/dense.hpp"
#include "engine/gp/process.hpp"

namespace sobbo::engine::gp {

enum class Side : std::uint8_t { design, context, both };

/// Points given by their design inputs, their context inputs or both, one to a row.
struct Sites {
  Dense inputs;
  Dense features;
  size_t first_input = 0;
  size_t first_feature = 0;
};

/// `points` has the side's columns, or all.
Sites make_sites(const Basis& basis, Side side, const Matrix& points);
/// The same in place, for as many points as `sites` was made with.
void move_sites(const Basis& basis, Side side, const Matrix& points, Sites& sites);

/// The sites' part of a list with an entry for each input, or for each feature.
Vector own_inputs(const Sites& sites, std::span<const double> list);
Vector own_features(const Sites& sites, std::span<const double> list);

/// The chain rule, from gradients along the designs' features to gradients along their inputs.
void along_inputs(const Basis& basis, const Sites& designs, const Dense& along_features,
                  Dense& result);

}  // namespace sobbo::engine::gp

// The whole-number solutions of linear equations.
#pragma once

#include "engine/rules/linear.hpp"
#include "engine/support/matrix.hpp"

namespace sobbo::engine {

/// The points that are `origin` plus whole multiples of the `basis` vectors.
struct Lattice {
  ExactVector origin;
  std::vector<ExactVector> basis;
};

Lattice all_whole_points(size_t dimension);

/// Keeps the points whose dot product with the whole `factors` is `sum`. Returns false if none is.
bool keep_solutions(Lattice& lattice, std::span<const Exact> factors, const Exact& sum);

/// A basis after Gram and Schmidt: vector k is the sum over j <= k of parts(k, j) times axis j.
struct Frame {
  Matrix axes;
  Matrix parts;
};

/// Makes the basis short and nearly orthogonal (Lenstra, Lenstra and Lovász), and moves the origin
/// near zero. One unit of coordinate i has the length `lengths[i]`.
Frame reduce(Lattice& lattice, std::span<const double> lengths);

/// A whole vector in the units of those lengths.
std::vector<double> stretched(std::span<const Exact> vector, std::span<const double> lengths);

}  // namespace sobbo::engine

// Telling a fractional factorial plan from runs that avoid part of their box.
#pragma once

#include "engine/problem/dataset.hpp"
#include "engine/problem/encoding.hpp"

namespace sobbo::engine {

/// Whether the designs are a part of a full factorial in which every two settings meet in
/// proportional frequencies (Addelman, 1962), with or without centre points.
bool is_orthogonal_fraction(Variables design, const TestedDesigns& tested);

}  // namespace sobbo::engine

// Whether a model's parts fit together.
#pragma once

#include "engine/model/state.hpp"

namespace sobbo::engine {

/// A checksum shows only that a file is as it was written. This refuses one that was written
/// wrong, before any kernel trusts its sizes.
void check_consistency(const Model::State& state);

}  // namespace sobbo::engine

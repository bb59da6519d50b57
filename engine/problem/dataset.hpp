// Rows as the methods see them: scaled, with no names.
#pragma once

#include "engine/support/matrix.hpp"

namespace sobbo::engine {

struct Dataset {
  Matrix inputs;
  std::vector<double> outcomes;
  size_t design_inputs = 0;  ///< the leading columns of `inputs`
};

inline Dataset pick(const Dataset& data, std::span<const size_t> rows) {
  return {data.inputs.pick(rows), pick(data.outcomes, rows), data.design_inputs};
}

}  // namespace sobbo::engine

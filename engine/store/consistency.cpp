#include "engine/store/consistency.hpp"

#include <algorithm>
#include <cmath>

#include "engine/search/region.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"

namespace sobbo::engine {
namespace {

void require(bool holds, std::string_view part) {
  if (!holds) refuse("the model is damaged: its {} do not fit the rest", part);
}

bool sound_variable(const Variable& variable) {
  if (!is_category(variable)) return variable.low <= variable.high && variable.knee >= 0;
  return variable.low == 0 && variable.high == static_cast<double>(variable.levels.size() - 1);
}

bool sound(const Matrix& rows, const std::vector<double>& weights, size_t cols) {
  return rows.rows() > 0 && rows.rows() == weights.size() && rows.cols() == cols &&
         std::ranges::all_of(weights, [](double weight) { return weight > 0; });
}

}  // namespace

void check_consistency(const Model::State& state) {
  const Encoding& encoding = state.encoding;
  const size_t design = input_count(encoding.design);
  const size_t inputs = design + input_count(encoding.context);
  require(design > 0 && inputs <= limits::inputs && encoding.scale != 0 &&
              std::ranges::all_of(encoding.design, sound_variable) &&
              std::ranges::all_of(encoding.context, sound_variable),
          "columns");
  const FittedNetwork& network = state.network;
  const kernels::Shape& shape = network.shape;
  require(network.learner != nullptr && shape.inputs == inputs &&
              shape.outputs == output_count(*network.learner, inputs) && shape.width >= 1 &&
              shape.width <= limits::width && shape.depth <= limits::depth &&
              network.weights.size() == parameter_count(shape) && network.anchor.size() == inputs,
          "weights");
  require(sound(state.contexts.inputs, state.contexts.weights, inputs - design), "contexts");
  require(sound(state.tested.inputs, state.tested.runs, design), "tested designs");
  require(!state.summary.fits.empty() && state.summary.rows_used > 0 && state.noise >= 0 &&
              std::isfinite(state.noise),
          "fits");
  check_search(state.search, encoding.design);
}

}  // namespace sobbo::engine

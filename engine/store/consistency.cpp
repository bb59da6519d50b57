#include "engine/store/consistency.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/gp/fit.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"

namespace sobbo::engine {
namespace {

void require(bool holds, std::string_view part) {
  if (!holds) refuse("the model is damaged: its {} do not fit the rest", part);
}

bool sound_variable(const Variable& variable) {
  if (!is_category(variable)) {
    return variable.low <= variable.high && variable.knee >= 0 &&
           std::ranges::is_sorted(variable.seen);
  }
  return variable.low == 0 && variable.high == static_cast<double>(variable.levels.size() - 1);
}

bool sound(const Matrix& rows, const std::vector<double>& weights, size_t cols) {
  return rows.rows() > 0 && rows.rows() == weights.size() && rows.cols() == cols &&
         std::ranges::all_of(weights, [](double weight) { return weight > 0; });
}

bool sound_network(const FittedNetwork& network, size_t design, size_t inputs) {
  const kernels::Shape& shape = network.shape;
  const auto& [contexts, weights] = network.stand_ins;
  return network.learner != nullptr && shape.inputs == inputs &&
         shape.outputs == output_count(*network.learner, inputs) && shape.width >= 1 &&
         shape.width <= limits::width && shape.depth <= limits::depth &&
         network.weights.size() == parameter_count(shape) && network.anchor.size() == inputs &&
         network.nodes <= usual_nodes(shape) && contexts.rows() == weights.size() &&
         (weights.empty() || contexts.cols() == inputs - design);
}

bool sound_shares(const Ensemble& ensemble) {
  const double sum = std::accumulate(ensemble.weights.begin(), ensemble.weights.end(), 0.0);
  return ensemble.weights.size() == ensemble.networks.size() && sum < 1 + 1e-9 &&
         std::ranges::all_of(
             ensemble.weights, [](double weight) { return weight > 0; }) &&
         (has_process(ensemble) || network_share(ensemble) == 1) && ensemble.trust >= 0 &&
         ensemble.trust <= (sum > 0 ? 1 : 0) && ensemble.low_tail >= 0 && ensemble.high_tail >= 0;
}

bool sound_process(const gp::Process& process, size_t design, size_t inputs) {
  const gp::Basis& basis = process.basis;
  const size_t anchors = process.anchors.rows();
  if (basis.kinds.size() != inputs || basis.design_inputs != design || basis.waves > 1000 ||
      anchors == 0 || anchors > gp::most_exact_runs || process.anchors.cols() != inputs)
    return false;
  const size_t features = features_before(basis, inputs);
  const auto variances = [](const std::vector<double>& values, size_t count) {
    return values.size() == count && std::ranges::min(values) >= 0;
  };
  const auto sound_member = [&](const gp::Member& member) {
    const gp::Kernel& kernel = member.kernel;
    return variances(kernel.additive, features) && variances(kernel.pair, inputs) &&
           variances(kernel.sharpness, inputs) && kernel.joint >= 0 && kernel.batch_noise >= 0 &&
           kernel.noise_trend.size() == features && member.weights.size() == anchors;
  };
  return std::ranges::all_of(process.members, sound_member) &&
         (process.repeats.empty() ? process.precision.size() == anchors * (anchors + 1) / 2
                                  : sound(process.anchors, process.repeats, inputs));
}

void check_ensemble(const Ensemble& ensemble, size_t design, size_t inputs) {
  for (const FittedNetwork& network : ensemble.networks)
    require(sound_network(network, design, inputs), "weights");
  require(sound_shares(ensemble), "methods' shares");
  require(!has_process(ensemble) || sound_process(ensemble.process, design, inputs), "kernels");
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
  check_ensemble(state.ensemble, design, inputs);
  for (const OtherModel& other : state.others) {
    check_ensemble(other.ensemble, design, inputs);
    require(other.scale > 0 && other.noise >= 0 && other.rows > 0, "other outcomes");
  }
  require(sound(state.contexts.inputs, state.contexts.weights, inputs - design), "contexts");
  require(sound(state.tested.inputs, state.tested.runs, design), "tested designs");
  require(!state.summary.fits.empty() && state.summary.rows_used > 0 && state.noise >= 0 &&
              std::isfinite(state.noise),
          "fits");
  pose(state.search, state);
}

}  // namespace sobbo::engine

#include "engine/model/evidence.hpp"

#include <cmath>

#include "engine/support/rows.hpp"

namespace sobbo::engine {

Evidence gather_evidence(const Prepared& prepared, const Learned& learned) {
  const Dataset& data = prepared.data;
  const std::vector<size_t> rows = sample(data.inputs.rows(), most_plotted_runs);
  Evidence evidence{.designs = data.inputs.pick(rows, 0, data.design_inputs),
                    .outcomes = pick(prepared.outcomes, rows),
                    .curves = learned.curves};
  for (const size_t k : sample(learned.held_out.size(), most_plotted_runs)) {
    evidence.held_out.push_back(prepared.outcomes[learned.held_out[k]]);
    evidence.forecasts.push_back(to_outcome(prepared.encoding, learned.forecasts[k]));
  }
  for (TrainingCurve& curve : evidence.curves) {
    if (!curve.held_out) continue;
    for (double& error : curve.errors) error *= std::abs(prepared.encoding.scale);
  }
  return evidence;
}

}  // namespace sobbo::engine

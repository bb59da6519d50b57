#include "engine/methods/learn.hpp"

#include <algorithm>
#include <cmath>

#include "engine/methods/trainer.hpp"
#include "engine/methods/validation.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"
#include "kernels/random.hpp"

namespace sobbo::engine {
namespace {

struct Candidate {
  const Learner* learner;
  Settings settings;
};

FittedNetwork train(const Runtime& runtime, const Candidate& candidate, size_t steps,
                    const Dataset& data, std::uint64_t seed) {
  Trainer trainer(runtime.backend(), *candidate.learner, candidate.settings, data, seed);
  const std::string stage = fmt::format("Fitting {} to all rows", candidate.learner->title);
  for (size_t done = 1; done <= steps; ++done) {
    trainer.step();
    runtime.report(stage, done, steps);
  }
  FittedNetwork fitted = trainer.snapshot();
  fit_offset(runtime.backend(), data, fitted);
  if (!std::isfinite(fitted.offset))
    fail("training {} diverged; try a lower learning rate", candidate.learner->title);
  return fitted;
}

/// What is wrong with a network that is flat, or that given steps stopped too soon.
std::optional<std::string> doubt(const Runtime& runtime, const FittedNetwork& fitted,
                                 const Settings& settings, const Dataset& data) {
  constexpr size_t probed_rows = 256;
  constexpr double flat = 1e-3;  // of the outcome's standard deviation
  const auto surrogate = make_surrogate(runtime.backend(), fitted);
  std::vector<size_t> rows = shuffled(data.inputs.rows(), 0);
  rows.resize(std::min(rows.size(), probed_rows));
  const auto [least, most] = std::ranges::minmax(surrogate->values(data.inputs.pick(rows)));
  if (most - least < flat) {
    return "the model predicts the same outcome everywhere, so this design is arbitrary; either "
           "the table shows no effect, or the learning rate is too high";
  }
  if (settings.steps == 0 ||
      past_constant_stage({.steps = settings.steps, .variation = variation(*surrogate, data)}))
    return std::nullopt;
  return fmt::format(
      "after {} steps the model has learned no curvature yet, which sends the answer to an edge; "
      "unless "
      "the outcome is linear, allow more steps",
      settings.steps);
}

}  // namespace

Learned learn(const Runtime& runtime, const Dataset& data, Method method, const Training& training,
              std::uint64_t seed) {
  if (method == Method::automatic && (training.preset == Preset::paper || training.variant))
    method = Method::dgi;
  std::vector<Candidate> candidates;
  for (const Learner* learner : learners) {
    if (method != Method::automatic && method != learner->method) continue;
    candidates.push_back(
        {learner, resolve(training, learner->method, data.inputs.rows(), data.inputs.cols())});
  }
  if (candidates.empty()) refuse("there is no method number {}", static_cast<int>(method));

  kernels::Random random(seed);
  const std::uint64_t validation_seed = random.seed();
  std::vector<Fit> fits;
  for (const auto& [learner, settings] : candidates) {
    Fit& fit = fits.emplace_back(Fit{.method = learner->method, .steps = settings.steps});
    if (settings.steps > 0 && candidates.size() == 1) continue;
    const Checkpoint best =
        best_checkpoint(validate(runtime, *learner, settings, data, validation_seed));
    fit.steps = best.steps;
    fit.held_out_error = std::sqrt(best.error);
  }
  const auto winner = std::ranges::min_element(fits, {}, &Fit::held_out_error);
  winner->weight = 1;
  const Candidate& chosen = candidates[static_cast<size_t>(winner - fits.begin())];
  Learned learned{train(runtime, chosen, winner->steps, data, random.seed()), method, fits, {}};
  learned.warning = doubt(runtime, learned.network, chosen.settings, data);
  return learned;
}

}  // namespace sobbo::engine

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
  std::vector<Settings> contenders;
  Settings settings;  ///< the best of them
};

/// Chooses the candidate's settings and steps by held-out error.
Fit try_out(const Runtime& runtime, Candidate& candidate, const Dataset& data, std::uint64_t seed) {
  Fit fit{.method = candidate.learner->method};
  for (const Settings& settings : candidate.contenders) {
    const Checkpoint best =
        best_checkpoint(validate(runtime, *candidate.learner, settings, data, seed));
    const double error = std::sqrt(best.error);
    if (fit.held_out_error && !(error < *fit.held_out_error)) continue;
    candidate.settings = settings;
    fit.steps = best.steps;
    fit.held_out_error = error;
  }
  return fit;
}

FittedNetwork train(const Runtime& runtime, const Candidate& candidate, size_t steps,
                    const Dataset& data, std::uint64_t seed) {
  Trainer trainer(runtime.backend(), *candidate.learner, candidate.settings, data, seed);
  const std::string stage = fmt::format("Fitting {} to all rows", candidate.learner->title);
  for (size_t done = 1; done <= steps; ++done) {
    trainer.step();
    runtime.report(stage, done, steps);
  }
  return trainer.snapshot();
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
    const auto all = contenders(training, learner->method, data.inputs.rows(), data.inputs.cols());
    candidates.push_back({learner, all, all.front()});
  }
  if (candidates.empty()) refuse("there is no method number {}", static_cast<int>(method));

  kernels::Random random(seed);
  const std::uint64_t validation_seed = random.seed();
  std::vector<Fit> fits;
  fits.reserve(candidates.size());
  for (Candidate& candidate : candidates) {
    const size_t steps = candidate.settings.steps;
    fits.push_back(steps > 0 && candidates.size() == 1
                       ? Fit{.method = candidate.learner->method, .steps = steps}
                       : try_out(runtime, candidate, data, validation_seed));
  }
  const auto winner = std::ranges::min_element(fits, {}, &Fit::held_out_error);
  winner->weight = 1;
  const Candidate& chosen = candidates[static_cast<size_t>(winner - fits.begin())];
  Learned learned{train(runtime, chosen, winner->steps, data, random.seed()), method, fits, 0, {}};
  const double own_error = fit_offset(runtime.backend(), data, learned.network);
  if (!std::isfinite(own_error))
    fail("training {} diverged; try a lower learning rate", chosen.learner->title);
  // The error on its own rows is too low by about the factor that the held-out error is too high.
  learned.noise = std::sqrt(own_error) * winner->held_out_error.value_or(std::sqrt(own_error));
  learned.warning = doubt(runtime, learned.network, chosen.settings, data);
  return learned;
}

}  // namespace sobbo::engine

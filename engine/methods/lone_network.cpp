#include "engine/methods/lone_network.hpp"

#include <algorithm>
#include <cmath>

#include "engine/methods/trainer.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

/// Sets the network and, unless held-out rows gave one, the curve.
void train(const Runtime& runtime, const Learner& learner, const Settings& settings,
           const Dataset& data, std::uint64_t seed, Journal& journal, LoneNetwork& lone) {
  constexpr size_t most_points = 100;
  const size_t steps = lone.fit.steps;
  const size_t apart = (steps + most_points - 1) / most_points;
  Trainer trainer(runtime.backend(), learner, settings, data, seed);
  const std::string stage = fmt::format("Fitting {} to all rows", learner.title);
  size_t done = 0;
  TrainingCurve curve{.method = learner.method, .held_out = false};
  if (auto page = journal.begin_stage()) {
    done = page->take_count(steps);
    curve.errors = page->take(done / apart);
    trainer.resume(*page, done);
  }
  const Journal::Writer save = [&](Page& page) {
    page.put_count(done);
    page.put(curve.errors);
    trainer.save(page);
  };
  while (done < steps) {
    const Tensor loss = trainer.step();
    if (++done % apart == 0) curve.errors.push_back(read(runtime.backend(), loss)[0]);
    runtime.report(stage, done, steps);
    journal.offer(save);
  }
  journal.finish_stage(save);
  for (size_t step = apart; step <= steps; step += apart)
    curve.steps.push_back(static_cast<double>(step));
  lone.network = trainer.snapshot();
  if (lone.curve.steps.empty()) lone.curve = std::move(curve);
}

/// What is wrong with a network that is flat, or that given steps stopped too soon.
std::optional<std::string> doubt(const Runtime& runtime, const FittedNetwork& fitted,
                                 const Settings& settings, const Dataset& data) {
  constexpr size_t probed_rows = 256;
  constexpr double flat = 1e-3;  // of the outcome's standard deviation
  const auto surrogate = make_surrogate(runtime.backend(), fitted);
  const std::vector<size_t> rows = sample(data.inputs.rows(), probed_rows);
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
      "unless the outcome is linear, allow more steps",
      settings.steps);
}

}  // namespace

LoneNetwork train_alone(const Runtime& runtime, const Learner& learner,
                        std::span<const Settings> contenders, const Dataset& data,
                        const Trials& trials, std::uint64_t seed) {
  const Settings* chosen = contenders.data();
  LoneNetwork lone;
  Fit& fit = lone.fit = {.method = learner.method, .steps = chosen->steps, .weight = 1};
  for (const Settings& settings : contenders) {
    if (settings.steps > 0) break;
    Validation tried =
        validate(runtime, learner, settings, data, enough_of(trials.folds, 1), trials);
    const double error = std::sqrt(tried.best.error);
    if (fit.held_out_error && !(error < *fit.held_out_error)) continue;
    chosen = &settings;
    fit.steps = tried.best.steps;
    fit.held_out_error = error;
    lone.forecasts = std::move(tried.forecasts);
    lone.curve = std::move(tried.curve);
  }
  train(runtime, learner, *chosen, data, seed, trials.journal, lone);
  const double own_error = std::sqrt(fit_offset(runtime.backend(), data, lone.network));
  constexpr double wild = 10;  // times the error of guessing the mean
  if (!(own_error < wild)) fail("training {} diverged; try a lower learning rate", learner.title);
  // The error on its own rows is too low by about the factor that the held-out error is too high.
  lone.noise = own_error * fit.held_out_error.value_or(own_error);
  lone.warning = doubt(runtime, lone.network, *chosen, data);
  return lone;
}

}  // namespace sobbo::engine

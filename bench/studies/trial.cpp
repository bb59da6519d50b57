#include "bench/studies/trial.hpp"

#include <fmt/format.h>

#include "bench/statistics.hpp"
#include "bench/studies/judge.hpp"
#include "bench/studies/least_squares.hpp"
#include "engine/advice/caution.hpp"
#include "engine/advice/parts.hpp"
#include "engine/surrogates/networks/trainer.hpp"

namespace sobbo::bench {
namespace {

/// Raise this when a change to a task or to the engine alters a record but no setting: studies then
/// run their trials again.
constexpr int revision = 2;

Record baselines(const Trial& trial, const Instance& instance, const Judge& judge) {
  const size_t cols = trial.task->designs;
  const Optimum optimum = instance.optimum();
  return {{"optimum", {optimum.value}},
          {"RS", {optimum.random_value}},
          {"OC", {judge.oracle()}},
          {"centre", instance.values(Matrix(1, cols))},
          {"cosine", {judge.gradient_error(fit_plane(judge.data())).cosine}}};
}

void add_descents(Record& record, Judge::Descents descents) {
  record["R"] = {descents.random};
  record["G"] = {descents.greedy};
}

/// The training loss is the mean since the last checkpoint. The validation loss is the same loss on
/// one fixed batch of fresh runs.
Record follow(const Trial& trial, const Judge& judge, kernels::Backend& backend) {
  constexpr size_t validation_batch = 64;
  constexpr size_t validation_rows = 1024;
  const engine::NetworkMethod& learner =
      trial.arm.method == Method::etd ? engine::etd : engine::dgi;
  const engine::Settings settings = settings_of(trial);
  engine::Settings wider = settings;
  wider.batch = wider.pairs = validation_batch;
  engine::Trainer trainer(backend, learner, settings, judge.data(), trial.seed);
  engine::Trainer validator(backend, learner, wider, judge.fresh_data(validation_rows), trial.seed);

  Record record;
  std::unique_ptr<engine::Predictor> model;
  const size_t checkpoints = std::min(trial.arm.scrutiny.checkpoints, settings.steps);
  for (size_t checkpoint = 1, done = 0; checkpoint <= checkpoints; ++checkpoint) {
    const engine::Numbers losses = trainer.losses(settings.steps * checkpoint / checkpoints - done);
    done += losses.size();
    const engine::FittedNetwork network = trainer.snapshot();
    model = make_predictor(backend, network);
    const Judge::GradientError error = judge.gradient_error(gradients_of(*model));
    validator.network().reset(network.weights);
    record["steps"].push_back(static_cast<double>(done));
    record["cosine"].push_back(error.cosine);
    record["distance"].push_back(error.distance);
    record["training-loss"].push_back(mean(losses));
    record["validation-loss"].push_back(read(backend, validator.differentiate())[0]);
  }
  if (trial.arm.kind == Arm::Kind::solved)
    add_descents(record, judge.descend(gradients_of(*model), 0));
  return record;
}

Record use_product(const Trial& trial, const Problem& problem, const Judge& judge,
                   const engine::Runtime& runtime) {
  Options options{.method = trial.arm.method,
                  .training = trial.arm.training,
                  .seed = trial.seed,
                  .run = {.threads = 1},
                  .keep_outliers = true};
  const auto fitted = [&] { return engine::fit_state(judge.table(), problem, options, &runtime); };
  const auto network_of = [&](const Model::State& state) {
    return state.outcomes[0].parts[0].surrogate->predictor(runtime, state.contexts);
  };
  const Model::State state = fitted();
  const auto model = network_of(state);
  const size_t steps = state.outcomes[0].summary.fits.front().steps;
  Record record{{"steps", {static_cast<double>(steps)}},
                {"cosine", {judge.gradient_error(gradients_of(*model)).cosine}}};
  if (trial.arm.kind == Arm::Kind::prolonged) {
    options.training.steps = 5 * steps;
    const Model::State prolonged = fitted();
    const auto longer = network_of(prolonged);
    record["longer-cosine"] = {judge.gradient_error(gradients_of(*longer)).cosine};
    return record;
  }
  add_descents(record,
               judge.descend(gradients_of(*model),
                             engine::prior_curvature(state.outcomes[0].noise, trial.task->rows)));
  record["in-hull"] = {judge.true_value(recommend(runtime, state, {}))};
  Search search{.bounds = judge.cube()};
  record["answer"] = {judge.true_value(recommend(runtime, state, search))};
  search.caution = 0;
  record["incautious"] = {judge.true_value(recommend(runtime, state, search))};
  return record;
}

}  // namespace

engine::Settings settings_of(const Trial& trial) {
  const Task& task = *trial.task;
  return engine::resolve(trial.arm.training, trial.arm.method, task.rows,
                         task.designs + task.contexts);
}

std::string describe(const Trial& trial) {
  const Task& task = *trial.task;
  const Arm& arm = trial.arm;
  std::string text = fmt::format(
      "{} seed {} noise {} revision {} kind {} probes {} x {}", task.name, trial.seed, trial.noise,
      revision, static_cast<int>(arm.kind), arm.scrutiny.designs, arm.scrutiny.contexts);
  if (arm.kind == Arm::Kind::baselines) return text;
  text += fmt::format(" checkpoints {} pull {} {}", arm.scrutiny.checkpoints,
                      engine::prior_curvature(1, task.rows), name(arm.method));
  for (const engine::Settings& s :
       engine::contenders(arm.training, arm.method, task.rows, task.designs + task.contexts)) {
    text += fmt::format("; {} x {} activation {} gain {} steps {} to {} batch {} rate {} decay {}",
                        s.depth, s.width, static_cast<int>(s.activation), s.gain, s.steps,
                        s.most_steps, s.batch, s.adam.rate, s.adam.decay);
    if (arm.method == Method::etd) continue;
    text += fmt::format(
        " pairs {} paths {} degree {} spread {} rule {} x {} ranking {} balance {} x {}", s.pairs,
        s.paths, s.degree, s.spread, static_cast<int>(s.rule), s.nodes, static_cast<int>(s.ranking),
        s.balance, s.balance_pairs);
  }
  return text;
}

engine::Load load_of(const Trial& trial) {
  if (trial.arm.kind == Arm::Kind::baselines) return {};
  return training_load(settings_of(trial), trial.arm.method,
                       trial.task->designs + trial.task->contexts, 1);
}

Record run_trial(const Trial& trial, const Instance& instance, const engine::Runtime& runtime) {
  const Judge judge(instance, parse_noise(trial.noise), trial.arm.scrutiny);
  if (trial.arm.kind == Arm::Kind::baselines) return baselines(trial, instance, judge);
  if (trial.arm.kind == Arm::Kind::followed || trial.arm.kind == Arm::Kind::solved)
    return follow(trial, judge, runtime.backend());
  return use_product(trial, instance.problem(), judge, runtime);
}

}  // namespace sobbo::bench

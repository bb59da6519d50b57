#include "engine/methods/learn.hpp"

#include <cmath>

#include "engine/gp/fit.hpp"
#include "engine/methods/lone_network.hpp"
#include "engine/methods/scoring.hpp"
#include "engine/support/fail.hpp"

namespace sobbo::engine {
namespace {

using Forecasts = Scorer::Forecasts;

// However large the table, an ensemble has this many folds. ETD's networks cost the least.
constexpr size_t fewest_folds = 2;
constexpr size_t fewest_etd_folds = 4;

void keep_forecasts(std::span<const Fold> folds, const Forecasts& forecasts, Learned& learned) {
  for (const Fold& fold : folds)
    std::ranges::copy(scored(fold.held_out), std::back_inserter(learned.held_out));
  learned.forecasts = forecasts;
  learned.held_out.resize(std::min(learned.held_out.size(), forecasts.size()));
  learned.forecasts.resize(learned.held_out.size());
}

/// Records how well `own`, the model's forecasts, did, and how runs scatter about `centres`.
void appraise(const Scorer& scorer, const Forecasts& own, const Forecasts& centres,
              gp::Fitted process, Learned& learned) {
  Ensemble& ensemble = learned.ensemble;
  std::tie(ensemble.low_tail, ensemble.high_tail) = scorer.tails(centres, process.variances);
  ensemble.process = std::move(process.process);
  learned.baseline_error = std::sqrt(scorer.baseline_error());
  ensemble.shows_signal = scorer.shows_signal(own);
  if (ensemble.shows_signal) return;
  learned.warnings.emplace_back(
      "the model predicts held-out rows no better than their mean does, luck aside, so this design "
      "is little more than a guess; more runs, less noise or wider ranges would help");
}

/// The process serves only the intervals. If no network held rows out, its forecasts also stand in
/// for the network's.
Learned learn_one_network(const Runtime& runtime, const Plan& plan, const Encoding& encoding,
                          const Dataset& data, const Trials& trials, kernels::Random& random) {
  const auto& [learner, contenders] = plan.networks.front();
  LoneNetwork lone = train_alone(runtime, *learner, contenders, data, trials, random.seed());
  Learned learned;
  learned.ensemble.networks = {std::move(lone.network)};
  learned.ensemble.weights = {1};
  learned.fits = {lone.fit};
  learned.held_out_error = lone.fit.held_out_error;
  learned.noise = lone.noise;
  learned.curves = {std::move(lone.curve)};
  keep_forecasts(trials.folds, lone.forecasts, learned);
  if (lone.warning) learned.warnings = {*lone.warning};
  if (!plan.with_process) return learned;

  const auto folds = enough_of(trials.folds, fewest_folds);
  gp::Fitted process = gp::fit_process(runtime, encoding, data, folds, random.seed(), trials.team);
  const Scorer scorer(data, folds);
  const bool tested = !lone.forecasts.empty();
  const std::vector<Forecasts> methods = {tested ? lone.forecasts : process.forecasts,
                                          process.forecasts};
  const std::vector<double> weights = tested ? scorer.weigh(methods) : std::vector{0.0, 1.0};
  learned.ensemble.trust = weights[0];
  appraise(scorer, methods[0], weighted_sum(methods, weights), std::move(process), learned);
  return learned;
}

/// The folds' own networks make the ensemble, so their held-out error is that of what is kept.
Learned learn_blend(const Runtime& runtime, const Plan& plan, const Encoding& encoding,
                    const Dataset& data, const Trials& trials, kernels::Random& random) {
  Learned learned;
  std::vector<Validation> networks;
  std::vector<Forecasts> methods;
  const auto train_networks = [&] {
    for (const auto& [learner, contenders] : plan.networks) {
      const auto own = enough_of(trials.folds, learner == &etd ? fewest_etd_folds : fewest_folds);
      networks.push_back(validate(runtime, *learner, contenders.front(), data, own, trials));
      learned.curves.push_back(networks.back().curve);
      methods.push_back(networks.back().forecasts);
      learned.fits.push_back({learner->method, networks.back().best.steps});
    }
  };
  const auto folds = enough_of(trials.folds, fewest_folds);
  gp::Fitted process =
      gp::fit_process(runtime, encoding, data, folds, random.seed(), trials.team, train_networks);
  methods.push_back(process.forecasts);
  learned.fits.push_back({Method::gp});

  const Scorer scorer(data, folds);
  const std::vector<double> weights = scorer.weigh(methods);
  Ensemble& ensemble = learned.ensemble;
  for (size_t k = 0; k < methods.size(); ++k) {
    learned.fits[k].held_out_error = std::sqrt(scorer.error(methods[k]));
    learned.fits[k].weight = weights[k];
    if (k == networks.size() || weights[k] == 0) continue;
    std::vector<FittedNetwork>& own = networks[k].networks;
    ensemble.weights.insert(ensemble.weights.end(), own.size(),
                            weights[k] / static_cast<double>(own.size()));
    std::ranges::move(own, std::back_inserter(ensemble.networks));
  }
  ensemble.trust = network_share(ensemble);
  const Forecasts blend = weighted_sum(methods, weights);
  keep_forecasts(folds, blend, learned);
  learned.noise = scorer.error(blend);
  learned.held_out_error = std::sqrt(learned.noise);
  appraise(scorer, blend, blend, std::move(process), learned);
  return learned;
}

}  // namespace

Plan make_plan(const Dataset& data, Method method, const Training& training) {
  if (method == Method::automatic && (training.preset == Preset::paper || training.variant))
    method = Method::dgi;
  const size_t rows = data.inputs.rows();
  const size_t inputs = data.inputs.cols();
  Plan plan{method, {}};
  for (const Learner* learner : learners) {
    if (method == learner->method)
      plan.networks.emplace_back(learner, contenders(training, method, rows, inputs));
    if (method == Method::automatic)
      plan.networks.push_back({learner, {for_ensemble(training, learner->method, rows, inputs)}});
  }
  if (plan.networks.empty() && method != Method::gp)
    refuse("there is no method number {}", static_cast<int>(method));
  return plan;
}

Learned learn(const Runtime& runtime, const Plan& plan, const Encoding& encoding,
              const Dataset& data, std::uint64_t seed, Journal& journal, const Team& team) {
  kernels::Random random(seed);
  Trials trials{{}, kernels::Random(random.seed()), journal, team};
  trials.folds = make_folds(data, trials.random.seed());
  return (plan.networks.size() == 1 ? learn_one_network : learn_blend)(runtime, plan, encoding,
                                                                       data, trials, random);
}

}  // namespace sobbo::engine

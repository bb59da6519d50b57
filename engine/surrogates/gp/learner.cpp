// The Gaussian process as a learner. A chain for each fold first sees only that fold's training
// rows, so that its forecasts are out of fold. It then goes on with all rows, and its
// hyperparameter samples are the ones kept.
#include <algorithm>
#include <deque>

#include "engine/options/description.hpp"
#include "engine/problem/occasions.hpp"
#include "engine/support/team.hpp"
#include "engine/surrogates/gp/chain.hpp"
#include "engine/surrogates/gp/condition.hpp"
#include "engine/surrogates/gp/policy.hpp"
#include "engine/surrogates/gp/process.hpp"
#include "engine/surrogates/gp/shared_errors.hpp"

namespace sobbo::engine {
namespace {

using namespace gp;

constexpr std::string_view stage = "Fitting the Gaussian process";

/// MAP steps, then samples to draw from each chain: before and after it sees all rows.
struct Schedule {
  size_t map_steps;
  size_t tested;
  size_t kept;
};

// A step on more runs sees only some of them, so the MAP takes longer. The posterior is then
// narrow, and few samples will do.
Schedule schedule_for(size_t runs) {
  const size_t steps = process_policy.map_steps;
  if (runs <= process_policy.block_runs) return {steps, 3, 4};
  if (runs <= 2 * process_policy.block_runs) return {2 * steps, 2, 3};
  return {3 * steps, 1, 1};
}

using Series = kernels::cpu::Background::Series;

/// One fold's chain, and what it has found.
struct FoldChain {
  Chain chain;
  std::vector<Hyperparameters> tested = {};
  Numbers forecasts = {};  ///< as `forecast` gives them
  Page samples = {};       ///< the position and the weights of each
};

void plan_map_steps(Chain& chain, const Dataset& data, std::span<const Replicates> runs,
                    size_t steps, Series& series) {
  for (size_t step = 0; step < steps; ++step) {
    series.emplace_back([&chain, &data, runs, steps, step] {
      chain.map_step(data, runs, static_cast<double>(step) / static_cast<double>(steps));
    });
  }
}

/// Draws `count` samples, and calls `take` after each.
void plan_draws(Chain& chain, const Dataset& data, std::span<const Replicates> runs, size_t count,
                const std::function<void()>& take, Series& series) {
  for (size_t draw = 0; draw < count; ++draw) {
    series.insert(series.end(), process_policy.thinning,
                  [&chain, &data, runs] { chain.langevin_step(data, runs); });
    series.push_back(take);
  }
}

/// The means at a fold's scored rows, and then their variances.
Numbers forecast(const Runtime& runtime, const Process& process, const Dataset& data,
                 const Fold& fold) {
  const auto posterior = make_posterior(runtime, process);
  const Matrix points = data.inputs.pick(scored(fold.held_out));
  Numbers both = posterior->values(points);
  Numbers variances = posterior->run_variances(points);
  if (const Numbers& times = data.occasions.times; !times.empty()) {
    const double end = std::ranges::max(pick(times, fold.training));
    for (size_t k = 0; k < variances.size(); ++k)
      variances[k] += posterior->drift_variance(std::abs(times[fold.held_out[k]] - end));
  }
  append(both, variances);
  return both;
}

/// The filter's innovations, at the size of a run's own noise.
Numbers own_errors(const Dataset& data, const Hyperparameters& theta, NumberSpan estimates) {
  const std::vector<size_t> order = by_occasion(data.occasions);
  const double noise = std::exp(theta.noise) + theta.batch_noise + least_noise;
  Dense errors(std::ssize(order), 1);
  Vector variances = Vector::Constant(errors.rows(), noise);
  for (Index k = 0; const size_t row : order) {
    if (!data.known_variances.empty()) variances[k] += data.known_variances[row];
    errors(k++, 0) = data.outcomes[row] - estimates[row];
  }
  Whitener(theta.shared, pick(data.occasions, order), 1).whiten(errors, variances);
  Numbers result(order.size());
  for (Index k = 0; const size_t row : order) {
    result[row] = errors(k, 0) * std::sqrt(variances[k]);
    ++k;
  }
  return result;
}

CrossValidated with_forecasts(const FitTask& task, Process process,
                              std::span<const Numbers> forecasts) {
  CrossValidated fitted;
  if (is_dependent(task.data.occasions)) {
    fitted.estimates = make_posterior(task.runtime, process)->values(task.data.inputs);
    fitted.own_errors = own_errors(task.data, process.samples[0].theta, fitted.estimates);
  }
  const auto samples = static_cast<double>(process.samples.size());
  for (const HyperparameterSample& sample : process.samples) {
    fitted.noise += (std::exp(sample.theta.noise) + sample.theta.batch_noise + least_noise +
                     stationary_variance(sample.theta.shared)) /
                    samples;
    const bool contexts = process.basis.design_inputs < process.basis.kinds.size();
    fitted.own_effect += (sample.theta.own_effect + (contexts ? 0 : sample.theta.rough)) / samples;
  }
  fitted.surrogates = {make_surrogate(std::move(process))};
  for (const Numbers& both : forecasts) {
    const auto middle = both.begin() + (std::ssize(both) / 2);
    fitted.forecasts.insert(fitted.forecasts.end(), both.begin(), middle);
    fitted.variances.insert(fitted.variances.end(), middle, both.end());
  }
  return fitted;
}

/// The runs of each fold's held-out rows, and then all the others.
std::vector<std::vector<Replicates>> split(const Dataset& data, const RowGroups& groups,
                                           std::span<const Fold> folds) {
  std::vector<std::vector<Replicates>> parts;
  std::vector<bool> held(data.inputs.rows());
  for (const Fold& fold : folds) {
    parts.push_back(runs_among(data, groups, fold.held_out));
    for (const size_t row : fold.held_out) held[row] = true;
  }
  std::vector<size_t> rest = folds[0].training;
  std::erase_if(rest, [&](size_t row) { return held[row]; });
  parts.push_back(runs_among(data, groups, rest));
  return parts;
}

/// All the runs, and then those that each fold trains on. Where rows depend on each other, each
/// fold needs a pass of its own, so a long table gives it only the latest.
std::vector<std::vector<Replicates>> passes(const Dataset& data, const RowGroups& groups,
                                            std::span<const Replicates> all,
                                            std::span<const Fold> folds) {
  constexpr size_t most_runs = 32'768;
  std::vector<std::vector<Replicates>> parts = {{all.begin(), all.end()}};
  for (const Fold& fold : folds) {
    std::vector<Replicates>& own = parts.emplace_back(runs_among(data, groups, fold.training));
    own.resize(std::min(own.size(), most_runs));
  }
  return parts;
}

class Fitter {
 public:
  explicit Fitter(const FitTask& task) : task_(task) {
    kernels::Random random(task.seed);
    for (const Fold& fold : folds_) {
      chains_.push_back({Chain(runtime_.algebra(), prior_, random.seed())});
      if (exact()) training_.push_back(runs_among(data_, groups_, fold.training));
    }
  }

  [[nodiscard]] size_t chain_steps() const {
    return schedule_.map_steps +
           (exact() ? (schedule_.tested + schedule_.kept) * process_policy.thinning : 0);
  }

  /// The steps of this process's share of the chains.
  std::vector<Series> plan() {
    std::vector<Series> all;
    for (const size_t k : own_share(team_, chains_.size())) {
      Series& series = all.emplace_back();
      plan_map_steps(chains_[k].chain, data_, exact() ? training_[k] : all_, schedule_.map_steps,
                     series);
      if (exact()) plan_samples(k, series);
    }
    return all;
  }

  CrossValidated gather() { return exact() ? gather_samples() : condition_on_mean_position(); }

 private:
  [[nodiscard]] bool exact() const { return all_.size() <= most_exact_runs; }

  void plan_samples(size_t k, Series& series) {
    FoldChain& own = chains_[k];
    const auto note = [&own] { own.tested.push_back(own.chain.theta()); };
    plan_draws(own.chain, data_, training_[k], schedule_.tested, note, series);
    series.emplace_back([this, &own, k] {
      const Process blind =
          condition_exactly(runtime_, prior_.basis(), data_, training_[k], own.tested);
      own.forecasts = forecast(runtime_, blind, data_, folds_[k]);
    });
    const auto keep = [this, &own] {
      const std::array theta = {own.chain.theta()};
      own.samples.put(own.chain.position());
      own.samples.put(
          condition_exactly(runtime_, prior_.basis(), data_, all_, theta).samples[0].weights);
    };
    plan_draws(own.chain, data_, all_, schedule_.kept, keep, series);
  }

  /// The chains take turns, so that the first few samples are of different chains.
  CrossValidated gather_samples() {
    std::vector<Page> pages;
    for (Numbers& numbers :
         share(team_, chains_.size(), [this](size_t k) { return chains_[k].samples.numbers(); }))
      pages.emplace_back(std::move(numbers));
    Process process = exact_process(prior_.basis(), data_, all_);
    for (size_t draw = 0; draw < schedule_.kept; ++draw) {
      for (Page& page : pages)
        process.samples.push_back({prior_.theta(page.take(prior_.size())), page.take(all_.size())});
    }
    const auto forecasts = [this](size_t k) { return chains_[k].forecasts; };
    return with_forecasts(task_, std::move(process), share(team_, chains_.size(), forecasts));
  }

  // The hyperparameters are too few to learn anything of single rows here, so the folds share them.
  CrossValidated condition_on_mean_position() {
    Numbers mean(prior_.size());
    for (const Numbers& position :
         share(team_, chains_.size(), [this](size_t k) { return chains_[k].chain.position(); })) {
      for (size_t i = 0; i < mean.size(); ++i)
        mean[i] += position[i] / static_cast<double>(chains_.size());
    }
    std::vector<Process> processes =
        condition_sparsely(runtime_, prior_.basis(), data_,
                           is_dependent(data_.occasions) ? passes(data_, groups_, all_, folds_)
                                                         : split(data_, groups_, folds_),
                           prior_.theta(mean));
    const std::vector<Numbers> forecasts = share(team_, folds_.size(), [&](size_t k) {
      return forecast(runtime_, processes[k + 1], data_, folds_[k]);
    });
    return with_forecasts(task_, std::move(processes[0]), forecasts);
  }

  const FitTask& task_;
  const Runtime& runtime_ = task_.runtime;
  const Team& team_ = task_.options.team;
  const Dataset& data_ = task_.data;
  std::span<const Fold> folds_ = enough_of(task_.folds);
  RowGroups groups_ = replicates_of(data_);
  std::vector<Replicates> all_ =
      runs_among(data_, groups_, shuffled(data_.inputs.rows(), task_.seed));
  bool replicated_ = std::ranges::max(all_, {}, &Replicates::repeats).repeats > 1;
  Prior prior_{task_.encoding, data_, replicated_ && all_.size() >= process_policy.many_runs};
  Schedule schedule_ = schedule_for(all_.size());
  std::vector<std::vector<Replicates>> training_;
  std::deque<FoldChain> chains_;
};

std::optional<std::string> check(Method /*method*/, const Training& training,
                                 const Dataset& /*data*/, bool /*alone*/) {
  if (!sets_network_options(training)) return std::nullopt;
  return "options for training networks have no effect on the Gaussian process";
}

CrossValidated fit(const FitTask& task) {
  Fitter fitter(task);
  task.runtime.beside(stage, fitter.chain_steps(), fitter.plan(), task.fit_others);
  return fitter.gather();
}

std::shared_ptr<Surrogate> blank(Method /*method*/) { return make_surrogate({}); }

}  // namespace

extern constinit const Learner gp_learner{Method::gp, "gp", true, check, fit, blank};

}  // namespace sobbo::engine

// A chain for each fold first sees only that fold's training rows, so that its forecasts are
// honest. It then goes on with all rows, and its kernels become the process's members.
#include "engine/gp/fit.hpp"

#include <algorithm>
#include <deque>

#include "engine/gp/chain.hpp"
#include "engine/gp/condition.hpp"
#include "engine/gp/posterior.hpp"
#include "engine/support/team.hpp"

namespace sobbo::engine::gp {
namespace {

constexpr std::string_view stage = "Fitting the Gaussian process";
constexpr size_t steps_apart = 10;

/// Steps to climb, then kernels to draw from each chain: before and after it sees all rows.
struct Schedule {
  size_t climb;
  size_t tested;
  size_t kept;
};

// A step on more runs sees only some of them, so the climb takes longer. The posterior is then
// narrow, and few members will do.
Schedule schedule_for(size_t runs) {
  if (runs <= block_runs) return {40, 3, 4};
  if (runs <= 2 * block_runs) return {80, 2, 3};
  return {120, 1, 1};
}

class Sampler {
 public:
  Sampler(const Runtime& runtime, const Team& team, const Prior& prior, const Dataset& data,
          size_t chains, size_t total_steps, std::uint64_t seed)
      : runtime_(runtime), team_(team), prior_(prior), data_(data), total_(total_steps) {
    kernels::Random random(seed);
    while (chains_.size() < chains) chains_.emplace_back(prior, random.seed());
  }

  using RunsOf = std::function<std::span<const Run>(size_t chain)>;

  void climb(const RunsOf& runs, size_t steps) {
    for (size_t first = 0; first < steps; first += steps_apart) {
      advance([&](size_t k, size_t step) {
        chains_[k].climb(data_, runs(k),
                         static_cast<double>(first + step) / static_cast<double>(steps));
      });
    }
  }

  /// `count` kernels of each chain, the chains taking turns.
  std::vector<Kernel> draw(const RunsOf& runs, size_t count) {
    std::vector<Kernel> kernels;
    for (size_t round = 0; round < count; ++round) {
      advance([&](size_t k, size_t /*step*/) { chains_[k].wander(data_, runs(k)); });
      for (const Numbers& position : positions()) kernels.push_back(prior_.kernel(position));
    }
    return kernels;
  }

  [[nodiscard]] std::vector<double> mean_position() const {
    std::vector<double> mean(chains_[0].position().size());
    for (const Numbers& position : positions()) {
      for (size_t i = 0; i < mean.size(); ++i)
        mean[i] += position[i] / static_cast<double>(chains_.size());
    }
    return mean;
  }

 private:
  [[nodiscard]] std::vector<Numbers> positions() const {
    return share(team_, chains_.size(), [this](size_t k) { return chains_[k].position(); });
  }

  void advance(const std::function<void(size_t chain, size_t step)>& take) {
    const std::vector<size_t> own = own_share(team_, chains_.size());
    runtime_.in_parallel(own.size(), [&](size_t k) {
      for (size_t step = 0; step < steps_apart; ++step) take(own[k], step);
    });
    runtime_.report(stage, done_ += steps_apart, total_);
  }

  const Runtime& runtime_;
  const Team& team_;
  const Prior& prior_;
  const Dataset& data_;
  std::deque<Chain> chains_;
  size_t total_;
  size_t done_ = 0;
};

/// `without` gives the process that has not seen a fold.
void forecast(const Runtime& runtime, const Team& team, const Dataset& data,
              std::span<const Fold> folds, const std::function<Process(size_t)>& without,
              Fitted& fitted) {
  const auto moments = [&](size_t k) {
    const Process process = without(k);
    const auto posterior = make_posterior(runtime, process);
    const Matrix points = data.inputs.pick(scored(folds[k].held_out));
    Numbers both = posterior->values(points);
    std::ranges::copy(posterior->run_variances(points), std::back_inserter(both));
    return both;
  };
  for (const Numbers& both : share(team, folds.size(), moments)) {
    const auto middle = both.begin() + (std::ssize(both) / 2);
    fitted.forecasts.insert(fitted.forecasts.end(), both.begin(), middle);
    fitted.variances.insert(fitted.variances.end(), middle, both.end());
  }
}

/// The runs of each fold's held-out rows, and then all the others.
std::vector<std::vector<Run>> split(const Dataset& data, const RowGroups& groups,
                                    std::span<const Fold> folds) {
  std::vector<std::vector<Run>> parts;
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

}  // namespace

Fitted fit_process(const Runtime& runtime, const Encoding& encoding, const Dataset& data,
                   std::span<const Fold> folds, std::uint64_t seed, const Team& team) {
  const RowGroups groups = group_rows(data.inputs, 0, data.inputs.cols());
  const std::vector<Run> all = runs_among(data, groups, shuffled(data.inputs.rows(), seed));
  const bool repeated = std::ranges::any_of(all, [](const Run& run) { return run.repeats > 1; });
  const Prior prior(encoding, data, repeated && all.size() >= many_runs);
  const auto [climb, tested, kept] = schedule_for(all.size());
  const auto all_runs = [&](size_t /*chain*/) { return std::span(all); };
  Fitted fitted;

  if (all.size() > most_exact_runs) {
    // A kernel has too few numbers to learn anything of single rows here, so the folds share one.
    Sampler sampler(runtime, team, prior, data, folds.size(), climb, seed);
    sampler.climb(all_runs, climb);
    std::vector<Process> processes =
        condition_sparsely(runtime, prior.basis(), data, split(data, groups, folds),
                           prior.kernel(sampler.mean_position()));
    forecast(
        runtime, team, data, folds, [&](size_t k) { return std::move(processes[k + 1]); }, fitted);
    fitted.process = std::move(processes[0]);
    return fitted;
  }

  std::vector<std::vector<Run>> training;
  for (const Fold& fold : folds) training.push_back(runs_among(data, groups, fold.training));
  const auto own_runs = [&](size_t chain) { return std::span<const Run>(training[chain]); };
  Sampler sampler(runtime, team, prior, data, folds.size(), climb + (tested + kept) * steps_apart,
                  seed);
  sampler.climb(own_runs, climb);
  const std::vector<Kernel> drawn = sampler.draw(own_runs, tested);
  const auto without = [&](size_t k) {
    std::vector<Kernel> own;
    for (size_t i = k; i < drawn.size(); i += folds.size()) own.push_back(drawn[i]);
    return condition_exactly(runtime, prior.basis(), data, training[k], own);
  };
  forecast(runtime, team, data, folds, without, fitted);
  fitted.process =
      condition_exactly(runtime, prior.basis(), data, all, sampler.draw(all_runs, kept));
  return fitted;
}

}  // namespace sobbo::engine::gp

// A chain for each fold first sees only that fold's training rows, so that its forecasts are
// honest. It then goes on with all rows, and its kernels become the process's members.
#include "engine/gp/fit.hpp"

#include <algorithm>
#include <deque>

#include "engine/gp/chain.hpp"
#include "engine/gp/condition.hpp"
#include "engine/gp/posterior.hpp"
#include "engine/store/journal.hpp"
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

using Series = kernels::cpu::Background::Series;

/// One fold's chain, and what it has found.
struct Walk {
  Chain chain;
  std::vector<Kernel> tested = {};
  Numbers forecasts = {};  ///< as `forecast` gives them
  Page members = {};       ///< the position and the weights of each
};

void plan_climb(Chain& chain, const Dataset& data, std::span<const Run> runs, size_t steps,
                Series& series) {
  for (size_t step = 0; step < steps; ++step) {
    series.emplace_back([&chain, &data, runs, steps, step] {
      chain.climb(data, runs, static_cast<double>(step) / static_cast<double>(steps));
    });
  }
}

/// Draws `count` kernels, and calls `take` after each.
void plan_draws(Chain& chain, const Dataset& data, std::span<const Run> runs, size_t count,
                const std::function<void()>& take, Series& series) {
  for (size_t draw = 0; draw < count; ++draw) {
    series.insert(series.end(), steps_apart, [&chain, &data, runs] { chain.wander(data, runs); });
    series.push_back(take);
  }
}

/// The means at a fold's scored rows, and then their variances.
Numbers forecast(const Runtime& runtime, const Process& process, const Dataset& data,
                 const Fold& fold) {
  const auto posterior = make_posterior(runtime, process);
  const Matrix points = data.inputs.pick(scored(fold.held_out));
  Numbers both = posterior->values(points);
  std::ranges::copy(posterior->run_variances(points), std::back_inserter(both));
  return both;
}

Fitted with_forecasts(Process process, std::span<const Numbers> forecasts) {
  Fitted fitted{std::move(process), {}, {}};
  for (const Numbers& both : forecasts) {
    const auto middle = both.begin() + (std::ssize(both) / 2);
    fitted.forecasts.insert(fitted.forecasts.end(), both.begin(), middle);
    fitted.variances.insert(fitted.variances.end(), middle, both.end());
  }
  return fitted;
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

class Fitter {
 public:
  Fitter(const Runtime& runtime, const Encoding& encoding, const Dataset& data,
         std::span<const Fold> folds, std::uint64_t seed, const Team& team)
      : runtime_(runtime),
        team_(team),
        data_(data),
        folds_(folds),
        groups_(group_rows(data.inputs, 0, data.inputs.cols())),
        all_(runs_among(data, groups_, shuffled(data.inputs.rows(), seed))),
        prior_(encoding, data,
               all_.size() >= many_runs &&
                   std::ranges::any_of(all_, [](const Run& run) { return run.repeats > 1; })),
        schedule_(schedule_for(all_.size())) {
    kernels::Random random(seed);
    for (const Fold& fold : folds) {
      walks_.push_back({Chain(runtime.algebra(), prior_, random.seed())});
      if (exact()) training_.push_back(runs_among(data, groups_, fold.training));
    }
  }

  [[nodiscard]] size_t chain_steps() const {
    return schedule_.climb + (exact() ? (schedule_.tested + schedule_.kept) * steps_apart : 0);
  }

  /// The steps of this process's share of the chains.
  std::vector<Series> plan() {
    std::vector<Series> all;
    for (const size_t k : own_share(team_, walks_.size())) {
      Series& series = all.emplace_back();
      plan_climb(walks_[k].chain, data_, exact() ? training_[k] : all_, schedule_.climb, series);
      if (exact()) plan_members(k, series);
    }
    return all;
  }

  Fitted gather() { return exact() ? gather_members() : condition_on_mean_position(); }

 private:
  [[nodiscard]] bool exact() const { return all_.size() <= most_exact_runs; }

  void plan_members(size_t k, Series& series) {
    Walk& walk = walks_[k];
    const auto note = [&walk] { walk.tested.push_back(walk.chain.kernel()); };
    plan_draws(walk.chain, data_, training_[k], schedule_.tested, note, series);
    series.emplace_back([this, &walk, k] {
      const Process blind =
          condition_exactly(runtime_, prior_.basis(), data_, training_[k], walk.tested);
      walk.forecasts = forecast(runtime_, blind, data_, folds_[k]);
    });
    const auto keep = [this, &walk] {
      const std::array kernel = {walk.chain.kernel()};
      walk.members.put(walk.chain.position());
      walk.members.put(
          condition_exactly(runtime_, prior_.basis(), data_, all_, kernel).members[0].weights);
    };
    plan_draws(walk.chain, data_, all_, schedule_.kept, keep, series);
  }

  /// The chains take turns, so that the first few members are of different chains.
  Fitted gather_members() {
    std::vector<Page> pages;
    for (Numbers& numbers :
         share(team_, walks_.size(), [this](size_t k) { return walks_[k].members.numbers(); }))
      pages.emplace_back(std::move(numbers));
    Process process = anchored_at(prior_.basis(), data_, all_);
    for (size_t draw = 0; draw < schedule_.kept; ++draw) {
      for (Page& page : pages)
        process.members.push_back(
            {prior_.kernel(page.take(prior_.size())), page.take(all_.size())});
    }
    return with_forecasts(std::move(process), share(team_, walks_.size(), [this](size_t k) {
                            return walks_[k].forecasts;
                          }));
  }

  // A kernel has too few numbers to learn anything of single rows here, so the folds share one.
  Fitted condition_on_mean_position() {
    Numbers mean(prior_.size());
    for (const Numbers& position :
         share(team_, walks_.size(), [this](size_t k) { return walks_[k].chain.position(); })) {
      for (size_t i = 0; i < mean.size(); ++i)
        mean[i] += position[i] / static_cast<double>(walks_.size());
    }
    std::vector<Process> processes = condition_sparsely(
        runtime_, prior_.basis(), data_, split(data_, groups_, folds_), prior_.kernel(mean));
    const std::vector<Numbers> forecasts = share(team_, folds_.size(), [&](size_t k) {
      return forecast(runtime_, processes[k + 1], data_, folds_[k]);
    });
    return with_forecasts(std::move(processes[0]), forecasts);
  }

  const Runtime& runtime_;
  const Team& team_;
  const Dataset& data_;
  std::span<const Fold> folds_;
  RowGroups groups_;
  std::vector<Run> all_;
  Prior prior_;
  Schedule schedule_;
  std::vector<std::vector<Run>> training_;
  std::deque<Walk> walks_;
};

}  // namespace

Fitted fit_process(const Runtime& runtime, const Encoding& encoding, const Dataset& data,
                   std::span<const Fold> folds, std::uint64_t seed, const Team& team,
                   const std::function<void()>& meanwhile) {
  Fitter fitter(runtime, encoding, data, folds, seed, team);
  runtime.beside(stage, fitter.chain_steps(), fitter.plan(), meanwhile);
  return fitter.gather();
}

}  // namespace sobbo::engine::gp

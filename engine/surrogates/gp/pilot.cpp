// The pilot: a short chain, and leave-one-out forecasts within random blocks of rows.
#include "engine/surrogates/pilot.hpp"

#include "engine/surrogates/gp/chain.hpp"
#include "engine/surrogates/gp/policy.hpp"

namespace sobbo::engine {
namespace {

using namespace gp;

/// For each row, the row that stands for it. That is itself, unless it is a copy in the sense of
/// `runs_among`: a copy would forecast its original exactly, and make all other rows seem wild.
std::vector<size_t> originals_of(const Dataset& data) {
  const RowGroups runs = replicates_of(data);
  if (!repeats_are_copies(data.outcomes, runs)) return sequence(data.outcomes.size());
  return pick(runs.first_row, runs.group_of);
}

class ProcessPilot final : public Pilot {
 public:
  ProcessPilot(const Runtime& runtime, std::shared_ptr<const Prior> prior, Chain chain,
               std::vector<size_t> originals)
      : runtime_(runtime),
        prior_(std::move(prior)),
        chain_(std::move(chain)),
        originals_(std::move(originals)) {}

  void step(const Dataset& data, double progress) override {
    chain_.map_step(data, rows_as_runs(data), progress);
  }

  [[nodiscard]] LeftOutForecasts forecast(const Dataset& data) const override {
    const std::vector<Replicates> runs = rows_as_runs(data);
    const size_t rows = runs.size();
    const Hyperparameters theta = chain_.theta();
    const Numbers blank(originals_.size());
    LeftOutForecasts result{blank, blank, blank};
    const size_t blocks = (rows + process_policy.block_runs - 1) / process_policy.block_runs;
    runtime_.in_parallel(blocks, [&](size_t k) {
      const size_t first = k * rows / blocks;
      const auto own = std::span(runs).subspan(first, (k + 1) * rows / blocks - first);
      const Block block = make_block(prior_->basis(), data, own);
      const LeftOut left = leave_one_out(runtime_.algebra(), theta, block);
      const Vector noises =
          noise_variance(theta, noise_trend(runtime_.algebra(), theta, block.sites));
      for (size_t i = 0; i < own.size(); ++i) {
        const double variance = std::pow(left.deviation[index(i)], 2);
        result.noises[own[i].row] = noises[index(i)];
        result.means[own[i].row] = left.mean[index(i)];
        result.variances[own[i].row] = std::max(variance - own[i].known_variance, least_noise);
      }
    });
    return {pick(result.means, originals_), pick(result.variances, originals_),
            pick(result.noises, originals_)};
  }

  [[nodiscard]] std::unique_ptr<Pilot> copy() const override {
    return std::make_unique<ProcessPilot>(runtime_, prior_, chain_, originals_);
  }

 private:
  [[nodiscard]] std::vector<Replicates> rows_as_runs(const Dataset& data) const {
    std::vector<Replicates> runs;
    for (const size_t row : shuffled(originals_.size(), 0)) {
      if (originals_[row] == row)
        runs.push_back({row, 1, data.outcomes[row], 0, data.known_variances[row]});
    }
    sort_runs(data, runs);
    return runs;
  }

  const Runtime& runtime_;
  std::shared_ptr<const Prior> prior_;
  Chain chain_;
  std::vector<size_t> originals_;
};

}  // namespace

std::unique_ptr<Pilot> make_pilot(const Runtime& runtime, const Encoding& encoding,
                                  const Dataset& data, std::uint64_t seed) {
  const auto prior = std::make_shared<const Prior>(encoding, data, false);
  return std::make_unique<ProcessPilot>(runtime, prior, Chain(runtime.algebra(), *prior, seed),
                                        originals_of(data));
}

}  // namespace sobbo::engine

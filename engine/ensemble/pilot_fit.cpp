#include "engine/ensemble/pilot_fit.hpp"

#include <algorithm>
#include <boost/math/distributions/normal.hpp>

#include "engine/ensemble/contamination.hpp"
#include "engine/options/policy.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

constexpr size_t rounds = 3;
constexpr size_t steps_in_round = 12;
/// Among fewer rows, none stands out from the rest.
constexpr size_t fewest_doubted = 10;
/// Censored rows lean on each other's values, which settle in about so many sweeps.
constexpr size_t censoring_sweeps = 4;

struct Normal {
  double mean = 0;
  double variance = 0;
};

/// The normal measurement that would tell as much of a run as its lying between two ends does: a
/// site of expectation propagation (Minka, 2001). The ends may come in either order.
Normal site_between(Normal forecast, double one, double other) {
  constexpr double far = 8;
  const double deviation = std::sqrt(forecast.variance);
  const auto [low, high] = std::minmax(one, other);
  const double from = std::max((low - forecast.mean) / deviation, -2 * far);
  const double to = std::min((high - forecast.mean) / deviation, 2 * far);
  if (to < -far || from > far || to - from < 1e-3) return {std::clamp(forecast.mean, low, high), 0};
  const boost::math::normal unit;
  const double mass =
      from > 0 ? cdf(unit, -from) - cdf(unit, -to) : cdf(unit, to) - cdf(unit, from);
  const double shift = (pdf(unit, from) - pdf(unit, to)) / mass;
  // The share of the forecast's variance that the ends take away.
  const double told =
      std::clamp(shift * shift - (from * pdf(unit, from) - to * pdf(unit, to)) / mass, 1e-9, 1.0);
  return {std::clamp(forecast.mean + deviation * shift / told, low, high),
          std::min(forecast.variance * (1 / told - 1), ignored_variance)};
}

bool varies(const Numbers& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to{}) != values.end();
}

class Fitter {
 public:
  Fitter(const Runtime& runtime, const Prepared& prepared, const Link& link, bool doubt,
         std::span<const size_t> trusted)
      : runtime_(runtime), prepared_(prepared), link_(link), most_wild_(doubt ? rows_ / 10 : 0) {
    std::erase_if(doubted_, [&](size_t row) { return std::ranges::binary_search(trusted, row); });
  }

  PilotFit fit(std::uint64_t seed) && {
    ignore(extremes());
    if (modelled_) fit_.pilot = make_pilot(runtime_, prepared_.encoding, fit_.data, seed);
    for (size_t round = 0; round < rounds; ++round) {
      for (size_t step = round * steps_in_round; modelled_ && step < (round + 1) * steps_in_round;
           ++step) {
        fit_.pilot->step(fit_.data, static_cast<double>(step) / (rounds * steps_in_round));
        runtime_.report("Looking for outliers", step + 1, rounds * steps_in_round);
      }
      forecast();
      ignore(round == 0 ? suspects() : wild_rows());
    }
    return std::move(fit_);
  }

 private:
  [[nodiscard]] bool is_censored(size_t row) const {
    return !prepared_.sides.empty() && prepared_.sides[row] != 0;
  }

  [[nodiscard]] size_t few() const {
    return std::min(most_wild_, std::clamp<size_t>(rows_ / 50, 3, 10));
  }

  /// Those more than a range's length from the range of all but the outermost few.
  [[nodiscard]] std::vector<size_t> extremes() const {
    if (doubted_.size() < fewest_doubted) return {};
    const Numbers& values = fit_.data.outcomes;
    Numbers sorted = pick(values, doubted_);
    std::ranges::sort(sorted);
    const double low = sorted[std::min(few(), sorted.size() / 10)];
    const double high = sorted[sorted.size() - 1 - std::min(few(), sorted.size() / 10)];
    std::vector<size_t> found = doubted_;
    std::erase_if(found, [&](size_t row) {
      return values[row] >= low - (high - low) && values[row] <= high + (high - low);
    });
    return found;
  }

  [[nodiscard]] double residual(size_t row) const {
    return fit_.scale.from_user(outcomes_[row]) - fit_.forecasts.means[row];
  }

  [[nodiscard]] double deviation(size_t row) const {
    return std::sqrt(fit_.forecasts.variances[row] + known_variance(prepared_, fit_.scale, row));
  }

  /// A wild row that stayed in would make its own neighbourhood seem noisy, and so hide.
  [[nodiscard]] std::vector<size_t> suspects() const {
    if (doubted_.size() < fewest_doubted) return {};
    Numbers scores;
    for (const size_t row : doubted_) scores.push_back(-std::abs(residual(row)) / deviation(row));
    std::vector<size_t> found;
    for (const size_t k : ascending(scores)) {
      if (found.size() == few() || -scores[k] < screening_policy.first_suspicion) break;
      found.push_back(doubted_[k]);
    }
    std::ranges::sort(found);
    return found;
  }

  /// Where the other runs say little of a design, a good run of a plausible size is news and no
  /// mistake.
  [[nodiscard]] bool may_be_a_peak(size_t row) const {
    return residual(row) < 0 && -residual(row) < screening_policy.highest_peak &&
           2 * fit_.forecasts.noises[row] < fit_.forecasts.variances[row];
  }

  /// More than a tenth of the rows are no accident, but part of what the outcome does.
  [[nodiscard]] std::vector<size_t> wild_rows() const {
    if (doubted_.size() < fewest_doubted || most_wild_ == 0) return {};
    Numbers residuals;
    Numbers deviations;
    for (const size_t row : doubted_) {
      residuals.push_back(residual(row));
      deviations.push_back(deviation(row));
    }
    std::vector<size_t> found;
    for (size_t k = 0; const double probability : wild_probabilities(residuals, deviations)) {
      if (probability > 0.5 && std::abs(residuals[k]) > 1 && !may_be_a_peak(doubted_[k]))
        found.push_back(doubted_[k]);
      ++k;
    }
    if (found.size() > most_wild_) found.clear();
    return found;
  }

  /// The outcomes of the more precise half of the rows, whose spread is not mostly known noise.
  [[nodiscard]] std::optional<Numbers> more_precise(std::span<const size_t> ignored) const {
    const Numbers& errors = prepared_.errors;
    if (!is_identity(link_) || rows_ < 10) return std::nullopt;
    const double median = errors[ascending(errors)[(rows_ - 1) / 2]];
    Numbers kept =
        pick(outcomes_, indices_where(rows_, [&](size_t row) {
               return errors[row] <= 2 * median && !std::ranges::binary_search(ignored, row);
             }));
    return varies(kept) ? std::optional(std::move(kept)) : std::nullopt;
  }

  /// Also standardises the others anew. It ignores none if the others would not vary.
  void ignore(std::vector<size_t> rows) {
    Numbers kept = pick(outcomes_, indices_where(rows_, [&](size_t row) {
                          return !std::ranges::binary_search(rows, row);
                        }));
    if (!varies(kept)) {
      rows.clear();
      kept = prepared_.outcomes;
    }
    if (!prepared_.errors.empty()) kept = more_precise(rows).value_or(kept);
    const OutcomeScale before = fit_.scale;
    const OutcomeScale& scale = fit_.scale = scale_of(kept);
    const double shift = scale.from_user(before.unclamped(0));
    const double factor = before.unit(0) / scale.unit(shift);
    for (double& mean : fit_.forecasts.means) mean = shift + factor * mean;
    for (double& variance : fit_.forecasts.variances) variance *= factor * factor;
    for (double& noise : fit_.forecasts.noises) noise *= factor * factor;
    fit_.wild = std::move(rows);
    fit_.data.outcomes = scale.from_user(outcomes_);
    fit_.data.known_variances.resize(rows_);
    for (size_t row = 0; row < rows_; ++row) {
      double& known = fit_.data.known_variances[row];
      known = std::min(
          is_censored(row) ? known * factor * factor : known_variance(prepared_, scale, row),
          ignored_variance);
    }
    for (const size_t row : fit_.wild) {
      fit_.data.outcomes[row] = 0;
      fit_.data.known_variances[row] = ignored_variance;
    }
  }

  void forecast() {
    fit_.forecasts = {Numbers(rows_), Numbers(rows_, 1), Numbers(rows_, 1)};
    if (!modelled_) return;
    const bool settles = !prepared_.sides.empty() && rows_ <= most_forecast_rows;
    for (size_t sweep = 0; sweep < (settles ? censoring_sweeps : 1); ++sweep) {
      fit_.forecasts = fit_.pilot->forecast(fit_.data);
      for (size_t row = 0; row < rows_; ++row) {
        if (is_censored(row)) impute(row);
      }
    }
  }

  void impute(size_t row) {
    const OutcomeScale& scale = fit_.scale;
    const double limit = scale.from_user(prepared_.outcomes[row]);
    const double side = prepared_.sides[row];
    const std::optional<double> end = side < 0 ? scale.range().low : scale.range().high;
    const double far = end ? scale.from_user(*end) : side * scale.sign() * HUGE_VAL;
    const auto [mean, variance] =
        site_between({fit_.forecasts.means[row], fit_.forecasts.variances[row]}, limit, far);
    outcomes_[row] = scale.unclamped(mean);
    if (std::ranges::binary_search(fit_.wild, row)) return;
    fit_.data.outcomes[row] = mean;
    fit_.data.known_variances[row] = variance;
  }

  [[nodiscard]] OutcomeScale scale_of(NumberSpan outcomes) const {
    return OutcomeScale::of(outcomes, prepared_.scale.goal(), prepared_.scale.range(), link_);
  }

  const Runtime& runtime_;
  const Prepared& prepared_;
  Link link_;
  size_t rows_ = prepared_.outcomes.size();
  size_t most_wild_;
  bool modelled_ = rows_ <= most_forecast_rows || !prepared_.sides.empty();
  Numbers outcomes_ = prepared_.outcomes;  ///< with the censored ones as last imputed
  /// Rows on a value that many share would make all the others seem wild.
  std::vector<size_t> doubted_ = indices_where(
      rows_,
      [this, common = common_value(outcomes_)](size_t row) { return outcomes_[row] != common; });
  PilotFit fit_{scale_of(outcomes_),
                {modelled_ ? prepared_.data.inputs : Matrix(),
                 scale_of(outcomes_).from_user(outcomes_),
                 prepared_.data.design_inputs,
                 {},
                 {},
                 modelled_ ? prepared_.data.occasions : Occasions()}};
};

}  // namespace

double known_variance(const Prepared& prepared, const OutcomeScale& scale, size_t row) {
  if (prepared.errors.empty()) return 0;
  return std::pow(prepared.errors[row] / scale.unit(scale.from_user(prepared.outcomes[row])), 2);
}

PilotFit fit_pilot(const Runtime& runtime, const Prepared& prepared, const Link& link, bool doubt,
                   std::uint64_t seed, std::span<const size_t> trusted) {
  return Fitter(runtime, prepared, link, doubt, trusted).fit(seed);
}

}  // namespace sobbo::engine

#include "engine/ensemble/stacking.hpp"

#include "tests/support/training.hpp"

using namespace sobbo::engine;

namespace {

/// Held-out outcomes, and forecasts of them with errors of a chosen size.
struct Fixture {
  Dataset data = prepare(small_bowl(1000), small_problem()).data;
  std::vector<Fold> folds = make_folds(data, 1);
  CrossValidation validation{data, folds};
};

Values forecasts(const Fixture& fixture, const std::function<double()>& error) {
  Values result;
  for (const Fold& fold : fixture.folds) {
    for (const size_t row : fold.held_out) result.push_back(fixture.data.outcomes[row] + error());
  }
  return result;
}

}  // namespace

TEST_CASE_FIXTURE(Fixture, "methods with independent errors are weighed by their precision") {
  sobbo::kernels::Random random(1);
  const std::vector methods = {forecasts(*this, [&] { return random.normal(); }),
                               forecasts(*this, [&] { return 9 * random.normal(); }),
                               forecasts(*this, [&] { return 2 * random.normal(); })};
  const Values weights = validation.stacking_weights(methods, 2);
  CHECK(std::abs(weights[0] - 0.8) < 0.05);
  CHECK(weights[1] == 0);
  CHECK(weights[0] + weights[2] == doctest::Approx(1));
  CHECK(validation.error(weighted_sum(methods, weights)) < 0.9 * validation.error(methods[0]));
}

TEST_CASE_FIXTURE(Fixture, "each of five equally good methods gets a fifth of the weight") {
  sobbo::kernels::Random random(2);
  std::vector<Values> methods(5);
  for (Values& method : methods) method = forecasts(*this, [&] { return random.normal(); });
  // So many rows settle on one point of the grid, whose step is 0.05.
  for (const double weight : validation.stacking_weights(methods, 2))
    CHECK(std::abs(weight - 0.2) <= 0.05);
}

TEST_CASE_FIXTURE(Fixture,
                  "of methods that the rows cannot tell apart the preferred one gets most") {
  const std::vector methods(3, forecasts(*this, [] { return 1; }));
  for (const size_t preferred : {0U, 1U, 2U})
    CHECK(validation.stacking_weights(methods, preferred)[preferred] > 0.5);
}

TEST_CASE_FIXTURE(Fixture, "a new run's tails follow skewed residuals") {
  sobbo::kernels::Random random(1);
  // An exponential variable less its mean has these 5th and 95th percentiles.
  const Values skewed = forecasts(*this, [&] { return 1 + std::log(random.between(1e-9, 1)); });
  const auto [low, high] = validation.tails(skewed, Values(skewed.size(), 1));
  CHECK(std::abs(low - 0.949) < 0.05);
  CHECK(std::abs(high - 1.996) < 0.3);
}

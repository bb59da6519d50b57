#include "engine/ensemble/predictive.hpp"

#include "engine/options/description.hpp"
#include "engine/support/text.hpp"
#include "tests/support/tables.hpp"

using namespace sobbo;
using namespace sobbo::engine;
using doctest::Approx;

TEST_CASE("the registry lists the methods in the order of their enum, with one Bayesian learner") {
  const std::vector<std::string> names = choices_in(method_names());
  for (size_t k = 0; k < names.size(); ++k) CHECK(name(static_cast<Method>(k)) == names[k]);
  CHECK(std::ranges::count(learners(), true, &Learner::bayesian) == 1);
}

TEST_CASE("joint draws have the means' variances and those of their differences") {
  const Run run{.device = Device::cpu};
  const Runtime runtime(run);
  for (const Method method : {Method::gp, Method::etd}) {
    const Model::State state = fit_state(small_bowl(40), small_problem(), quick(method, 300));
    Predictive outcome(runtime, state, 0);
    const Conditions conditions{state.contexts, 40};
    // The first two are so close that their difference is far better known than either.
    Matrix designs(0, 2);
    for (const Values& row : {Values{0.5, 0.5}, {0.55, 0.5}, {-1, 0.9}, {2, -2}})
      designs.append(row);
    const Matrix draws = outcome.draws(designs, conditions, 40'000, 1);
    const auto check = [&](const Marginal& marginal, const auto& of_draw) {
      double sum = 0;
      double squares = 0;
      for (size_t row = 0; row < draws.rows(); ++row) {
        const double score =
            (of_draw(draws.row(row)) - marginal.mean) / std::sqrt(marginal.variance);
        sum += score;
        squares += score * score;
      }
      CHECK(std::abs(sum / 40'000) < 0.02);
      CHECK(std::abs(squares / 40'000 - 1) < 0.03);
    };
    const std::vector<Marginal> means = outcome.means(designs, conditions);
    for (size_t k = 0; k < designs.rows(); ++k) check(means[k], [k](auto draw) { return draw[k]; });
    for (const size_t k : {1U, 2U, 3U}) {
      const Marginal difference =
          outcome.difference(designs.pick(std::vector<size_t>{0, k}), conditions);
      check(difference, [k](auto draw) { return draw[k] - draw[0]; });
      CHECK((k > 1 || difference.variance < means[0].variance / 10));
    }
  }
}

TEST_CASE("a mean's variance grows by its variance across contexts over the size of their sample") {
  const Run run{.device = Device::cpu};
  const Runtime runtime(run);
  const Model::State state = fit_state(small_bowl(40), small_problem(), {.method = Method::gp});
  Predictive outcome(runtime, state, 0);
  const Matrix design(1, 2);
  const Marginal known = outcome.means(design, {state.contexts})[0];
  double across = 0;
  for (const double value : copy_row(outcome.grid(design, state.contexts), 0))
    across += square(value - known.mean) / 40;
  CHECK((outcome.means(design, {state.contexts, 5})[0].variance - known.variance) / across ==
        Approx(0.2));
}

TEST_CASE("a deviation widens only where the mean lies away from the estimate") {
  CHECK(deviation({3, 3, 4}) == 2);
  CHECK(deviation({3, 3, 4}, 1) == 2);
  const Marginal apart{0, 3 * normal_95, 1};
  CHECK(deviation(apart) == Approx(2));
  CHECK(deviation(apart, 1) == Approx(4));
  CHECK(deviation(apart, -1) == Approx(2));
}

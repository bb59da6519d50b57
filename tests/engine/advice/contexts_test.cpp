// Risk across contexts, and changed conditions.
#include <numeric>

#include "engine/ensemble/predictive.hpp"
#include "tests/support/advice.hpp"

using namespace sobbo;

namespace {

double loss(double a, double x) { return square(a - x); }

/// Nine contexts in ten lie below 0.3, and the rest near 1.
Table skewed(double sign = 1) {
  std::vector<Values> runs;
  kernels::Random random(7);
  for (int k = 0; k < 200; ++k) {
    const double x = k % 10 == 0 ? random.between(0.7, 1) : random.between(0, 0.3);
    const double a = k % 10 == 0 ? k / 190.0 : random.between(0, 1);
    runs.push_back({a, x, sign * loss(a, x)});
  }
  return table_of({"a", "x", "y"}, runs);
}

Problem problem(Goal goal = Goal::minimize) {
  return {.design = {"a"}, .context = {"x"}, .outcome = "y", .goal = goal};
}

const Model& exact() {
  static const Model model = fit(skewed(), problem(), bold({}));
  return model;
}

/// The design with the least mean of its `count` worst losses, and that mean.
Values brute_force(const Values& contexts, int count) {
  Values best = {0, HUGE_VAL};
  for (const Values& a : lattice(1, 1000, 1000)) {
    Values losses(contexts.size());
    std::ranges::transform(contexts, losses.begin(), [&](double x) { return loss(a[0], x); });
    std::ranges::sort(losses, std::greater{});
    const double tail = std::accumulate(losses.begin(), losses.begin() + count, 0.0) / count;
    if (tail < best[1]) best = {a[0], tail};
  }
  return best;
}

}  // namespace

TEST_CASE("quality: the mean and CVaR and the worst context give the designs of brute force") {
  const Values contexts = skewed().column("x").values;
  for (const Method method : {Method::gp, Method::etd, Method::dgi, Method::automatic}) {
    const double sign = method == Method::gp || method == Method::dgi ? -1 : 1;
    const Model model =
        fit(skewed(sign), problem(sign < 0 ? Goal::maximize : Goal::minimize), bold({}, method));
    for (const auto& one : {std::pair(Risk::mean, 200), {Risk::cvar, 40}, {Risk::worst, 1}}) {
      INFO(name(method), " ", one.second);
      const Result result = model.optimize({.risk = one.first, .risk_level = 0.8});
      check_within({number(result, 0), sign * result.risk.value_or(result.expected).value},
                   brute_force(contexts, one.second), 0.02);
      CHECK(result.gain.value > 0);
      CHECK(result.risk.has_value() == (one.first != Risk::mean));
    }
  }
}

TEST_CASE("quality: one rare context among thousands decides the worst case") {
  std::vector<Values> rows = lattice(1, 3000, 10'000);
  rows[1234] = {0.9};
  const Result result = exact().optimize({.risk = Risk::worst, .contexts = table_of({"x"}, rows)});
  check_within({number(result, 0)}, {0.45}, 0.005);
}

TEST_CASE("a fixed context and weighted contexts move the answer to their mean") {
  const Result fixed = exact().optimize({.fixed = {{"x", 0.8}}});
  check_within({number(fixed, 0), fixed.expected.value}, {0.8, 0}, 0.01);
  double past = 0;
  const Table table = skewed();
  for (const double a : table.column("a").values) past += loss(a, 0.8) / 200;
  check_within({fixed.baseline, fixed.gain.value}, {past, past}, 0.005);

  Search search{.contexts = table_of({"x", "share"}, {{0.1, 1}, {0.9, 2}, {0.9, 1}, {0.5, 0}}),
                .weights = "share"};
  const Result weighted = exact().optimize(search);
  check_within({number(weighted, 0), weighted.expected.value}, {0.7, 0.12}, 0.01);
  search.weights.clear();
  check_within({number(exact().optimize(search), 0)}, {0.6}, 0.01);
  CHECK(warns(exact().optimize({.fixed = {{"x", 1.5}}}), "outside"));
}

TEST_CASE("adapting to the context gains its variance") {
  const Search search{.contexts = table_of({"x", "share"}, {{0.9, 3}, {0.1, 1}}),
                      .weights = "share",
                      .adapt_to = {"x"}};
  const Result result = exact().optimize(search);
  REQUIRE(result.adapted.size() == 2);
  for (const auto& [context, weight, best] : result.adapted) {
    const double x = numbers(context)[0];
    check_within({numbers(best.design)[0], best.loss.value, weight},
                 {x, -loss(0.7, x), x < 0.5 ? 0.25 : 0.75}, 0.01);
  }
  check_within({result.adapting_gain.value_or(Estimate{}).value}, {0.12}, 0.005);
}

TEST_CASE("a whole search is saved with its model") {
  const Search search{.steps = {{"a", 0.05}},
                      .candidates = table_of({"a", "note"}, lattice(2, 10, 10)),
                      .constraints = {"a <= 0.65", "y <= 1"},
                      .chance = 0.8,
                      .target = 0.1,
                      .risk = Risk::cvar,
                      .risk_level = 0.6,
                      .contexts = table_of({"x", "w"}, {{0.1, 1}, {0.9, 3}}),
                      .weights = "w",
                      .alternatives = 2,
                      .current = {{"a", "0.2"}},
                      .adapt_to = {"x"}};
  const Model model = fit(skewed(), problem(), bold(search));
  const Model loaded = Model::from_bytes(model.to_bytes());
  CHECK((loaded.to_bytes() == model.to_bytes()));
  const auto figures = [](const Result& result) {
    return Values{number(result, 0),
                  result.gain.low,
                  result.limits.at(0).chance,
                  result.alternatives.at(1).loss.value,
                  result.current.value_or(Comparison{}).loss.high,
                  result.adapted.at(1).weight};
  };
  CHECK((figures(loaded.optimize()) == figures(model.optimize(search))));
}

TEST_CASE("gradients with any weights are those of the outcomes in each context") {
  using namespace engine;
  const Run run;
  const Runtime runtime(run);
  for (const Method method : {Method::gp, Method::etd}) {
    const Model::State state = fit_state(small_bowl(40), small_problem(), bold({}, method));
    Predictive blend(runtime, state, 0);
    const Contexts contexts = thin(state.contexts, 5, 0);
    kernels::Random random(8);
    Matrix designs(300, 2);
    Matrix weights(300, 5);
    for (double& value : designs.values()) value = random.between(-1, 1);
    for (double& value : weights.values()) value = random.between(-1, 1);
    const Matrix gradients = blend.weighted_gradients(designs, contexts, weights);
    for (const size_t row : {0U, 1U, 299U}) {
      const Values means = {dot(blend.grid(designs, contexts).row(row), contexts.weights)};
      check_within(means, {blend.mean_values(designs, contexts)[row]}, 1e-5);
      for (const size_t col : {0U, 1U}) {
        Matrix pair = designs.pick(std::vector{row, row});
        pair.row(0)[col] -= 0.005;
        pair.row(1)[col] += 0.005;
        const Matrix outcomes = blend.grid(pair, contexts);
        const double slope =
            (dot(outcomes.row(1), weights.row(row)) - dot(outcomes.row(0), weights.row(row))) /
            0.01;
        check_within({gradients.row(row)[col]}, {slope}, 1e-3);
      }
    }
  }
}

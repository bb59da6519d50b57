// Limits on outcomes, targets and trade-offs.
#include "tests/support/advice.hpp"

using namespace sobbo;

namespace {

/// The yield "y" peaks at (0.8, 0.8), and the mean cost is a + b + 2.
Table plant(std::size_t rows, double noise = 0, std::uint64_t seed = 1) {
  const std::vector<Range> ranges = {{"a", 0, 1}, {"b", 0, 1}, {"x", -1, 1}};
  Table table = generate(
      rows, ranges,
      [](const Values& z) { return 90 - 50 * (square(z[0] - 0.8) + square(z[1] - 0.8)); }, 0, seed);
  const Table costs = generate(
      rows, ranges, [](const Values& z) { return z[0] + z[1] + 2 + 0.01 * z[2]; }, noise, seed);
  return table.add_numbers("cost", costs.column("y").values);
}

Problem yield() {
  return {.design = {"a", "b"},
          .context = {"x"},
          .outcome = "y",
          .goal = Goal::maximize,
          .other_outcomes = {"cost"}};
}

const Model& exact() {
  static const Model model = fit(plant(60), yield(), bold({}));
  return model;
}

}  // namespace

TEST_CASE("a maximised outcome keeps its sign and a limit its direction with every method") {
  for (const Method method : {Method::gp, Method::etd, Method::dgi, Method::automatic}) {
    INFO(name(method));
    const Model model = Model::from_bytes(
        fit(plant(100), yield(), bold({.constraints = {"cost <= 3"}}, method)).to_bytes());
    const Result cheap = model.optimize();
    check_within(numbers(cheap.design), {0.5, 0.5}, 0.04);
    check_within({cheap.expected.value}, {81}, 0.5);
    CHECK(cheap.gain.value > 0);
    CHECK(cheap.others.at(0).expected.value <= 3);
    CHECK(cheap.limits.at(0).upper);
    CHECK(cheap.limits.at(0).chance > 0.35);
    const Result dear = model.optimize({.constraints = {"-2*cost <= -7.4"}});
    check_within(numbers(dear.design), {0.85, 0.85}, 0.04);
    CHECK(dear.others.at(0).expected.value >= 3.7);
    CHECK_FALSE(dear.limits.at(0).upper);
  }
}

TEST_CASE("a limit that does not bind changes nothing and one on the main outcome binds") {
  const Result slack = exact().optimize({.constraints = {"1 <= cost <= 5", "y >= 85"}});
  check_within(numbers(slack.design), {0.8, 0.8}, 0.01);
  REQUIRE(slack.limits.size() == 3);
  for (const Limit& limit : slack.limits) CHECK(limit.chance > 0.999);
  check_within({exact().optimize({.constraints = {"y <= 80"}}).expected.value}, {79.95}, 0.05);
}

TEST_CASE("the best stepped design or candidate under a limit is that of brute force") {
  const std::vector<Values> grid = lattice(2, 20, 20);
  for (const double limit : {2.42, 2.87, 3.33}) {
    double best = 0;
    for (const Prediction& row : predictions(exact(), grid)) {
      if (row.others.at(0).expected.value <= limit) best = std::max(best, row.expected.value);
    }
    const std::vector<std::string> constraints = {"cost <= " + std::to_string(limit)};
    const Search stepped{.bounds = {{"a", 0, 1}, {"b", 0, 1}},
                         .steps = {{"a", 0.05}, {"b", 0.05}},
                         .constraints = constraints};
    const Search listed{.candidates = table_of({"a", "b"}, grid), .constraints = constraints};
    check_within(
        {exact().optimize(stepped).expected.value, exact().optimize(listed).expected.value},
        {best, best}, 1e-6);
  }
}

TEST_CASE("a limit that no design keeps is refused with the nearest value") {
  const Search search{.bounds = {{"a", 0.25, 1}, {"b", 0.25, 1}}, .constraints = {"cost <= 1"}};
  check_refused([&] { std::ignore = exact().optimize(search); }, {"'cost' <= 1", "'cost' = 2.5"});
  check_refused([] { std::ignore = exact().optimize({.constraints = {"waste <= 1"}}); },
                {"'waste'", "--other-outcomes"});
}

TEST_CASE("a higher chance moves the design inside the limit") {
  const Model model = fit(plant(50, 0.3), yield(), bold({.constraints = {"cost <= 3"}}));
  const Result safe = model.optimize({.constraints = {"cost <= 3"}, .chance = 0.95});
  check_within({model.optimize().limits.at(0).chance, safe.limits.at(0).chance}, {0.445, 0.96},
               0.01);
  CHECK(safe.others.at(0).expected.high < 3);
  CHECK(safe.others.at(0).expected.high > 2.95);
}

TEST_CASE("slow: quality: a limit holds about as often as its chance says") {
  constexpr unsigned tables = 200;
  Values held(2);
  Values said(2);
  for (unsigned seed = 0; seed < tables; ++seed) {
    const Model model = fit(plant(50, 0.3, 1000 + seed), yield(), {.method = Method::gp});
    Search search{.constraints = {"cost <= 3"}};
    for (const size_t k : {0U, 1U}) {
      if (k == 1) search.chance = 0.9;
      const Result result = model.optimize(search);
      held[k] += number(result, 0) + number(result, 1) <= 1 ? 1.0 / tables : 0;
      said[k] += result.limits.at(0).chance / tables;
    }
  }
  for (const size_t k : {0U, 1U}) {
    MESSAGE("said ", said[k], ", held ", held[k]);
    check_within({held[k]}, {said[k]}, 3 * std::sqrt(said[k] * (1 - said[k]) / tables));
  }
}

TEST_CASE("a target is hit where the contexts matter least") {
  const Table table = generate(80, {{"a", 0, 1}, {"b", 0, 1}, {"x", -1, 1}}, [](const Values& z) {
    return 4 * z[0] + z[1] + 3 * (z[1] - 0.3) * z[2];
  });
  for (const Goal goal : {Goal::minimize, Goal::maximize}) {
    Problem problem = small_problem();
    problem.goal = goal;
    const Model model = fit(table, problem, bold({.target = 2.3}));
    const Result result = model.optimize();
    check_within(numbers(result.design), {0.5, 0.3}, 0.01);
    check_within({result.expected.value, result.risk.value_or(Estimate{1}).value}, {2.3, 0}, 0.005);
    CHECK(result.gain.low > 0);
    CHECK_FALSE(warns(result, "target"));
    check_within(numbers(model.optimize({.target = 2.3, .risk = Risk::worst}).design), {0.5, 0.3},
                 0.01);
    const Result far = model.optimize({.bounds = {{"a", 0, 1}, {"b", 0, 0.3}}, .target = 9});
    CHECK((numbers(far.design) == Values{1, 0.3}));
    CHECK(warns(far, "target 9"));
  }
}

TEST_CASE("a trade-off follows the true front from end to end") {
  const Result result = exact().optimize(
      {.bounds = {{"a", 0, 1}, {"b", 0, 1}}, .trade_off = TradeOff{"cost", Goal::minimize}});
  REQUIRE(result.trade_off.size() == 9);
  double before = 3.65;
  for (const Comparison& point : result.trade_off) {
    const double cost = point.others.at(0).expected.value;
    check_within(numbers(point.design), {cost / 2 - 1, cost / 2 - 1}, 0.02);
    check_within({point.loss.value}, {100 * square(cost / 2 - 1.8)}, 0.3);
    CHECK(cost < before);
    CHECK(cost > before - 0.45);
    before = cost;
  }
  CHECK(before < 2.03);
}

TEST_CASE("a trade-off among candidates lists all those that none beats") {
  // Rows 1 and 4 are beaten, and no weighted sum would pick row 3.
  const std::vector<Values> rows = {{0.8, 0.8}, {1, 1},   {0.5, 0.5},
                                    {0.8, 0.1}, {1, 0.1}, {0.2, 0.2}};
  Search search{.candidates = table_of({"a", "b"}, rows),
                .trade_off = TradeOff{"cost", Goal::minimize}};
  const auto front = [&] {
    std::vector<std::size_t> found;
    for (const Comparison& point : exact().optimize(search).trade_off)
      found.push_back(point.candidate.value_or(9));
    return found;
  };
  CHECK((front() == std::vector<std::size_t>{0, 2, 3, 5}));
  search.trade_off = TradeOff{"cost", Goal::maximize};
  CHECK((front() == std::vector<std::size_t>{0, 1}));
}

// Kinds of setting, and linear constraints.

#include "engine/constraints/rational.hpp"
#include "tests/support/advice.hpp"

using namespace sobbo;
using engine::Rational;

namespace {

Rational printed_sum(const Result& result) {
  Rational sum;
  for (const double value : numbers(result.design)) sum = sum + Rational(value);
  return sum;
}

const Model& bowl() {
  static const Model model = fit(small_bowl(60), small_problem(), bold({}));
  return model;
}

}  // namespace

TEST_CASE("rounding never lands outside an awkward bound") {
  const Table table =
      generate(40, {{"a", -4, 1}, {"b", -4, 1}}, [](const Values& z) { return z[0] - z[1]; });
  const std::vector<Bound> bounds = {{"a", -3.07596, 0.32121}, {"b", -3.07596, 0.32121}};
  const Model model = fit(table, {.design = {"a", "b"}, .outcome = "y"}, bold({}));
  CHECK((numbers(model.optimize({.bounds = bounds}).design) == Values{-3.07596, 0.32121}));
  CHECK((numbers(model.optimize({.bounds = bounds, .steps = {{"a", 0.1}, {"b", 0.0625}}}).design) ==
         Values{-3, 0.3125}));
  CHECK((numbers(model.optimize({.bounds = bounds, .steps = {{"a", 0.04}, {"b", 0.1}}}).design) ==
         Values{-3.04, 0.3}));
}

TEST_CASE("the best whole design in a narrow valley is not the rounded optimum") {
  const auto valley = [](const Values& z) {
    return 30 * square(z[1] - 0.35 * z[0] - 1.25) + 0.3 * square(z[0] - 3.6);
  };
  const Model model = fit(generate(80, {{"a", 0, 8}, {"b", 0, 5}}, valley),
                          {.design = {"a", "b"}, .outcome = "y"}, bold({}));
  const Result result =
      model.optimize({.bounds = {{"a", 0, 8}, {"b", 0, 5}}, .steps = {{"a", 1}, {"b", 1}}});
  CHECK((std::ranges::min(lattice(2, 8), {}, valley) == Values{5, 3}));
  CHECK((numbers(result.design) == Values{5, 3}));
}

TEST_CASE("three whole numbers sum to 100 with every method") {
  const auto loss = [](const Values& z) {
    return square(z[0] - 20.4) + 3 * square(z[1] - 30.45) + 2 * square(z[2] - 49.15);
  };
  std::vector<Values> all;
  std::vector<Values> runs;
  for (Values row : lattice(2, 70)) {
    row.push_back(100 - row[0] - row[1]);
    if (row[2] < 0) continue;
    if (std::abs(row[0] - 20) < 9 && std::abs(row[1] - 30) < 9) all.push_back(row);
    row.push_back(loss(row));
    if (std::fmod(row[0], 7) == 0 && std::fmod(row[1], 7) == 0) runs.push_back(row);
  }
  const Search search{.steps = {{"a", 1}, {"b", 1}, {"c", 1}}, .constraints = {"a + b + c = 100"}};
  for (const Method method : {Method::gp, Method::etd, Method::dgi, Method::automatic}) {
    INFO(name(method));
    const Model model = fit(table_of({"a", "b", "c", "y"}, runs),
                            {.design = {"a", "b", "c"}, .outcome = "y"}, bold(search, method));
    const Result result = model.optimize();
    CHECK((numbers(result.design) == numbers(least(predictions(model, all)).design)));
    check_within(numbers(result.design), std::ranges::min(all, {}, loss), 2);
    CHECK_FALSE(warns(result, "moved together"));
  }
}

TEST_CASE("seven settings come out in rising order") {
  // Pooling the neighbours that are out of order gives the nearest rising sequence.
  const Values wanted = {0.3, 0.2, 0.4, 0.65, 0.55, 0.45, 0.75};
  const Values pooled = {0.25, 0.25, 0.4, 0.55, 0.55, 0.55, 0.75};
  const Problem problem{.design = {"a", "b", "c", "d", "e", "f", "g"}, .outcome = "y"};
  std::vector<Range> ranges;
  Search search{.constraints = {"a <= b <= c <= d <= e <= f <= g"}};
  for (const std::string& name : problem.design) {
    ranges.push_back({name, 0, 1});
    search.bounds.push_back({name, 0, 1});
  }
  const Table table = generate(120, ranges, [&](const Values& z) {
    double sum = 0;
    for (std::size_t i = 0; i < 7; ++i) sum += square(z[i] - wanted[i]);
    return sum;
  });
  const Model model = fit(table, problem, bold(search));
  const Result result = model.optimize();
  CHECK(std::ranges::is_sorted(numbers(result.design)));
  check_within(numbers(result.design), pooled, 0.02);
  CHECK(result.design[0].edge == Edge::constraint);
  CHECK(result.design[2].edge == Edge::none);
  CHECK(result.latitudes[0].high <= number(result, 1));

  search.constraints = {"a < b < c < d < e < f < g"};
  const Values strict = numbers(model.optimize(search).design);
  CHECK((std::ranges::adjacent_find(strict, std::greater_equal{}) == strict.end()));
  check_within(strict, pooled, 0.02);

  for (const std::string& name : problem.design) search.steps.push_back({name, 0.125});
  CHECK((numbers(model.optimize(search).design) ==
         Values{0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875}));
}

TEST_CASE("an equation holds exactly beside a fixed setting") {
  const Table table =
      generate(70, {{"a (g)", 0, 1}, {"b/2", 0, 1}, {"c+", 0, 1}}, [](const Values& z) {
        return square(z[0] - 0.6) + 2 * square(z[1] - 0.5) + square(z[2] - 0.5);
      });
  const Result result =
      optimize(table, {.design = {"a (g)", "b/2", "c+"}, .outcome = "y"},
               bold({.fixed = {{"c+", 0.312345678}}, .constraints = {"a (g) + b/2 + c+ = 1"}}));
  // The excess of 0.4123 is shared two to one.
  check_within(numbers(result.design), {0.3251, 0.3626, 0.3123}, 0.01);
  CHECK(number(result, 2) == 0.312345678);
  CHECK((printed_sum(result) == Rational(1)));
  CHECK(result.latitudes[2].effect == 0);
  CHECK(result.latitudes[0].low < result.latitudes[0].high);
}

TEST_CASE("an equation with no solution in decimals says so") {
  const Result result = bowl().optimize({.constraints = {"3*a = 1"}});
  CHECK(std::abs(3 * number(result, 0) - 1) < 1e-9);
  CHECK(warns(result, "no solution in decimals"));
}

TEST_CASE("a tiny range and a huge offset keep their digits under steps and constraints") {
  std::vector<Values> runs;
  for (const Values& z : lattice(2, 10, 10)) {
    runs.push_back({1e-19 * std::pow(10, 5 * z[0]), 1e9 + 990 * z[1],
                    square(z[0] - 0.6) + square(z[1] - 0.4)});
  }
  const Model model = fit(table_of({"tiny", "huge", "y"}, runs),
                          {.design = {"tiny", "huge"}, .outcome = "y"}, bold({}));
  const Result free = model.optimize();
  check_within({std::log10(number(free, 0)), (number(free, 1) - 1e9) / 100}, {-16, 3.96}, 0.1);
  const Result stepped = model.optimize(
      {.steps = {{"tiny", 1e-17}, {"huge", 50}}, .constraints = {"tiny <= 3.5e-17"}});
  CHECK((numbers(stepped.design) == Values{3e-17, 1'000'000'400}));
  const Result tied = model.optimize({.constraints = {"huge + 1e18*tiny <= 1000000300"}});
  CHECK((Rational(number(tied, 1)) + Rational(1e18) * Rational(number(tied, 0)) <=
         Rational(1'000'000'300)));
  double best = 1;
  const auto truth = [](double t) {
    return square(std::log10(t * 10) / 5 - 0.6) + square((300 - t) / 990 - 0.4);
  };
  for (int t = 1; t < 300; ++t) best = truth(t) < truth(best) ? t : best;
  check_within({number(tied, 0) * 1e18}, {best}, 10);
}

TEST_CASE("more columns than rows still give an allowed design with a warning") {
  std::vector<Range> ranges(30);
  Problem problem{.outcome = "y"};
  for (Range& range : ranges)
    range = {problem.design.emplace_back("s" + std::to_string(problem.design.size())), 0, 10};
  const Table table = generate(12, ranges, [](const Values& z) { return z[0] + z[7] - z[20]; }, 3);
  const Result result = optimize(
      table, problem,
      {.method = Method::gp, .search = {.steps = {{"s0", 1}}, .constraints = {"s0 + s1 = 9"}}});
  CHECK(number(result, 0) == std::round(number(result, 0)));
  CHECK(number(result, 0) + number(result, 1) == 9);
  CHECK(result.gain.low < 0);
  CHECK_FALSE(result.warnings.empty());
}

TEST_CASE("a constant column counts in a constraint and repeated rows change nothing") {
  const auto answer = [](size_t repeats) {
    std::vector<Values> runs;
    for (const Values& z : lattice(2, 4))
      runs.insert(runs.end(), repeats, {z[0], z[1], 7, square(z[0] - 3) + square(z[1] - 3)});
    return optimize(table_of({"a", "b", "k", "y"}, runs),
                    {.design = {"a", "b", "k"}, .outcome = "y"},
                    bold({.constraints = {"a + b + k <= 10"}}));
  };
  for (const size_t repeats : {1U, 200U}) {
    const Result result = answer(repeats);
    check_within(numbers(result.design), {1.5, 1.5, 7}, 0.1);
    CHECK((printed_sum(result) <= Rational(10)));
  }
}

TEST_CASE("a choice among seen values or candidates is the best of them") {
  const Table table = small_bowl(60);
  std::vector<Values> seen;
  for (const double a : table.column("a").values) seen.push_back({a, 0.5});
  CHECK((numbers(bowl().optimize({.fixed = {{"b", 0.5}}, .only_seen = {"a"}}).design) ==
         numbers(least(predictions(bowl(), seen)).design)));

  const std::vector<Values> rows = {{0.9, 0.9}, {0.6, 0.3}, {0.5, 0.2}, {0.5, 0.2}, {0.1, 0.3}};
  Search search{.candidates = table_of({"a", "b"}, rows)};
  CHECK(bowl().optimize(search).candidate == 1);
  search.constraints = {"a + b <= 0.7"};
  search.alternatives = 5;
  const Result result = bowl().optimize(search);
  CHECK(result.candidate == 2);
  REQUIRE(result.alternatives.size() == 1);
  CHECK(result.alternatives[0].candidate == 4);
  CHECK(warns(result, "2 break the constraint"));
  CHECK(warns(result, "only 1 of the 5"));
}

TEST_CASE("the best of very many candidates survives the sifting") {
  const Result result = bowl().optimize({.candidates = table_of({"a", "b"}, lattice(2, 100, 100))});
  check_within(numbers(result.design), numbers(bowl().optimize().design), 0.0075);
}

TEST_CASE("alternatives differ from each other and lose what the bowl says") {
  const Result result = bowl().optimize({.alternatives = 4, .current = {{"a", 0.1}, {"b", "0.8"}}});
  REQUIRE(result.alternatives.size() == 4);
  std::vector<Values> designs = {numbers(result.design)};
  const auto distance = [&](const Values& z) {
    return square(z[0] - designs[0][0]) + square(z[1] - designs[0][1]);
  };
  for (const Comparison& one : result.alternatives) {
    const Values own = numbers(one.design);
    for (const Values& other : designs)
      CHECK(std::max(std::abs(own[0] - other[0]), std::abs(own[1] - other[1])) > 0.09);
    designs.push_back(own);
    check_within({one.loss.value, distance(own)}, {distance(own), 0.01}, 0.002);
  }
  const Estimate loss = result.current.value_or(Comparison{}).loss;
  check_within({loss.value}, {distance({0.1, 0.8})}, 0.01);
  CHECK(loss.low < loss.value);
  CHECK(loss.value < loss.high);
}

TEST_CASE("an impossible search is refused before training with only the rules that conflict") {
  const auto refused = [](const Search& search, const std::vector<std::string>& parts) {
    const Run run{.progress = [](const Progress&) -> bool { throw std::logic_error("it trains"); }};
    check_refused([&] { fit(small_bowl(20), small_problem(), {.search = search, .run = run}); },
                  parts);
  };
  refused({.constraints = {"a + b >= 1", "a <= 0.9", "a + b <= 0.5"}},
          {"these: the constraint 'a + b >= 1'; the constraint 'a + b <= 0.5'"});
  refused({.constraints = {"a < b", "b <= a"}}, {"'a < b'", "'b <= a'"});
  refused({.steps = {{"a", 0.2}, {"b", 0.4}}, .constraints = {"a + b = 0.9"}},
          {"step 0.2", "step 0.4", "0.9"});
  refused({.bounds = {{"a", 0.11, 0.19}}, .steps = {{"a", 0.1}}}, {"bound 0.11..0.19", "step 0.1"});
  refused({.bounds = {{"a", 0, 0.5}}, .fixed = {{"a", 0.7}}}, {"bound 0..0.5", "'a' = 0.7"});
  refused({.constraints = {"a >= 2"}}, {"tested range", "give that setting a bound"});
  refused({.constraints = {"y <= 1", "y >= 2"}}, {"no room"});
  refused({.constraints = {"a <= x"}}, {"context 'x'"});
  refused({.constraints = {"a = y"}}, {"cannot be held to one value"});
  refused({.steps = {{"a", 0}}}, {"above 0"});
  refused({.fixed = {{"a", "hot"}}}, {"'hot'"});
  refused({.fixed = {{"z", 1.0}}}, {"'z'"});
  refused({.candidates = table_of({"a"}, {{1}})}, {"candidates", "'b'"});
  refused({.candidates = table_of({"a", "b"}, {{1, 1}}), .constraints = {"a < b"}},
          {"no candidate"});
  refused({.chance = 1}, {"chance"});
  refused({.risk_level = 90}, {"0.9 means"});
  refused({.contexts = table_of({"x", "w"}, {{1, -1}}), .weights = "w"}, {"weight", "row 1"});
  refused({.current = {{"a", 0.5}}}, {"lacks a value for 'b'"});
  refused({.trade_off = TradeOff{"y"}}, {"itself"});
  refused({.adapt_to = {"a"}}, {"no context column"});
}

TEST_CASE("a constraint among settings that span decades is followed to its best point") {
  const Table logs = generate(150, {{"a", -4, 0}, {"b", -3, 1}}, [](const Values& z) {
    return square(z[0] + 2.5) + square(z[1] + 0.5);
  });
  Table table;
  for (Column column : logs.columns()) {
    for (double& value : column.values) value = column.name == "y" ? value : std::pow(10, value);
    table.add(std::move(column));
  }
  const Model model = fit(table, {.design = {"a", "b"}, .outcome = "y"}, bold({}));
  for (const size_t starts : {1U, 2U, 32U}) {
    const Result result = model.optimize({.starts = starts, .constraints = {"b <= a"}});
    check_within({std::log10(number(result, 0)), std::log10(number(result, 1))}, {-1.5, -1.5},
                 0.03);
  }
}

TEST_CASE("a stepped setting that the tested region holds back says so") {
  Table table;
  Values a;
  Values b;
  Values y;
  for (int i = 0; i <= 10; ++i) {
    for (int j = 0; i + j <= 10; ++j) {
      a.push_back(i);
      b.push_back(j);
      y.push_back(square(i - 8) + square(j - 8));
    }
  }
  table.add_numbers("a", a).add_numbers("b", b).add_numbers("y", y);
  const Result result = optimize(table, {.design = {"a", "b"}, .outcome = "y"},
                                 bold({.steps = {{"a", 1}, {"b", 1}}}));
  CHECK((numbers(result.design) == Values{5, 5}));
  CHECK(result.design[0].edge == Edge::tested_region);
}

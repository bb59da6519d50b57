// How sure the answer is, and how much room each setting has.
#include <cmath>

#include "tests/support/tables.hpp"

using namespace sobbo;
using doctest::Approx;

namespace {

const Options process{.method = Method::gp};

double width(const Estimate& estimate) { return estimate.high - estimate.low; }

}  // namespace

TEST_CASE("every method's intervals are in the user's units and mirror with the goal") {
  const auto answer = [](Method method, double factor) {
    const auto outcome = [&](const Values& z) { return square(z[0] - 0.6) + z[1] + z[2]; };
    Table plain = generate(50, {{"a", 0, 1}, {"b", 0, 1}, {"x", 0, 1}}, outcome, 0.1);
    Values outcomes = plain.column("y").values;
    for (double& value : outcomes) value *= factor;
    Problem problem = small_problem();
    problem.outcome = "scaled";
    problem.goal = factor < 0 ? Goal::maximize : Goal::minimize;
    return optimize(plain.add_numbers("scaled", outcomes), problem, quick(method, 200));
  };
  for (const Method method : {Method::automatic, Method::dgi, Method::etd, Method::gp}) {
    const Result low = answer(method, 1);
    const Result high = answer(method, -1024);
    CHECK(holds(low.expected, low.expected.value));
    CHECK((width(low.expected) > 0.1 && width(low.expected) < 0.6));
    CHECK(low.gain.value == Approx(low.summary.average_outcome - low.expected.value));
    // The sample of x moves the answer and the past runs alike.
    CHECK(width(low.gain) < width(low.expected));
    CHECK(high.expected.low == Approx(-1024 * low.expected.high));
    CHECK(high.expected.high == Approx(-1024 * low.expected.low));
    CHECK(high.gain.low == Approx(1024 * low.gain.low));
    CHECK(high.gain.high == Approx(1024 * low.gain.high));
    CHECK(high.latitudes.at(1).effect == Approx(1024 * low.latitudes.at(1).effect));
  }
}

TEST_CASE(
    "the interval of a design that was picked leans to the worse side as far as its rivals are "
    "close") {
  const auto lean = [](double slope, const Search& search) {
    const Table table = generate(
        40, {{"a", 0, 1}, {"b", 0, 1}}, [&](const Values& z) { return slope * (z[0] + z[1] - 1); },
        1);
    const Model model = fit(table, {.design = {"a", "b"}, .outcome = "y"}, process);
    const Result best = model.optimize(search);
    const Table same =
        Table().add_numbers("a", {number(best, 0)}).add_numbers("b", {number(best, 1)});
    const Estimate plain = model.predict(same).rows[0].expected;
    CHECK(best.expected.value == Approx(plain.value));
    const double shift = (best.expected.high + best.expected.low - plain.high - plain.low) / 2 /
                         (width(plain) / 3.2897072539);
    CHECK(width(best.expected) / width(plain) == Approx(std::sqrt(1 + shift * shift / 3)));
    return shift;
  };
  const Search box{.bounds = {{"a", 0, 1}, {"b", 0, 1}}};
  CHECK(lean(0, box) > 0.3);
  CHECK(std::abs(lean(100, box)) < 0.05);
  CHECK(lean(0, {.bounds = {{"a", 0.5, 0.5}, {"b", 0.5, 0.5}}}) == Approx(0));
}

TEST_CASE(
    "quality: the default method's interval for its best design holds its true mean about 9 times "
    "in 10") {
  constexpr int tables = 100;
  int held = 0;
  for (std::uint64_t seed = 501; seed < 501 + tables; ++seed) {
    const double centre = static_cast<double>(seed % 10) / 9;
    const auto outcome = [&](const Values& z) {
      return square(z[0] - centre) + 0.2 * std::sin(4 * z[1] + 6 * centre) + z[0] * z[2];
    };
    const Table table = generate(48, {{"a", 0, 1}, {"b", 0, 1}, {"x", 0, 1}}, outcome, 0.3, seed);
    const Result result = optimize(table, small_problem());
    held += holds(result.expected, outcome({number(result, 0), number(result, 1), 0.5})) ? 1 : 0;
  }
  // 90, give or take two and a half standard errors.
  CHECK(held >= 83);
  CHECK(held <= 97);
}

TEST_CASE("quality: a new run's interval follows noise that varies") {
  const auto draw = [](size_t rows, std::uint64_t seed) {
    kernels::Random random(seed + 100);
    const auto outcome = [&](const Values& z) {
      return square(z[0] - 0.5) + z[1] + 0.03 * std::exp(2 * z[1]) * random.normal();
    };
    return generate(rows, {{"a", 0, 1}, {"x", 0, 1}}, outcome, 0, seed);
  };
  const Table fresh = draw(2000, 2);
  for (const Method method : {Method::gp, Method::etd}) {
    const Model model =
        fit(draw(500, 1), {.design = {"a"}, .context = {"x"}, .outcome = "y"}, quick(method));
    const Predictions predictions = model.predict(fresh);
    for (const bool noisy : {false, true}) {
      double rows = 0;
      double held = 0;
      for (size_t row = 0; row < fresh.rows(); ++row) {
        if ((fresh.column("x").values[row] > 0.5) != noisy) continue;
        ++rows;
        const Estimate run = predictions.rows[row].new_run.value_or(Estimate{0, 0, 0});
        held += holds(run, fresh.column("y").values[row]) ? 1 : 0;
      }
      CHECK(std::abs(held / rows - 0.9) < 0.05);
    }
  }
}

TEST_CASE("a new run needs its context and a mean is less sure away from the data") {
  const Model model = fit(small_bowl(40), small_problem(), process);
  Table designs = Table().add_numbers("a", {0.5, 3}).add_numbers("b", {0.5, 0.5});
  const Predictions means = model.predict(designs);
  CHECK_FALSE(means.rows[0].new_run.has_value());
  CHECK(width(means.rows[1].expected) > 3 * width(means.rows[0].expected));
  const Prediction run = model.predict(designs.add_numbers("x", {0.9, 0.9})).rows[0];
  CHECK(run.expected.value == means.rows[0].expected.value);
  CHECK(std::abs(run.new_run.value_or(Estimate{}).value - square(0.26) - square(0.2)) < 0.002);
}

TEST_CASE("each setting's room and importance are those of the true outcome") {
  std::vector<std::string> kinds;
  Table table = generate(120, {{"a", 0, 1}, {"b", 10, 20}, {"idle", 0, 1}}, [&](const Values& z) {
    kinds.emplace_back(std::array{"good", "fair", "bad"}[kinds.size() % 3]);
    const double cost = std::array{0.0, 0.02, 1.0}[(kinds.size() - 1) % 3];
    return 8 * square(z[0] - 0.5) + (z[1] - 10) / 10 + cost;
  });
  table.add_labels("kind", kinds).add_numbers("same", Values(120, 7));
  Options options = process;
  options.search.bounds = {{"a", 0, 1}, {"b", 10, 20}, {"idle", 0.25, 0.75}};
  const Result result =
      optimize(table, {.design = {"a", "b", "idle", "kind", "same"}, .outcome = "y"}, options);
  const std::vector<Latitude>& all = result.latitudes;
  const double loss = 0.05 * result.gain.value;
  CHECK(std::abs(all[0].low - (0.5 - std::sqrt(loss / 8))) < 0.01);
  CHECK(std::abs(all[0].high - (0.5 + std::sqrt(loss / 8))) < 0.01);
  CHECK(all[1].low == 10);
  CHECK(std::abs(all[1].high - (10 + 10 * loss)) < 0.1);
  CHECK((all[2].low == 0.25 && all[2].high == 0.75));
  CHECK((all[3].levels == std::vector<std::string>{"good", "fair"}));
  CHECK((all[4].low == 7 && all[4].high == 7));
  const Values effects = {2, 1, 0, 1, 0};
  for (size_t i = 0; i < effects.size(); ++i) {
    CHECK(std::abs(all[i].effect - effects[i]) < 0.02);
    CHECK(std::abs(all[i].importance - effects[i] / 4) < 0.01);
  }
}

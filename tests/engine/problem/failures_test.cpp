// Cells without an ordinary number: runs that failed, and settings that do not apply.
#include "sobbo/sobbo.h"
#include "tests/support/advice.hpp"

using namespace sobbo;
using doctest::Approx;

namespace {

/// From the top of the hill, at which every run within 0.25 fails.
double radius(double a, double b) { return std::hypot(a - 0.6, b - 0.5); }

Table hill(double mark) {
  const auto height = [](const Values& z) { return 90 - 60 * square(radius(z[0], z[1])); };
  return edited(generate(200, {{"a", 0, 1}, {"b", 0, 1}, {"ok", 1, 1}}, height, 0.3),
                [mark](Values& z, std::size_t) {
                  if (radius(z[0], z[1]) < 0.25) z = {z[0], z[1], 0, mark};
                });
}

Problem climb(std::vector<std::string> failed = {}) {
  return {
      .design = {"a", "b"}, .outcome = "y", .goal = Goal::maximize, .failed = std::move(failed)};
}

Options plain(Search search = {}) { return {.method = Method::gp, .search = std::move(search)}; }

void check_at_the_rim(const Result& result) {
  const double away = radius(number(result, 0), number(result, 1));
  CHECK(away > 0.24);
  CHECK(away < 0.36);
  CHECK(std::abs(result.expected.value - (90 - 60 * square(away))) < 0.5);
}

/// No additive is best, and its dose is blank.
Table additives() {
  kernels::Random random(2);
  std::vector<std::string> kinds;
  Values doses;
  Values minutes;
  Values scores;
  for (std::size_t row = 0; row < 90; ++row) {
    const bool none = row % 3 == 0;
    kinds.emplace_back(std::array{"none", "A", "B"}[row % 3]);
    doses.push_back(none ? std::nan("") : random.between(1, 5));
    minutes.push_back(random.between(10, 50));
    scores.push_back((none ? 85 : 80 - square(doses.back() - 2)) -
                     square(minutes.back() - 30) / 50 + 0.3 * random.normal());
  }
  Table table;
  table.add_labels("additive", kinds).add_numbers("dose", doses).add_numbers("minutes", minutes);
  return table.add_numbers("y", scores);
}

Problem dosing() {
  return {.design = {"additive", "dose", "minutes"}, .outcome = "y", .goal = Goal::maximize};
}

}  // namespace

TEST_CASE("the answer keeps away from failed runs and gives its chance of success") {
  for (const auto& [cell, mark] : {std::pair(std::nan(""), "blank"), std::pair(0.0, "0")}) {
    const Model model = fit(hill(cell), climb({mark}), plain());
    const Result result = model.optimize();
    check_at_the_rim(result);
    CHECK(result.chance_of_success.value_or(0) > 0.8);
    CHECK(result.others.empty());
    CHECK(result.limits.empty());
    const auto rows = predictions(model, {{0.6, 0.5}, {0.1, 0.2}});
    CHECK(rows[0].chance_of_success.value_or(1) < 0.15);
    CHECK(rows[1].chance_of_success.value_or(0) > 0.9);
  }
}

TEST_CASE("a rule that leaves only failing designs is obeyed with a warning") {
  const Result result = optimize(hill(NAN), climb({"blank"}),
                                 plain({.bounds = {{"a", 0.55, 0.65}, {"b", 0.45, 0.55}}}));
  CHECK(result.chance_of_success.value_or(1) < 0.3);
  CHECK(says(result, "are expected to fail"));
}

TEST_CASE("another outcome is learned from the rows that lack the main one") {
  check_at_the_rim(optimize(hill(NAN), climb(), plain({.constraints = {"ok >= 0.9"}})));
}

TEST_CASE("blank outcomes are pointed out if they lie together and not if they are scattered") {
  CHECK(says(optimize(hill(NAN), climb(), plain()), "--failed blank"));
  const Table scattered = edited(small_bowl(), [](Values& z, std::size_t row) {
    if (row % 6 == 0) z[3] = NAN;
  });
  CHECK_FALSE(says(optimize(scattered, small_problem(), plain()), "--failed"));
}

TEST_CASE("a lone negative code is not taken for the best outcome") {
  const Table table = edited(
      small_bowl(), [](Values& z, std::size_t) { z[3] = z[0] + z[1] > 1.5 ? -1 : 20 + 50 * z[3]; });
  const Result result = optimize(table, small_problem(), plain());
  check_within(numbers(result.design), {0.6, 0.3}, 0.03);
  CHECK(says(result, "--failed -1"));
}

TEST_CASE("marks that match nothing or nearly everything are not passed over") {
  CHECK(says(optimize(hill(NAN), climb({"-999"}), plain()), "no run counts as failed"));
  const Table table = edited(hill(0), [](Values& z, std::size_t row) { z[3] *= row < 2 ? 1 : 0; });
  check_refused([&] { static_cast<void>(fit(table, climb({"0"}), plain())); }, {"did not fail"});
}

TEST_CASE("a setting that is blank by design keeps its rows and is said not to apply") {
  const Model model = fit(additives(), dosing());
  const Result result = model.optimize();
  CHECK(result.summary.rows_used == 90);
  CHECK(std::get<std::string>(result.design[0].value) == "none");
  CHECK(std::isnan(number(result, 1)));
  CHECK(std::abs(number(result, 2) - 30) < 1.5);
  CHECK(holds(result.expected, 85));
  CHECK(result.warnings.empty());

  CHECK(std::abs(number(model.optimize({.fixed = {{"additive", "A"}}}), 1) - 2) < 0.3);
  const Search current{.current = {{"additive", "none"}, {"minutes", 20.0}}};
  CHECK(std::abs(model.optimize(current).current.value_or(Comparison()).loss.value - 2) < 0.4);

  Table asked;
  asked.add_labels("additive", {"none", "none"}).add_numbers("dose", Values{NAN, 4});
  const auto rows = model.predict(asked.add_numbers("minutes", Values{30, 30})).rows;
  CHECK(rows[0].expected.value == Approx(rows[1].expected.value));
  CHECK_FALSE(rows[0].gradient[1]);
}

TEST_CASE("the C API gives and takes NaN for a setting that does not apply") {
  const std::string bytes = fit(additives(), dosing(), plain()).to_bytes();
  sobbo_model* model = nullptr;
  REQUIRE(sobbo_from_bytes(bytes.data(), bytes.size(), &model) == SOBBO_OK);
  Values design(3);
  CHECK(sobbo_optimize(model, nullptr, design.data(), nullptr, nullptr) == SOBBO_OK);
  CHECK(std::isnan(design[1]));
  sobbo_evaluator* evaluator = nullptr;
  REQUIRE(sobbo_evaluator_new(model, &evaluator) == SOBBO_OK);
  double value = 0;
  Values slopes(3);
  CHECK(sobbo_evaluate(evaluator, design.data(), &value, slopes.data()) == SOBBO_OK);
  CHECK(std::abs(value - 85) < 0.3);
  CHECK(slopes[1] == 0);
  sobbo_evaluator_free(evaluator);
  sobbo_model_free(model);
}

TEST_CASE("a saved model keeps its groups and times and failures and idle settings") {
  Values days(90);
  Values lots(90);
  for (std::size_t row = 0; row < days.size(); ++row) {
    days[row] = static_cast<double>(row);
    lots[row] = std::floor(days[row] / 10);
  }
  const Table table = edited(additives(),
                             [](Values& z, std::size_t) {
                               if (z[2] > 45) z[3] = 0;
                             })
                          .add_numbers("day", days)
                          .add_numbers("lot", lots);
  Problem problem = dosing();
  problem.group = "lot";
  problem.time = "day";
  problem.failed = {"0"};
  const Model model = fit(table, problem, plain());
  const Model copy = Model::from_bytes(model.to_bytes());
  CHECK((copy.to_bytes() == model.to_bytes()));
  CHECK(copy.problem().group == "lot");
  CHECK(copy.problem().time == "day");
  CHECK(copy.problem().failed == problem.failed);
  const Result before = model.optimize();
  const Result after = copy.optimize();
  CHECK(std::isnan(number(after, 1)));
  CHECK(after.gain.low == before.gain.low);
  CHECK(after.chance_of_success == before.chance_of_success.value_or(-1));
  CHECK(after.summary.effective_rows == before.summary.effective_rows.value_or(-1));
  CHECK(copy.predict(table).rows[0].new_run.value_or(Estimate{0, 0, 1}).high ==
        model.predict(table).rows[0].new_run.value_or(Estimate{0, 0, 2}).high);
}

TEST_CASE("a zero among a level's blanks says the same as they do") {
  const Table table = edited(additives(), [](Values& z, std::size_t row) {
    if (row == 3) z[1] = 0;
  });
  const Result result = optimize(table, dosing(), plain());
  CHECK(result.summary.rows_used == 90);
  CHECK(std::isnan(number(result, 1)));
}

TEST_CASE("a setting's scattered blanks are still missing cells") {
  const Table table = edited(additives(), [](Values& z, std::size_t row) {
    if (row % 3 == 0) z[1] = 3;
    if (row % 10 == 0) z[1] = NAN;
  });
  const Result result = optimize(table, dosing(), plain());
  CHECK(result.summary.rows_used == 81);
  CHECK_FALSE(std::isnan(number(result, 1)));
}

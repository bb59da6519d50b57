// Answers keep to what was run in like conditions.
#include "tests/support/advice.hpp"

using namespace sobbo;

namespace {

/// Hotter is better at any load, but firing was always within 20 of 900 + 2 x load.
Model following_load() {
  const Table table = edited(
      generate(
          300, {{"firing", -20, 20}, {"load", 50, 150}}, [](const Values&) { return 0; }, 0.3),
      [](Values& z, std::size_t) {
        z[0] += 900 + 2 * z[1];
        z[2] += 150 - 0.1 * z[0] + 0.15 * z[1];
      });
  return fit(table, {.design = {"firing"}, .context = {"load"}, .outcome = "y"},
             {.method = Method::gp});
}

}  // namespace

TEST_CASE("settings that followed a context keep to those that were run near it") {
  const Model model = following_load();
  const Search fixed{.fixed = {{"load", 80.0}}};
  const Search listed{.contexts = table_of({"load"}, {{75}, {80}})};
  for (const Search& search : {fixed, listed}) {
    const Result result = model.optimize(search);
    CHECK(number(result, 0) > 1065);
    CHECK(number(result, 0) < 1095);
    CHECK(result.latitudes[0].high < 1095);
  }
  for (const Adapted& one : model.optimize({.adapt_to = {"load"}}).adapted)
    CHECK(std::abs(numbers(one.best.design)[0] - 900 - 2 * numbers(one.context)[0]) < 35);

  CHECK(says(model.optimize(), "nothing like this design was run in"));
  CHECK(says(model.optimize({.contexts = table_of({"load"}, {{55}, {145}})}), "run in 50% of"));
  CHECK_FALSE(says(model.optimize(listed), "extrapolation"));

  Search bounded = fixed;
  bounded.bounds = {{"firing", 1000, 1150}};
  const Result free = model.optimize(bounded);
  CHECK(number(free, 0) > 1120);
  CHECK(says(free, "not in conditions like these"));
}

TEST_CASE("a prediction at a combination that was never run gets a warning") {
  const Model model = following_load();
  const auto warnings = [&](double firing) {
    return model.predict(table_of({"firing", "load"}, {{1100, 100}, {firing, 60}})).warnings;
  };
  CHECK(warnings(1020).empty());
  REQUIRE(warnings(1180).size() == 1);
  CHECK(warnings(1180)[0].find("1 of 2 designs, first at row 2") != std::string::npos);
}

TEST_CASE("about as good ends where the chosen level's runs do and vouches for no lone run") {
  kernels::Random random(3);
  std::vector<std::string> solvents;
  Values temps;
  Values outcomes;
  for (std::size_t row = 0; row < 61; ++row) {
    const bool ether = row % 2 == 0;
    solvents.emplace_back(ether ? "ether" : "toluene");
    temps.push_back(random.between(0, ether ? 34 : 105));
    outcomes.push_back((ether ? 80 : 60) + 0.5 * random.normal());
  }
  solvents[0] = "lone";
  outcomes[0] = 80;
  const Result result = optimize(
      Table().add_labels("solvent", solvents).add_numbers("temp", temps).add_numbers("y", outcomes),
      {.design = {"solvent", "temp"}, .outcome = "y", .goal = Goal::maximize},
      {.method = Method::gp});
  CHECK(result.latitudes[0].levels == std::vector<std::string>{"ether"});
  CHECK(result.latitudes[1].high <= 34);
  CHECK(result.latitudes[1].high - result.latitudes[1].low > 15);
}

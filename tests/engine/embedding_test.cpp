// What a program that embeds the library relies on.
#include <future>
#include <set>

#include "tests/support/tables.hpp"

using namespace sobbo;

namespace {

/// Wide enough for every kernel to use all its threads.
std::string outcome_of(Method method, std::size_t threads, std::uint64_t seed = 0) {
  const Options options{.method = method,
                        .training = {.steps = 8, .width = 160},
                        .search = {.starts = 4},
                        .seed = seed,
                        .run = {.threads = threads}};
  const Model model = fit(small_bowl(60), small_problem(), options);
  const Result result = model.optimize(options.search, options.run);
  const Values numbers = {number(result, 0), number(result, 1), result.expected.value};
  const auto bytes = std::as_bytes(std::span(numbers));
  std::string text = model.to_bytes();
  for (const std::byte byte : bytes) text.push_back(static_cast<char>(byte));
  return text;
}

}  // namespace

TEST_CASE("the same data and seed give the same bytes on any number of threads") {
  for (const Method method : {Method::dgi, Method::etd, Method::automatic}) {
    const std::string alone = outcome_of(method, 1);
    CHECK((outcome_of(method, 2) == alone));
    CHECK((outcome_of(method, 5) == alone));
    CHECK((outcome_of(method, 7) == alone));  // more threads than folds
    CHECK((outcome_of(method, 1, 1) != alone));
  }
}

TEST_CASE("two threads fit two models at once") {
  auto other = std::async(std::launch::async, [] { return outcome_of(Method::dgi, 2, 1); });
  const std::string mine = outcome_of(Method::dgi, 2, 2);
  CHECK((other.get() == outcome_of(Method::dgi, 1, 1)));
  CHECK((mine == outcome_of(Method::dgi, 1, 2)));
}

TEST_CASE("arrays of designs and contexts give the same answer as their table") {
  const Table table = small_bowl();
  Values designs;
  for (std::size_t row = 0; row < table.rows(); ++row)
    designs.insert(designs.end(), {table.column("a").values[row], table.column("b").values[row]});
  const Options options = quick(Method::etd, 300);
  const Result expected = optimize(table, small_problem(), options);
  const Result actual = optimize(designs, table.column("x").values, table.column("y").values,
                                 Goal::minimize, options);
  CHECK(number(actual, 0) == number(expected, 0));
  CHECK(number(actual, 1) == number(expected, 1));
  CHECK(actual.expected.value == expected.expected.value);
}

TEST_CASE("the progress callback can cancel at any stage and is not called again") {
  Options options = quick(Method::automatic, 10);
  std::set<std::string> stages;
  options.run.progress = [&](const Progress& progress) {
    stages.emplace(progress.stage);
    return progress.done <= progress.total;
  };
  optimize(small_bowl(40), small_problem(), options);
  CHECK(stages.size() == 5);
  for (const std::string& stage : stages) {
    int refusals = 0;
    options.run.progress = [&](const Progress& progress) {
      refusals += refusals > 0 || progress.stage == stage ? 1 : 0;
      return refusals == 0;
    };
    try {
      optimize(small_bowl(40), small_problem(), options);
      FAIL_CHECK("not cancelled in ", stage);
    } catch (const Error& error) {
      CHECK(error.kind() == Error::Kind::cancelled);
    }
    CHECK(refusals == 1);
  }
}

TEST_CASE("auto favours the method with the least held-out error and given steps need no folds") {
  const Summary summary =
      optimize(small_bowl(60), small_problem(), quick(Method::automatic, 50)).summary;
  const std::vector<Fit>& fits = summary.fits;
  REQUIRE(fits.size() == 3);
  CHECK(fits[0].weight + fits[1].weight + fits[2].weight == doctest::Approx(1));
  CHECK(std::ranges::max(fits, {}, &Fit::weight).method ==
        std::ranges::min(fits, {}, &Fit::held_out_error).method);
  CHECK(summary.held_out_error.value_or(1) < summary.baseline_error.value_or(0) / 10);
  const Fit fixed =
      optimize(small_bowl(), small_problem(), quick(Method::dgi, 50)).summary.fits.at(0);
  CHECK(fixed.steps == 50);
  CHECK_FALSE(fixed.held_out_error.has_value());
}

TEST_CASE("bad options are refused before training") {
  const auto fitting = [](Options options) {
    options.run.progress = [](const Progress&) { return false; };
    return [options] { fit(small_bowl(), small_problem(), options); };
  };
  check_refused(fitting({.search = {.bounds = {{"x", 0, 1}}}}), {"'x'", "no design column"});
  check_refused(fitting({.search = {.bounds = {{"a", 1, 0}}}}), {"'a'", "lower first"});
  check_refused(fitting({.search = {.bounds = {{"a", 0, 1e30}}}}), {"'a'", "units"});
  check_refused(fitting({.search = {.bounds = {{"a", 0, 1}, {"a", 0, 2}}}}), {"two bounds"});
  check_refused(fitting({.search = {.starts = 0}}), {"starts"});
  check_refused(fitting({.training = {.width = 0}}), {"width"});
  check_refused(fitting({.run = {.threads = 5000}}), {"threads"});
  check_refused([] { optimize(Values{1, 2, 3, 4}, {}, Values{1, 2, 3}, Goal::minimize); },
                {"design array", "multiple"});
}

TEST_CASE("progress is the same on any number of threads, though the process is fitted meanwhile") {
  const auto reports = [](std::size_t threads) {
    std::vector<std::tuple<std::string, std::size_t, std::size_t>> all;
    sobbo::Options options = quick(sobbo::Method::automatic, 100);
    options.run.threads = threads;
    options.run.progress = [&](const sobbo::Progress& progress) {
      all.emplace_back(progress.stage, progress.done, progress.total);
      return true;
    };
    sobbo::fit(small_bowl(30), small_problem(), options);
    return all;
  };
  const auto alone = reports(1);
  CHECK(std::get<0>(alone.back()) == "Fitting the Gaussian process");
  CHECK(std::get<1>(alone.back()) == std::get<2>(alone.back()));
  CHECK((reports(3) == alone));
}

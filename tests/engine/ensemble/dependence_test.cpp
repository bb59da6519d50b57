// Rows that share errors: batches, drift and logs, with their flags and without.
#include <chrono>

#include "engine/problem/folds.hpp"
#include "engine/problem/prepare.hpp"
#include "tests/support/advice.hpp"

using namespace sobbo;
using doctest::Approx;

namespace {

constexpr double best_mean = 70;

/// Only p matters, and it is best at 0.6. `history` gives a row's temp and the error it shares.
Table runs_with(std::size_t rows, std::uint64_t seed,
                const std::function<std::pair<double, double>(std::size_t)>& history) {
  const auto hill = [](const Values& z) { return best_mean - 10 * square(z[1] - 0.6); };
  return edited(generate(rows, {{"temp", 0, 1}, {"p", 0, 1}}, hill, 0.3, seed),
                [&](Values& z, std::size_t row) {
                  const auto [temp, error] = history(row);
                  z[0] = std::isnan(temp) ? z[0] : temp;
                  z[2] += error;
                });
}

Values counted(std::size_t rows, std::size_t each = 1) {
  Values values;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t value = row / each;
    values.push_back(static_cast<double>(value));
  }
  return values;
}

/// Eight batches of twelve, each with one temp and luck of its own.
Table split_plots(std::uint64_t seed) {
  kernels::Random random(100 + seed);
  std::vector<std::pair<double, double>> batches(8);
  for (auto& batch : batches) batch = {random.between(0, 1), 3 * random.normal()};
  return runs_with(96, seed, [&](std::size_t row) { return batches[row / 12]; })
      .add_numbers("batch", counted(96, 12));
}

/// The outcome rose by 8 while temp was turned up.
Table drifting(std::size_t rows) {
  kernels::Random random(7);
  return runs_with(rows, 2,
                   [&](std::size_t row) {
                     const double time = static_cast<double>(row) / static_cast<double>(rows - 1);
                     return std::pair(time + 0.1 * random.normal(), 8 * (time - 1));
                   })
      .add_numbers("day", counted(rows));
}

Problem problem_with(const std::string& group = "", const std::string& time = "") {
  return {.design = {"temp", "p"},
          .outcome = "y",
          .goal = Goal::maximize,
          .group = group,
          .time = time};
}

Options plain() { return {.method = Method::gp}; }

}  // namespace

TEST_CASE("quality: a setting that changes only between batches gets the credit of their number") {
  int held = 0;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Result result = optimize(split_plots(seed), problem_with("batch"), plain());
    held += holds(result.expected, best_mean - 10 * square(number(result, 1) - 0.6)) ? 1 : 0;
    CHECK(number(result, 1) == Approx(0.6).epsilon(0.05));
    CHECK(result.summary.effective_rows.value_or(96) < 20);
    CHECK_FALSE(result.summary.gain_in_doubt);
  }
  CHECK(held >= 7);
}

TEST_CASE("batches that a setting absorbs are named with their flag") {
  const Result result = optimize(split_plots(1), problem_with(), plain());
  CHECK(says(result, "'temp' changes only between the groups of 'batch'"));
  CHECK(says(result, "--group 'batch'"));
  CHECK(result.summary.gain_in_doubt);
  CHECK_FALSE(result.summary.effective_rows);
}

TEST_CASE("drift is not credited to a setting that moves with it") {
  // The longer table is past the size of an exact process.
  for (const std::size_t rows : {std::size_t{120}, std::size_t{2100}}) {
    const Table table = drifting(rows);
    const Result blind = optimize(table, problem_with(), plain());
    CHECK(blind.gain.low > 2);
    CHECK(blind.summary.gain_in_doubt);
    CHECK(says(blind, "--time 'day'"));

    const Result result = optimize(table, problem_with("", "day"), plain());
    CHECK(result.gain.value < 1.8);
    CHECK(std::abs(result.expected.value - best_mean) < 0.8);
    CHECK(result.latitudes[0].effect < 1.5);
    CHECK(optimize(table, problem_with("", "(row)"), plain()).gain.value == result.gain.value);
  }
}

TEST_CASE("one upset in a long log does not vouch for the setting that was then in use") {
  kernels::Random random(11);
  Values held(16);
  for (double& temp : held) temp = random.between(0, 0.9);
  held[5] = 1;
  const Table table = runs_with(2400, 5, [&](std::size_t row) {
    const bool upset = row >= 750 && row < 820;
    return std::pair(held[row / 150],
                     upset ? 2 * std::exp(-static_cast<double>(row - 750) / 40) : 0.0);
  });
  const Result result = optimize(
      table, problem_with("", "(row)"),
      {.method = Method::gp, .search = {.fixed = {{"p", 0.6}}, .current = {{"temp", 0.4}}}});
  CHECK(number(result, 0) > 0.9);
  CHECK(result.current.value_or(Comparison{.loss = {1, 1, 1}}).loss.low < 0);
}

TEST_CASE("a group does not hide drift and a time does not hide groups that take turns") {
  const Table batched = drifting(120).add_numbers("batch", counted(120, 5));
  const Result grouped = optimize(batched, problem_with("batch"), plain());
  CHECK(says(grouped, "--time 'day'"));
  CHECK(grouped.summary.gain_in_doubt);
  CHECK_FALSE(says(optimize(batched, problem_with("", "day"), plain()), "--group"));

  Values shifts;
  const Table rota = runs_with(120, 3, [&](std::size_t row) {
    const double shift = shifts.emplace_back(static_cast<double>(row % 4));
    return std::pair(shift, shift == 2 ? 3.0 : 0.0);
  });
  CHECK(says(optimize(Table(rota).add_numbers("shift", shifts), problem_with("", "(row)"), plain()),
             "--group 'shift'"));
}

TEST_CASE("times as people write them give the answer of clean ones") {
  const auto answer = [](const std::function<double(double)>& written) {
    Values times = counted(120);
    std::ranges::transform(times, times.begin(), written);
    return optimize(drifting(120).add_numbers("t", times), problem_with("", "t"), plain());
  };
  const auto compact = [](double day) {
    const std::chrono::year_month_day date{
        std::chrono::sys_days(std::chrono::days(19'662 + std::lround(day)))};
    return (1e4 * static_cast<int>(date.year())) + (100 * static_cast<unsigned>(date.month())) +
           static_cast<unsigned>(date.day());
  };
  const Result clean = answer([](double day) { return day; });
  CHECK(answer(compact).expected.value == Approx(clean.expected.value));

  const Result mistyped = answer([](double day) { return day == 50 ? 6000 : day; });
  CHECK(says(mistyped, "far from all its other times at row 51"));
  const Result monthly = answer([](double day) { return std::floor(day / 30); });
  const Result sparse =
      answer([](double day) { return std::fmod(day, 4) == 0 ? day : std::nan(""); });
  CHECK(sparse.summary.rows_used == 120);
  for (const Result& result : {mistyped, monthly, sparse}) {
    CHECK(holds(result.expected, best_mean));
    CHECK(result.gain.value < 1.8);
  }
  CHECK(says(answer([](double day) { return std::fmod(day, 24); }), "starts over at row 25"));
}

TEST_CASE("drift in a limited outcome is pointed out") {
  Table table = runs_with(100, 3, [](std::size_t) { return std::pair(std::nan(""), 0.0); });
  Values costs = table.column("p").values;
  engine::add_scaled(costs, 0.01, counted(100));
  const Result result = optimize(table.add_numbers("cost", costs), problem_with(),
                                 {.method = Method::gp, .search = {.constraints = {"cost <= 1"}}});
  CHECK(says(result, "for 'cost': the outcome drifts"));
}

TEST_CASE("drift alone is pointed out and leaves the gain standing") {
  const Table table = runs_with(100, 3, [](std::size_t row) {
    return std::pair(std::nan(""), std::sin(static_cast<double>(row) / 12));
  });
  const Result result = optimize(table, problem_with(), plain());
  CHECK(says(result, "drifts along the order of the rows"));
  CHECK_FALSE(result.summary.gain_in_doubt);
}

TEST_CASE("quality: randomised and sorted tables seldom draw the warning") {
  int warned = 0;
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    Table table = runs_with(48, seed, [seed](std::size_t row) {
      return std::pair(seed % 3 == 0 ? static_cast<double>(row) : std::nan(""), 0.0);
    });
    if (seed % 3 != 0) table.add_numbers("batch", counted(48, 6)).add_numbers("run", counted(48));
    const Result result = optimize(table, problem_with(), plain());
    warned += says(result, "--time") || says(result, "--group") ? 1 : 0;
  }
  CHECK(warned <= 3);
}

TEST_CASE("a long grid in its standard order is no log") {
  Table grid = table_of({"temp", "r", "p", "q"}, lattice(4, 7));
  Values outcomes = grid.column("p").values;
  for (std::size_t row = 0; row < outcomes.size(); ++row)
    outcomes[row] += std::sin(static_cast<double>(row) / 9);
  const Result result = optimize(grid.add_numbers("y", outcomes), problem_with(), plain());
  CHECK_FALSE(says(result, "--time"));
}

TEST_CASE("what two designs share cancels in the gain's interval") {
  const Table table = runs_with(40, 4, [](std::size_t row) {
                        return std::pair(std::nan(""), row < 20 ? -4 : 4);
                      }).add_numbers("block", counted(40, 20));
  Problem as_context = problem_with();
  as_context.context = as_context.categorical = {"block"};
  for (const Problem& problem : {as_context, problem_with("block")}) {
    const Result result = optimize(table, problem, plain());
    CHECK(result.gain.high - result.gain.low < (result.expected.high - result.expected.low) / 5);
    CHECK(result.expected.high - result.expected.low > 1.5);
  }
}

TEST_CASE("folds keep a group together and hold out only later rows") {
  const engine::Dataset grouped = engine::prepare(split_plots(1), problem_with("batch")).data;
  for (const engine::Fold& fold : engine::make_folds(grouped, 1)) {
    const Values held = engine::pick(grouped.occasions.groups, fold.held_out);
    REQUIRE_FALSE(held.empty());
    for (const std::size_t row : fold.training)
      CHECK(std::ranges::count(held, grouped.occasions.groups[row]) == 0);
  }
  const engine::Dataset timed = engine::prepare(drifting(60), problem_with("", "day")).data;
  for (const engine::Fold& fold : engine::make_folds(timed, 1))
    CHECK(std::ranges::max(fold.training) < std::ranges::min(fold.held_out));
}

TEST_CASE("every method fits the outcome without its drift") {
  for (const Method method : {Method::etd, Method::dgi, Method::automatic}) {
    const Result result = optimize(drifting(120), problem_with("", "day"), quick(method));
    CHECK(std::abs(result.expected.value - best_mean) < 1);
    CHECK(result.gain.value < 2);
  }
}

TEST_CASE("a new run's interval widens with the time since the table's end") {
  const Model model = fit(drifting(120), problem_with("", "day"), plain());
  const auto rows =
      model.predict(table_of({"temp", "p", "day"}, {{0.9, 0.6, 120}, {0.9, 0.6, 240}})).rows;
  const auto width = [](const Prediction& row) {
    return row.new_run.value().high - row.new_run.value().low;
  };
  CHECK(width(rows[1]) > 3 * width(rows[0]));
}

TEST_CASE("a group or a time that cannot serve is refused") {
  Table table = drifting(20).add_numbers("same", Values(20, 1));
  table.add_labels("crew", std::vector<std::string>(20, "A"));
  const auto refused = [&](const Problem& problem, const std::vector<std::string>& parts) {
    check_refused([&] { static_cast<void>(fit(table, problem, plain())); }, parts);
  };
  refused(problem_with("same"), {"'same'", "same in every row", "--group"});
  refused(problem_with("", "same"), {"'same'", "--time"});
  refused(problem_with("", "crew"), {"'crew'", "no number or date", "--group"});
  refused(problem_with("temp"), {"'temp'", "no other role"});
  refused(problem_with("", "dya"), {"'dya'", "'day'"});
}

#include <doctest/doctest.h>

#include <algorithm>

#include "bench/statistics.hpp"
#include "bench/tasks/functions.hpp"
#include "bench/tasks/instance.hpp"

using namespace sobbo;
using namespace sobbo::bench;
using Values = std::vector<double>;

namespace {

/// One row, from values that lie in `range`.
Matrix point(Values values, bench::Range range = {-1, 1}) {
  for (double& value : values) value = 2 * (value - range.low) / (range.high - range.low) - 1;
  Matrix result(0, values.size());
  result.append(values);
  return result;
}

double raw(std::string_view name, const Values& design, const Values& context, bench::Range range,
           std::optional<bench::Range> context_range = {}) {
  Random random(1);
  return find_task(name).make(random)->means(point(design, range),
                                             point(context, context_range.value_or(range)))[0];
}

/// It takes seconds under the sanitizers, and shares all its code with nn-small.
bool is_heavy(const Task& task) { return task.name.starts_with("nn-large"); }

}  // namespace

TEST_CASE("there are 16 tasks and 11 shifted copies") {
  CHECK(all_tasks().size() == 27);
  CHECK(std::ranges::count(all_tasks(), true, &Task::shifted) == 11);
}

TEST_CASE("the test functions have their known values") {
  const Values ones = {1, 1, 1};
  const Values zeros = {0, 0, 0};
  const auto near = [](double value) { return doctest::Approx(value).epsilon(1e-6); };
  CHECK(raw("perm", {1 / 4.0, 1 / 5.0, 1 / 6.0}, {1, 1 / 2.0, 1 / 3.0}, {-1, 1}) == near(0));
  CHECK(raw("perm", {1 / 4.0, 1 / 5.0, 1 / 6.0}, {0, 1 / 2.0, 1 / 3.0}, {-1, 1}) == near(6 * 121));
  CHECK(raw("rosenbrock", ones, ones, {-2.048, 2.048}) == near(0));
  CHECK(raw("rosenbrock", zeros, ones, {-2.048, 2.048}) == near(102));
  CHECK(raw("zakharov", {0, 0, 1}, zeros, {-5, 5}) == near(1 + 9 + 81));
  CHECK(raw("trid", {12, 10, 6}, {6, 10, 12}, {-10, 10}) == near(-50));
  CHECK(raw("dixon-price", ones, ones, {-10, 10}) == near(20));
  CHECK(raw("ackley", zeros, zeros, {-5, 5}) == near(0));
  CHECK(raw("ackley", ones, ones, {-5, 5}) == near(20 - 20 * std::exp(-0.2)));
  CHECK(raw("griewank", {2, 0, 0}, zeros, {-10, 10}) == near(1.001 - std::cos(1.0)));
  CHECK(raw("welded-beam", {0.5, 1, 1}, {1}, {}) == near(1.10471 / 4 + 0.04811 * 15));
  CHECK(raw("pressure-vessel", {1, 1, 0.5}, {1}, {}) == near(0.3112 + 1.7781 / 4 + 3.1661 + 9.92));
  CHECK(raw("quadratic", ones, ones, {}) == near(std::pow(raw("linear", ones, ones, {}), 2)));
  CHECK(raw("linear", {0.5, 0.5, 0.5}, ones, {}) == near(raw("linear", ones, ones, {}) / 2));
}

// From `simulate` in bench/peers/simulators.py, each with four standard errors.
TEST_CASE("the simulators' means are those of SimOpt 1.2.4") {
  const bench::Range costs{2.5, 7.5};
  CHECK(std::abs(raw("newsvendor", {0.18779}, {5}, {}, costs) - 0.46394) < 1e-5);  // its optimum
  CHECK(std::abs(raw("newsvendor", {0.6}, {3}, {}, costs) - 0.41367) < 0.011);
  CHECK(std::abs(raw("mm1", {3}, {2}, {1, 6}) - 1.9091) < 0.03);
  CHECK(std::abs(raw("mm1", {2}, {3.5}, {1, 6}) - 33.427) < 0.78);
  CHECK(std::abs(raw("activity-network", {2, 1, 0.5, 3, 4, 0.2, 1.5, 2.5}, {0.7, 3.5, 1, 4.5, 0.3},
                     {0.1, 5}) -
                 30.768) < 0.12);
}

TEST_CASE("a random design is worth what the paper found") {
  const std::vector<std::pair<const char*, double>> figures = {
      {"perm", 0.11},         {"rosenbrock", 0.202},     {"zakharov", 0.0228},
      {"trid", 0.324},        {"dixon-price", 0.22},     {"ackley", 0.761},
      {"welded-beam", 0.215}, {"pressure-vessel", 0.185}};
  for (const auto& figure : figures) {
    INFO(std::string(figure.first));
    double sum = 0;
    for (std::uint64_t seed = 1; seed <= 4; ++seed)
      sum +=
          mean(Instance(find_task(figure.first), seed).draw(10'000, parse_noise("none")).outcomes);
    // The scale rests on the extremes of a sample.
    CHECK(sum / 4 / figure.second == doctest::Approx(1).scale(0).epsilon(0.25));
  }
}

TEST_CASE("runs scatter about the true mean with the noise that was asked for") {
  for (const Task& task : all_tasks()) {
    if (is_heavy(task)) continue;
    INFO(task.name);
    const Instance instance(task, 1);
    const bool simulated = task.family == Family::simulator;
    const Runs runs = instance.draw(task.family == Family::simulator ? 400 : 20'000, {});
    const Values means = instance.means(runs);
    Values errors = runs.outcomes;
    for (size_t row = 0; row < errors.size(); ++row) errors[row] -= means[row];
    const Mean bias = mean_with_error(errors);
    CHECK(std::abs(bias.value) < 4 * bias.error);
    if (simulated) continue;
    const auto near = [](double value) { return doctest::Approx(value).scale(0).epsilon(0.2); };
    CHECK(dot(means, means) / dot(errors, errors) == near(paper_ratio(task)));
    CHECK(variance(instance.draw(20'000, parse_noise("var-2")).outcomes) / variance(means) ==
          near(1.5));
    CHECK(instance.draw(20'000, parse_noise("none")).outcomes[7] == doctest::Approx(means[7]));
  }
}

TEST_CASE("each true gradient adds up to the rise in the true value") {
  for (const Task& task : all_tasks()) {
    if (is_heavy(task)) continue;
    INFO(task.name);
    const Instance instance(task, 2);
    constexpr size_t steps = 16;
    Values move(task.designs);
    for (size_t i = 0; i < move.size(); ++i) move[i] = 0.05 / static_cast<double>(i + 1);
    const auto along = [&](double share) {
      Values design = move;
      for (double& value : design) value = 0.3 + share * value;
      return point(design);
    };
    double sum = 0;
    double size = 0;
    for (size_t step = 0; step < steps; ++step) {
      const Matrix slope =
          instance.gradients(along((static_cast<double>(step) + 0.5) / steps), instance.contexts());
      sum += dot(slope.row(0), move) / steps;
      size += std::sqrt(dot(slope.row(0), slope.row(0)) * dot(move, move)) / steps;
    }
    CHECK(std::abs(instance.values(along(1))[0] - instance.values(along(0))[0] - sum) < size / 100);
  }
}

TEST_CASE("quality: the value of a random design is the mean of many runs") {
  for (const char* name : {"zakharov", "perm", "dixon-price-shifted", "activity-network"}) {
    INFO(std::string(name));
    const Instance instance(find_task(name), 1);
    const Optimum optimum = instance.optimum();
    const Noise noise = instance.task().family == Family::simulator ? Noise{} : parse_noise("none");
    const double sampled = mean(instance.draw(1'000'000, noise).outcomes);
    CHECK(std::abs(optimum.random_value - sampled) < 0.02 * (sampled - optimum.value));
  }
}

TEST_CASE("quality: no design beats a task's optimum") {
  for (const Task& task : all_tasks()) {
    INFO(task.name);
    const Instance instance(task, 3);
    const Optimum optimum = instance.optimum();
    Matrix designs(300, task.designs);
    Random random(3);
    for (size_t row = 0; row < designs.rows(); ++row) {
      for (size_t i = 0; i < designs.cols(); ++i) {
        // Half lie near the optimum, and the rest anywhere, often on a face of the cube.
        const double value = row % 2 == 0 ? random.between(-1.5, 1.5)
                                          : optimum.design[i] + random.between(-0.05, 0.05);
        designs.row(row)[i] = std::clamp(value, -1.0, 1.0);
      }
    }
    double least = HUGE_VAL;
    for (const double value : instance.values(designs))
      least = std::min(least, (value - optimum.value) / (optimum.random_value - optimum.value));
    CHECK(least > -1e-3);
  }
}

TEST_CASE("Griewank's faint bowl is not lost in the mean over contexts") {
  const auto exact = [](double setting) {
    double waves = std::cos(setting / 2);
    for (const double i : {1, 2, 3}) waves *= std::sin(10 / std::sqrt(i)) / (10 / std::sqrt(i));
    return setting * setting / 4000 - waves;
  };
  const Instance instance(find_task("griewank"), 1);
  const auto ours = [&](double setting) { return instance.values(point({setting / 10, 0, 0}))[0]; };
  for (const double setting : {2, 5, 7}) {
    CHECK(std::abs((ours(setting) - ours(0)) / (ours(10) - ours(0)) -
                   (exact(setting) - exact(0)) / (exact(10) - exact(0))) < 0.01);
  }
}

TEST_CASE("a shifted copy moves each axis by 15 to 30% of its range either way") {
  Values moves;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    for (const double move : Instance(find_task("ackley-shifted"), seed).optimum().design) {
      CHECK(std::abs(std::abs(move) / 2 - 0.225) <= 0.075);
      moves.push_back(move);
    }
  }
  CHECK(std::ranges::min(moves) < 0);
  CHECK(std::ranges::max(moves) > 0);
}

// A slice of the studies of docs/paper.md, on seeds that are neither tuned on nor reported there.
// Each limit is a target plus about two standard errors of a sample this small.
#include <doctest/doctest.h>

#include "bench/statistics.hpp"
#include "bench/studies/trial.hpp"
#include "bench/tasks/instance.hpp"

using namespace sobbo;
using namespace sobbo::bench;

namespace {

constexpr std::uint64_t first_seed = 501;

/// The mean regret left of the answer, and of the cube's centre, with a new seed for each task.
std::pair<double, double> regrets(Method method, const std::vector<std::string>& tasks,
                                  const std::string& noise) {
  std::vector<double> answers;
  std::vector<double> centres;
  for (const std::string& name : tasks) {
    const Trial trial{
        &find_task(name), first_seed + answers.size(), noise, {Arm::Kind::product, method}};
    const Instance instance(*trial.task, trial.seed);
    const Optimum optimum = instance.optimum();
    const auto regret = [&](double value) {
      return (value - optimum.value) / (optimum.random_value - optimum.value);
    };
    answers.push_back(regret(run_trial(trial, instance).at("answer")[0]));
    centres.push_back(regret(instance.values(Matrix(1, trial.task->designs))[0]));
  }
  return {mean(answers), mean(centres)};
}

std::vector<std::string> scarce_tasks(bool plain_too = true) {
  std::vector<std::string> names;
  for (const Task& task : all_tasks()) {
    if (task.family == Family::synthetic && is_scarce(task) && (plain_too || task.shifted))
      names.push_back(task.name);
  }
  return names;
}

double network_cosine(const Arm& arm, const std::string& figure) {
  std::vector<double> cosines;
  for (std::uint64_t seed = first_seed; seed < first_seed + 4; ++seed) {
    const Trial trial{&find_task("nn-small"), seed, "var-2", arm};
    cosines.push_back(run_trial(trial, Instance(*trial.task, seed)).at(figure).back());
  }
  return mean(cosines);
}

}  // namespace

TEST_CASE("slow: at the paper's noise the defaults leave about the paper's regret or less") {
  CHECK(regrets(Method::dgi, scarce_tasks(), "paper").first < 0.43 + 0.1);
  CHECK(regrets(Method::etd, scarce_tasks(), "paper").first < 0.56 + 0.1);
}

TEST_CASE("quality: at moderate noise DGI leaves little regret and far less than the centre") {
  const auto both = regrets(Method::dgi, scarce_tasks(false), "var-2");
  CHECK(both.first < 0.1 + 0.06);
  CHECK(both.first < both.second / 3);
}

TEST_CASE(
    "quality: DGI's gradient on the small network outlasts long training and ETD's does not") {
  // Networks differ more than methods do, so least squares on the same ones sets the level.
  const double dgi = network_cosine({Arm::Kind::prolonged, Method::dgi}, "longer-cosine");
  CHECK(dgi > network_cosine({}, "cosine") - 0.03);
  CHECK(dgi > network_cosine({Arm::Kind::prolonged, Method::etd}, "longer-cosine"));
}

TEST_CASE("slow: both methods solve large tasks") {
  CHECK(regrets(Method::etd, {"quadratic-shifted", "mm1"}, "paper").first < 0.1);
  CHECK(regrets(Method::etd, {"activity-network"}, "paper").first < 0.1);
  CHECK(regrets(Method::dgi, {"mm1"}, "paper").first < 0.1);
}

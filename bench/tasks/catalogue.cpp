#include "bench/tasks/catalogue.hpp"

#include <algorithm>

#include "bench/tasks/functions.hpp"
#include "bench/tasks/simulators.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo::bench {
namespace {

std::vector<Task> list_tasks() {
  using enum Family;
  std::vector<Task> tasks = {
      {.name = "linear", .make = linear},
      {.name = "nn-small", .make = small_network, .averaged = 256},
      {.name = "nn-large", .make = large_network, .averaged = 64, .on_grid = true},
      {.name = "perm", .make = perm},
      {.name = "rosenbrock", .make = rosenbrock},
      {.name = "zakharov", .make = zakharov},
      {.name = "trid", .make = trid},
      {.name = "dixon-price", .make = dixon_price},
      {.name = "quadratic", .make = quadratic, .rows = 20'000},
      {.name = "ackley", .make = ackley, .rows = 20'000},
      {.name = "griewank", .make = griewank, .rows = 50'000, .averaged = 1728, .on_grid = true},
      {"welded-beam", welded_beam, engineering, 128, 3, 1, 128},
      {"pressure-vessel", pressure_vessel, engineering, 128, 3, 1, 128},
      {"newsvendor", newsvendor, simulator, 128, 1, 1, 128, {}, unit_costs, Goal::maximize},
      {"mm1", queue, simulator, 10'000, 1, 1, 128, queue_rates, queue_rates},
      {"activity-network", activity_network, simulator, 10'000, 8, 5, 1024, arc_means, arc_means}};
  for (Task task : std::vector(tasks)) {
    if (task.family != synthetic) continue;
    task.name += "-shifted";
    task.shifted = true;
    tasks.push_back(std::move(task));
  }
  return tasks;
}

}  // namespace

const std::vector<Task>& all_tasks() {
  static const std::vector<Task> tasks = list_tasks();
  return tasks;
}

const Task& find_task(std::string_view name) {
  const auto found = std::ranges::find(all_tasks(), name, &Task::name);
  if (found == all_tasks().end())
    engine::refuse("there is no task {}; `sobbo-bench tasks` lists them", engine::quote(name));
  return *found;
}

}  // namespace sobbo::bench

// The paper's 16 tasks, and shifted copies of the 11 synthetic ones.
#pragma once

#include <string>

#include "bench/tasks/truth.hpp"
#include "sobbo/problem.hpp"

namespace sobbo::bench {

enum class Family : std::uint8_t { synthetic, engineering, simulator };

struct Task {
  std::string name;
  std::unique_ptr<Truth> (*make)(Random& random) = nullptr;
  Family family = Family::synthetic;
  size_t rows = 128;
  size_t designs = 3;
  size_t contexts = 3;
  size_t averaged = 1024;  ///< the contexts that its true value is a mean over
  Range design_range = {};
  Range context_range = {};
  Goal goal = Goal::minimize;
  /// Those contexts are a cubic grid: scattered ones would swamp a faint signal, or are too few.
  bool on_grid = false;
  bool shifted = false;
};

inline bool is_scarce(const Task& task) { return task.rows <= 128; }

/// The paper's E[g^2] / E[noise^2], for a task that is no simulator.
inline double paper_ratio(const Task& task) { return is_scarce(task) ? 0.5 : 0.2; }

const std::vector<Task>& all_tasks();

/// Refuses a name that is not in `all_tasks()`.
const Task& find_task(std::string_view name);

}  // namespace sobbo::bench

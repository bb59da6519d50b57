// What users run, stage by stage.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "sobbo/sobbo.hpp"

namespace sobbo::bench {

struct DefaultJobOptions {
  std::vector<std::size_t> rows = {30, 128, 512, 2048, 10'000};
  std::size_t inputs = 6;  ///< half are settings, and half contexts
  std::size_t threads = 0;
  bool questions = true;  ///< whether to go on after `optimize`, with those of a saved model
};

/// Half of the inputs are settings, and half contexts.
Problem bowl_problem(std::size_t inputs);
/// A noisy bowl whose bottom moves with the context, and a cost that rises with every setting.
Table bowl_table(const Problem& problem, std::size_t rows, bool with_contexts);

/// Prints a line for each table and stage: the rows, the stage, a figure and its unit.
void time_default_job(const DefaultJobOptions& options);

}  // namespace sobbo::bench

// What each study compares, and on which data sets.
#pragma once

#include <array>

#include "bench/studies/trial.hpp"

namespace sobbo::bench {

inline constexpr std::array<std::string_view, 8> study_names = {
    "tables", "curves", "balance", "paths", "nodes", "noise", "defaults", "defaults-noise"};

/// What is left unset follows from `full`.
struct Protocol {
  bool full = false;  ///< the paper's width, data sets and checkpoints
  std::optional<size_t> scarce_sets = {};
  std::optional<size_t> large_sets = {};
  std::uint64_t first_seed = 1;
  std::vector<std::string> tasks = {};    ///< only these, if any
  std::vector<std::string> skipped = {};  ///< labels of series
  Training training = {};                 ///< laid over the paper's settings, and over the defaults
};

/// One line of a plot, or one row of a table.
struct Series {
  std::string label;
  std::string noise;
  Arm arm;
  std::string figure = {};  ///< of the arm's record, in a table
};

/// With several tasks, each seed gives the mean over them.
struct Panel {
  std::string title;
  std::vector<const Task*> tasks;
  std::vector<Series> series;
  std::vector<std::uint64_t> seeds = {};
};

struct Study {
  enum class Kind : std::uint8_t { values, cosines, curves };

  std::string name;
  Kind kind = Kind::values;
  std::vector<Panel> panels;
};

/// It has no panels if the protocol leaves out all its tasks or series.
Study plan_study(std::string_view name, const Protocol& protocol);

/// The trial that holds the optimum and the random design's value for `trial`.
Trial baselines_for(Trial trial);

std::vector<Trial> trials_of(const Study& study);

}  // namespace sobbo::bench

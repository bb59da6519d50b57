// One draw of a task: its constants, its shift, its scale and its data.
#pragma once

#include <optional>

#include "bench/tasks/catalogue.hpp"
#include "sobbo/table.hpp"

namespace sobbo::bench {

/// The Gaussian noise that is added to a function. A simulator has its own instead.
struct Noise {
  std::optional<double> ratio = {};  ///< of signal to noise; unset for the paper's
  bool of_variance = false;          ///< the signal is Var[g], not the paper's E[g^2]
};

/// Reads "paper", "none", "var-R" or "power-R".
Noise parse_noise(std::string_view text);

struct Runs {
  Matrix designs;
  Matrix contexts;
  std::vector<double> outcomes;
};

struct Optimum {
  std::vector<double> design;
  double value = 0;
  double random_value = 0;  ///< the mean over all designs
};

/// Designs and contexts lie in [-1, 1] here, and in the task's own ranges in a table.
class Instance {
 public:
  Instance(const Task& task, std::uint64_t seed);

  [[nodiscard]] const Task& task() const { return task_; }

  /// Those that a true value is a mean over.
  [[nodiscard]] const Matrix& contexts() const { return contexts_; }

  /// The true value of each design: its mean outcome over the contexts.
  [[nodiscard]] std::vector<double> values(const Matrix& designs) const;
  /// The mean outcome of each run, at its own context.
  [[nodiscard]] std::vector<double> means(const Runs& runs) const;
  [[nodiscard]] Matrix gradients(const Matrix& designs, const Matrix& contexts) const;
  [[nodiscard]] Optimum optimum() const;

  /// Runs at uniform designs and contexts. Another `series` gives other runs; another noise changes
  /// only the size of their errors.
  [[nodiscard]] Runs draw(size_t rows, const Noise& noise, size_t series = 0) const;

  [[nodiscard]] Table table(const Runs& runs) const;
  [[nodiscard]] Problem problem() const;

 private:
  [[nodiscard]] Matrix shift(Matrix designs) const;
  [[nodiscard]] Runs clean_runs(size_t rows, Random& random) const;

  const Task& task_;
  std::uint64_t seed_;
  std::unique_ptr<Truth> truth_;
  Matrix contexts_;
  std::vector<double> shift_;
  double least_ = 0;  ///< the outcome is (truth - least) / span
  double span_ = 1;
  double power_ = 0;  ///< E[g^2], as scaled
  double variance_ = 0;
};

/// Another seed for each text.
std::uint64_t seed_from(std::string_view text, std::uint64_t seed);

/// An even number of points that fill [-1, 1]^cols evenly, in opposite pairs.
Matrix spread_evenly(size_t rows, size_t cols);

}  // namespace sobbo::bench

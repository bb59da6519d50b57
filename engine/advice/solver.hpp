// The best allowed design for one task: see docs/method.md.
#pragma once

#include "engine/advice/inquiry.hpp"
#include "engine/search/caution.hpp"
#include "engine/search/ranking.hpp"

namespace sobbo::engine {

class Solver {
 public:
  /// `inquiry` must outlive this object. The descents start from `hints` too, if it has rows.
  Solver(Inquiry& inquiry, Task task, const Matrix& hints = {});

  [[nodiscard]] Inquiry& inquiry() const { return inquiry_; }
  [[nodiscard]] const Task& task() const { return task_; }
  [[nodiscard]] const Region& region() const { return region_; }

  /// If no design keeps the limits, the one that comes nearest.
  Solution best();

  /// The best candidates in order. They keep the limits, but for a lone one if none does.
  std::vector<Solution> best_candidates(size_t count);

  // The steps of `best`, where there are no candidates.
  /// The ends of rough descents from all the starts, with steps and lists of values ignored.
  const Ranking& explored();
  /// The like from other starts.
  Ranking descend(Region region, const Matrix& starts);
  /// Settles the discrete settings with about `breadth` descents, polishes and rounds.
  Solution finish(const Ranking& relaxed, size_t breadth);

  /// The criterion's figure for each design, in the engine's units.
  std::vector<double> figures(const Matrix& designs, const Contexts& contexts);
  /// The contexts that stand for all in the rough descents.
  [[nodiscard]] const Contexts& few_contexts() const { return few_; }
  std::vector<double> breaches(const Matrix& designs);
  /// Of all that the search minimises.
  Matrix gradients(const Matrix& designs);

  struct Effort {
    size_t rough_contexts;
    size_t rough_iterations;
    size_t finalists;
    size_t final_iterations;
  };

 private:
  /// How many contexts to sample for about the price of `contexts`: all, if their mean is cheap.
  [[nodiscard]] size_t affordable(size_t contexts) const;
  /// An aim to use on `contexts`, whose limits allow for how those differ from all.
  Aim aim_on(const Contexts& contexts);
  [[nodiscard]] Stage rough_stage() const;
  [[nodiscard]] Stage final_stage() const;
  Solution rounded(const Region& region, std::span<const double> inputs);

  Inquiry& inquiry_;
  Task task_;
  Forecaster& outcome_;
  Effort effort_;
  Region region_;
  Measure measure_;
  Cautious loss_;
  Matrix starts_;
  Aim exact_;
  Contexts few_;
  Aim rough_;
  std::optional<Ranking> explored_;
};

}  // namespace sobbo::engine

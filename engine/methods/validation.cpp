#include "engine/methods/validation.hpp"

#include <algorithm>
#include <deque>

#include "engine/methods/trainer.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

// A fold's network trains on no more rows than this, which bounds the memory of a large table.
constexpr size_t most_training_rows = 250'000;

// The folds meet to report progress after this much `step_work` or this many steps, whichever comes
// first: some tens of milliseconds.
constexpr size_t burst_work = 50'000'000;
constexpr size_t burst_steps = 250;

std::span<const size_t> head(std::span<const size_t> rows, size_t most) {
  return rows.first(std::min(most, rows.size()));
}

class FoldRun {
 public:
  FoldRun(kernels::Backend& backend, const Learner& learner, const Settings& settings,
          const Dataset& data, const Fold& fold, std::uint64_t seed)
      : backend_(backend),
        trainer_(backend, learner, settings, pick(data, head(fold.training, most_training_rows)),
                 seed),
        seen_(pick(data, scored(fold.training))),
        held_out_(pick(data, scored(fold.held_out))) {}

  Trainer& trainer() { return trainer_; }

  [[nodiscard]] double rows() const { return static_cast<double>(held_out_.outcomes.size()); }

  /// Adds this fold's network and forecasts, and its error and variation, each times `rows()`.
  void add_to(Validation& now) const {
    Checkpoint& sums = now.best;
    FittedNetwork& fitted = now.networks.emplace_back(trainer_.snapshot());
    fit_offset(backend_, seen_, fitted);
    const auto surrogate = make_surrogate(backend_, fitted);
    const std::vector<double> values = surrogate->values(held_out_.inputs);
    for (size_t row = 0; row < values.size(); ++row) {
      sums.error +=
          (values[row] - held_out_.outcomes[row]) * (values[row] - held_out_.outcomes[row]);
    }
    if (!std::isfinite(sums.error)) trainer_.diverged();
    sums.variation += rows() * variation(*surrogate, seen_);
    now.forecasts.insert(now.forecasts.end(), values.begin(), values.end());
  }

 private:
  kernels::Backend& backend_;
  Trainer trainer_;
  Dataset seen_;
  Dataset held_out_;
};

/// The folds' networks in training, and the best that they have been.
struct Course {
  std::deque<FoldRun> runs = {};
  size_t done = 0;
  std::vector<Checkpoint> history = {};
  Validation kept = {};
};

void save(Course& course, bool finished, Page& page) {
  page.put_count(course.done);
  page.put_count(course.history.size());
  for (const auto& [steps, error, variation, passes] : course.history)
    page.put(std::array{static_cast<double>(steps), error, variation, passes});
  page.put_count(course.kept.networks.empty() ? 0 : course.kept.best.steps);
  for (const FittedNetwork& network : course.kept.networks) {
    page.put(network.weights);
    page.put(network.offset);
  }
  page.put(course.kept.forecasts);
  if (finished) return;
  for (FoldRun& run : course.runs) run.trainer().save(page);
}

/// All but the trainers' own state, which follows unless the course had finished.
void resume(Course& course, size_t last, Page& page) {
  course.done = page.take_count(last);
  for (size_t left = page.take_count(last); left > 0; --left)
    course.history.push_back({page.take_count(course.done), page.take(), page.take(), page.take()});
  const size_t best = page.take_count(course.done);
  const auto point = std::ranges::find(course.history, best, &Checkpoint::steps);
  if (point == course.history.end()) return;
  course.kept.best = *point;
  size_t rows = 0;
  for (FoldRun& run : course.runs) {
    FittedNetwork& network = course.kept.networks.emplace_back(run.trainer().snapshot());
    network.weights = page.take(network.weights.size());
    network.offset = page.take();
    rows += static_cast<size_t>(run.rows());
  }
  course.kept.forecasts = page.take(rows);
}

}  // namespace

double variation(Surrogate& surrogate, const Dataset& data) {
  constexpr size_t designs = 64;
  constexpr size_t contexts = 16;
  std::vector<size_t> rows = sequence(std::min(designs, data.inputs.rows()));
  for (size_t& row : rows) row = row * data.inputs.rows() / rows.size();
  const Dataset probe = pick(data, rows);
  const Matrix gradients = surrogate.mean_gradients(data.inputs.pick(rows, 0, data.design_inputs),
                                                    thin(distinct_contexts(probe), contexts, 0));
  double squares = 0;
  double constant = 0;
  for (size_t col = 0; col < gradients.cols(); ++col) {
    double sum = 0;
    for (size_t row = 0; row < gradients.rows(); ++row) {
      sum += gradients.row(row)[col];
      squares += gradients.row(row)[col] * gradients.row(row)[col];
    }
    constant += sum * sum / static_cast<double>(gradients.rows());
  }
  return squares > 0 ? 1 - constant / squares : 0;
}

Validation validate(const Runtime& runtime, const Learner& learner, const Settings& settings,
                    const Dataset& data, std::span<const Fold> folds, kernels::Random random,
                    Journal& journal) {
  Course course;
  std::deque<FoldRun>& runs = course.runs;
  auto& history = course.history;
  size_t& done = course.done;
  double rows = 0;
  for (const Fold& fold : folds) {
    rows +=
        runs.emplace_back(runtime.backend(), learner, settings, data, fold, random.seed()).rows();
  }
  const std::string stage =
      std::string("Testing ").append(learner.title).append(" on held-out rows");
  const size_t last = settings.steps > 0 ? settings.steps : settings.most_steps;
  const size_t work = step_work(settings, learner.method, data.inputs.cols());
  const size_t burst = std::clamp<size_t>(burst_work / work, 1, burst_steps);
  const auto judged = [&] { return history.empty() ? 0 : history.back().steps; };
  const auto finished = [&] {
    return judged() == last || (!settings.patient && should_stop(history));
  };
  if (auto page = journal.begin_stage()) {
    resume(course, last, *page);
    if (finished() && !course.kept.networks.empty()) return std::move(course.kept);
    for (FoldRun& run : runs) run.trainer().resume(*page, done);
  }
  while (course.kept.networks.empty() || !finished()) {
    Validation now;
    Checkpoint& point = now.best;
    point.steps = std::min(last, std::max(settings.steps, next_checkpoint(judged())));
    while (done < point.steps) {
      const size_t steps = std::min(burst, point.steps - done);
      runtime.backend().side_by_side(runs.size(), steps, work,
                                     [&](size_t run) { runs[run].trainer().step(); });
      for (size_t step = 0; step < steps; ++step) runtime.report(stage, ++done, last);
      journal.offer([&](Page& page) { save(course, false, page); });
    }
    for (const FoldRun& run : runs) run.add_to(now);
    const double passes =
        static_cast<double>(done * settings.batch) / static_cast<double>(data.inputs.rows());
    history.push_back({point.steps, point.error / rows, point.variation / rows, passes});
    point = best_checkpoint(history);
    if (point.steps == done || course.kept.networks.empty()) course.kept = std::move(now);
  }
  journal.finish_stage([&](Page& page) { save(course, true, page); });
  return std::move(course.kept);
}

}  // namespace sobbo::engine

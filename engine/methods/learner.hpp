// What sets one network method apart from another.
#pragma once

#include "engine/autodiff/tape.hpp"
#include "engine/methods/settings.hpp"

namespace sobbo::engine {

/// One step's rows, and the name of its random numbers.
struct Batch {
  Tensor inputs;
  Tensor outcomes;
  kernels::Draw draw;
};

using Loss = std::function<Var(Tape& tape, kernels::Network& network, const Batch& batch)>;

/// Writes the outcome at each of `points`, up to a constant. `anchors` repeats one fixed input.
using Valuer = std::function<void(Tensor anchors, Tensor points, Tensor values)>;

struct Learner {
  Method method;
  std::string_view title;
  kernels::Field field;
  Loss (*make_loss)(kernels::Backend& backend, const Settings& settings, size_t inputs);
  /// `nodes` counts the quadrature nodes of DGI's path integral. ETD ignores it.
  Valuer (*make_valuer)(kernels::Backend& backend, kernels::Network& network, size_t nodes);
};

extern const Learner dgi;
extern const Learner etd;

inline constexpr std::array<const Learner*, 2> learners = {&dgi, &etd};

inline size_t output_count(const Learner& learner, size_t inputs) {
  return learner.field == kernels::Field::output ? inputs : 1;
}

}  // namespace sobbo::engine

#include "sobbo/evaluator.hpp"

#include <algorithm>
#include <cmath>

#include "engine/gp/probe.hpp"
#include "engine/model/state.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo {

using namespace engine;

class Evaluator::Parts {
 public:
  Parts(std::shared_ptr<const Model::State> state, const Search& search)
      : state_(std::move(state)),
        runtime_(run_),
        inputs_(input_count(variables())),
        part_(inputs_.size()),
        sum_(inputs_.size()) {
    const Contexts contexts = pose(search, *state_).conditions.contexts;
    const Ensemble& ensemble = state_->ensemble;
    for (size_t k = 0; k < ensemble.networks.size(); ++k) {
      const FittedNetwork& network = ensemble.networks[k];
      const Contexts& own =
          stands_in(network, contexts, state_->contexts) ? network.stand_ins : contexts;
      add(make_probe(runtime_.backend(), network, own), ensemble.weights[k]);
    }
    if (const double rest = 1 - network_share(ensemble); rest > 0)
      add(gp::make_probe(runtime_.algebra(), ensemble.process, contexts), rest);
  }

  [[nodiscard]] const std::vector<Variable>& variables() const { return state_->encoding.design; }

  double value(std::span<const double> design) {
    move_to(design);
    double sum = 0;
    for (const auto& [probe, weight] : probes_) sum += weight * probe->value(inputs_);
    return finite(to_outcome(state_->encoding, sum));
  }

  void gradient(std::span<const double> design, std::span<double> slopes) {
    move_to(design);
    if (slopes.size() != design.size())
      refuse("the gradient has room for {} numbers, but needs {}", slopes.size(), design.size());
    std::ranges::fill(sum_, 0);
    for (const auto& [probe, weight] : probes_) {
      probe->gradient(inputs_, part_);
      for (size_t i = 0; i < sum_.size(); ++i) sum_[i] += weight * part_[i];
    }
    for (size_t i = 0, input = 0; i < design.size(); input += input_count(variables()[i++])) {
      const Variable& variable = variables()[i];
      const bool sloped = !is_category(variable) && input_count(variable) > 0;
      slopes[i] =
          sloped ? finite(sum_[input] * state_->encoding.scale / unit(variable, design[i])) : 0;
    }
  }

 private:
  static double finite(double number) {
    if (!std::isfinite(number))
      refuse("the design lies too far outside the data to give a finite prediction");
    return number;
  }

  /// The first calls size its buffers.
  void add(std::unique_ptr<Probe> probe, double weight) {
    probe->value(inputs_);
    probe->gradient(inputs_, part_);
    probes_.emplace_back(std::move(probe), weight);
  }

  void move_to(std::span<const double> design) {
    if (design.size() != variables().size())
      refuse("the design has {} numbers, but the model has {} settings", design.size(),
             variables().size());
    for (size_t i = 0; i < design.size(); ++i) {
      const Variable& variable = variables()[i];
      const double value = design[i];
      if (!std::isfinite(value)) refuse("{} is {}", quote(variable.name), value);
      if (is_category(variable) &&
          (value < 0 || value > variable.high || value != std::floor(value)))
        refuse("{} is {}, but its levels are numbered 0 to {}", quote(variable.name), value,
               variable.high);
    }
    encode(variables(), design, inputs_);
  }

  std::shared_ptr<const Model::State> state_;
  Run run_{.threads = 1};
  Runtime runtime_;
  std::vector<std::pair<std::unique_ptr<Probe>, double>> probes_;
  std::vector<double> inputs_;
  std::vector<double> part_;
  std::vector<double> sum_;
};

Evaluator::Evaluator(const Model& model) : Evaluator(model, model.search()) {}
Evaluator::Evaluator(const Model& model, const Search& search)
    : parts_(std::make_unique<Parts>(model.state_, search)) {}
Evaluator::Evaluator(Evaluator&& other) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&& other) noexcept = default;
Evaluator::~Evaluator() = default;

double Evaluator::value(std::span<const double> design) { return parts_->value(design); }

void Evaluator::gradient(std::span<const double> design, std::span<double> slopes) {
  parts_->gradient(design, slopes);
}

}  // namespace sobbo

#include "sobbo/evaluator.hpp"

#include <cmath>

#include "engine/constraints/checked_search.hpp"
#include "engine/ensemble/predictive.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo {

using namespace engine;

class Evaluator::Parts {
 public:
  Parts(std::shared_ptr<const Model::State> state, const Search& search)
      : state_(std::move(state)),
        probe_(outcome_.probe(check_search(search, *state_).conditions.contexts)) {
    // The first calls size the buffers.
    probe_->value(inputs_);
    probe_->gradient(inputs_, gradient_);
  }

  [[nodiscard]] const std::vector<Variable>& variables() const { return state_->encoding.design; }

  double value(NumberSpan design) {
    move_to(design);
    return finite(outcome_.scale().to_user(probe_->value(inputs_)));
  }

  void gradient(NumberSpan design, std::span<double> slopes) {
    move_to(design);
    if (slopes.size() != design.size())
      refuse("the gradient has room for {} numbers, but needs {}", slopes.size(), design.size());
    probe_->gradient(inputs_, gradient_);
    const double factor =
        outcome_.scale().slope(outcome_.scale().is_linear() ? 0 : probe_->value(inputs_));
    for (size_t i = 0, input = 0; i < design.size(); input += input_count(variables()[i++])) {
      const Variable& variable = variables()[i];
      const bool sloped =
          !is_category(variable) && input_count(variable) > 0 && !is_idle(variables(), i, design);
      slopes[i] = sloped ? finite(factor * gradient_[input] / unit(variable, design[i])) : 0;
    }
  }

 private:
  static double finite(double number) {
    if (!std::isfinite(number))
      refuse("the design lies too far outside the data to give a finite prediction");
    return number;
  }

  void move_to(NumberSpan design) {
    if (design.size() != variables().size())
      refuse("the design has {} numbers, but the model has {} settings", design.size(),
             variables().size());
    for (size_t i = 0; i < design.size(); ++i) {
      const Variable& variable = variables()[i];
      const double value = design[i];
      if (is_idle(variables(), i, design)) continue;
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
  Runtime runtime_{run_};
  Predictive outcome_{runtime_, *state_, 0};
  std::unique_ptr<Probe> probe_;
  Numbers inputs_ = Numbers(input_count(variables()));
  Numbers gradient_ = inputs_;
};

Evaluator::Evaluator(const Model& model) : Evaluator(model, model.search()) {}
Evaluator::Evaluator(const Model& model, const Search& search)
    : parts_(std::make_unique<Parts>(model.state_, search)) {}
Evaluator::Evaluator(Evaluator&& other) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&& other) noexcept = default;
Evaluator::~Evaluator() = default;

double Evaluator::value(NumberSpan design) { return parts_->value(design); }

void Evaluator::gradient(NumberSpan design, std::span<double> slopes) {
  parts_->gradient(design, slopes);
}

}  // namespace sobbo

// Queries for an inner loop.
#pragma once

#include "sobbo/model.hpp"

namespace sobbo {

/// A model's mean outcome over the contexts, and its gradient, as `Model::predict` gives them.
/// A query runs on the calling thread, takes no lock and allocates nothing. Make one evaluator for
/// each thread.
///
/// A design has a number for each of `Problem::design`: for a category, its place in
/// `Model::levels`.
class Evaluator {
 public:
  /// Over the contexts of the model's own search.
  explicit Evaluator(const Model& model);
  /// Over those that this search fixes or gives.
  Evaluator(const Model& model, const Search& search);
  Evaluator(Evaluator&& other) noexcept;
  Evaluator& operator=(Evaluator&& other) noexcept;
  ~Evaluator();

  double value(std::span<const double> design);
  /// The slope along a category is 0.
  void gradient(std::span<const double> design, std::span<double> slopes);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace sobbo

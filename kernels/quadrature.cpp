#include "kernels/quadrature.hpp"

#include <cmath>
#include <numbers>

namespace sobbo::kernels {
namespace {

struct Node {
  double time;
  double weight;
};

/// Node `index` of the Gauss-Legendre rule on [0, 1], by Newton's method on the Legendre
/// polynomial.
Node gauss_node(size_t index, size_t nodes) {
  const auto count = static_cast<double>(nodes);
  double root = -std::cos(std::numbers::pi * (static_cast<double>(index) + 0.75) / (count + 0.5));
  double slope = 1;
  for (int iteration = 0; iteration < 8; ++iteration) {
    double previous = 1;
    double value = root;
    for (size_t order = 2; order <= nodes; ++order) {
      const auto n = static_cast<double>(order);
      const double next = ((2 * n - 1) * root * value - (n - 1) * previous) / n;
      previous = value;
      value = next;
    }
    slope = count * (root * value - previous) / (root * root - 1);
    root -= value / slope;
  }
  return {(root + 1) / 2, 1 / ((1 - root * root) * slope * slope)};
}

/// What coefficient row `term` is multiplied by, given how to evaluate a power of t.
template <class Power>
double basis(size_t term, size_t degree, Power power) {
  if (term == 0) return power(0.0);
  const double top = power(static_cast<double>(degree));
  return term == 1 ? top : power(static_cast<double>(term - 1)) - top;
}

}  // namespace

Quadrature make_quadrature(Backend& backend, Rule rule, size_t nodes, size_t degree) {
  std::vector<double> position;
  std::vector<double> stride;
  const double gap = 1 / static_cast<double>(nodes);
  for (size_t index = 0; index < nodes; ++index) {
    const Node node = rule == Rule::gauss ? gauss_node(index, nodes)
                                          : Node{static_cast<double>(index) * gap, gap};
    const auto value = [&](double power) { return std::pow(node.time, power); };
    const auto change = [&](double power) {
      return rule == Rule::gauss ? node.weight * power * value(power - 1)
                                 : std::pow(node.time + gap, power) - value(power);
    };
    for (size_t term = 0; term <= degree; ++term) {
      position.push_back(basis(term, degree, value));
      stride.push_back(basis(term, degree, change));
    }
  }
  return {{backend, nodes, degree + 1, position}, {backend, nodes, degree + 1, stride}};
}

}  // namespace sobbo::kernels

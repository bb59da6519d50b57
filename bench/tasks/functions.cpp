#include "bench/tasks/functions.hpp"

#include <algorithm>
#include <numbers>

namespace sobbo::bench {
namespace {

constexpr size_t half = 3;
constexpr size_t dimensions = 2 * half;
using Joint = std::array<double, dimensions>;

double square(double value) { return value * value; }
double ordinal(size_t index) { return static_cast<double>(index + 1); }

/// A function of z = (context, design), on a cube from -reach to reach.
std::unique_ptr<Truth> on_cube(double reach, double (*function)(const Joint&)) {
  return from_formula([=](Point design, Point context) {
    Joint z{};
    for (size_t i = 0; i < half; ++i) {
      z[i] = reach * context[i];
      z[half + i] = reach * design[i];
    }
    return function(z);
  });
}

/// A function of z = (design, context), on the unit cube.
std::unique_ptr<Truth> on_unit_cube(double (*function)(double, double, double, double)) {
  return from_formula([=](Point design, Point context) {
    return function(within({}, design[0]), within({}, design[1]), within({}, design[2]),
                    within({}, context[0]));
  });
}

/// context' S design on the unit cube, for a normal S.
Formula bilinear(Random& random) {
  std::array<double, half * half> matrix{};
  for (double& value : matrix) value = random.normal();
  return [matrix](Point design, Point context) {
    double sum = 0;
    for (size_t i = 0; i < matrix.size(); ++i)
      sum += within({}, context[i / half]) * matrix[i] * within({}, design[i % half]);
    return sum;
  };
}

}  // namespace

std::unique_ptr<Truth> linear(Random& random) { return from_formula(bilinear(random)); }

std::unique_ptr<Truth> quadratic(Random& random) {
  return from_formula([form = bilinear(random)](Point design, Point context) {
    return square(form(design, context));
  });
}

std::unique_ptr<Truth> perm(Random& /*random*/) {
  return on_cube(1, [](const Joint& z) {
    constexpr double beta = 10;
    Joint sums{};
    for (size_t j = 0; j < dimensions; ++j) {
      const double inverse = 1 / ordinal(j);
      double power = 1;
      double target = 1;
      for (double& sum : sums) {
        power *= z[j];
        target *= inverse;
        sum += (ordinal(j) + beta) * (power - target);
      }
    }
    double total = 0;
    for (const double sum : sums) total += square(sum);
    return total;
  });
}

std::unique_ptr<Truth> rosenbrock(Random& /*random*/) {
  return on_cube(2.048, [](const Joint& z) {
    double sum = 0;
    for (size_t i = 0; i + 1 < dimensions; ++i)
      sum += 100 * square(z[i + 1] - square(z[i])) + square(z[i] - 1);
    return sum;
  });
}

std::unique_ptr<Truth> zakharov(Random& /*random*/) {
  return on_cube(5, [](const Joint& z) {
    double squares = 0;
    double weighted = 0;
    for (size_t i = 0; i < dimensions; ++i) {
      squares += square(z[i]);
      weighted += 0.5 * ordinal(i) * z[i];
    }
    return squares + square(weighted) + square(square(weighted));
  });
}

std::unique_ptr<Truth> trid(Random& /*random*/) {
  return on_cube(10, [](const Joint& z) {
    double sum = square(z[0] - 1);
    for (size_t i = 1; i < dimensions; ++i) sum += square(z[i] - 1) - z[i] * z[i - 1];
    return sum;
  });
}

std::unique_ptr<Truth> dixon_price(Random& /*random*/) {
  return on_cube(10, [](const Joint& z) {
    double sum = square(z[0] - 1);
    for (size_t i = 1; i < dimensions; ++i) sum += ordinal(i) * square(2 * square(z[i]) - z[i - 1]);
    return sum;
  });
}

std::unique_ptr<Truth> ackley(Random& /*random*/) {
  return on_cube(5, [](const Joint& z) {
    double squares = 0;
    double waves = 0;
    for (const double value : z) {
      squares += square(value) / dimensions;
      waves += std::cos(2 * std::numbers::pi * value) / dimensions;
    }
    return 20 - 20 * std::exp(-0.2 * std::sqrt(squares)) + std::numbers::e - std::exp(waves);
  });
}

std::unique_ptr<Truth> griewank(Random& /*random*/) {
  return on_cube(10, [](const Joint& z) {
    double squares = 0;
    double product = 1;
    for (size_t i = 0; i < dimensions; ++i) {
      squares += square(z[i]);
      product *= std::cos(z[i] / std::sqrt(ordinal(i)));
    }
    return squares / 4000 - product + 1;
  });
}

std::unique_ptr<Truth> welded_beam(Random& /*random*/) {
  return on_unit_cube([](double weld, double length, double height, double thickness) {
    return 1.10471 * square(weld) * length + 0.04811 * height * thickness * (14 + length);
  });
}

std::unique_ptr<Truth> pressure_vessel(Random& /*random*/) {
  return on_unit_cube([](double shell, double head, double radius, double length) {
    return 0.6224 * shell * radius * length + 1.7781 * head * square(radius) +
           square(shell) * (3.1661 * length + 19.84 * radius);
  });
}

}  // namespace sobbo::bench

#include "bench/tasks/simulators.hpp"

#include <algorithm>

namespace sobbo::bench {
namespace {

double exponential(Random& random) { return -std::log(random.between(0, 1)); }

// Demand is Burr XII: it exceeds d with probability (1 + d^2)^-20.
constexpr int burr_power = 20;

double profit(double order, double sold, double unit_cost) {
  constexpr double price = 9;
  constexpr double salvage = 1;
  return price * sold + salvage * (order - sold) - unit_cost * order;
}

/// The integral of (1 + d^2)^-20 from 0 to `order`, built up one power at a time.
double mean_sold(double order) {
  double integral = std::atan(order);
  double term = order;
  for (int power = 1; power < burr_power; ++power) {
    term /= 1 + order * order;
    integral = (term + (2 * power - 1) * integral) / (2 * power);
  }
  return integral;
}

constexpr int warm_up = 50;
constexpr int counted = 200;

/// `next_wait(wait, service, customer)` takes one customer's wait and service to the next's wait.
template <class Service, class NextWait>
double queue_cost(double service_rate, Service service_time, NextWait next_wait) {
  double wait = 0;
  double total = 0;
  for (int customer = 1; customer <= warm_up + counted; ++customer) {
    const double service = service_time();
    if (customer > warm_up) total += wait + service;
    wait = next_wait(wait, service, customer);
  }
  return total / counted + 0.1 * service_rate * service_rate;
}

// Lindley's recursion in the mean. A customer waits if the random walk of services less gaps has
// ever been positive, and it first is at step k with probability Catalan(k - 1) p^k (1 - p)^(k -
// 1).
double mean_queue_cost(double service_rate, double arrival_rate) {
  const double p = arrival_rate / (arrival_rate + service_rate);
  double first_rise = p;
  double waits = 0;
  return queue_cost(
      service_rate, [=] { return 1 / service_rate; },
      [&](double wait, double service, int k) {
        waits += first_rise;
        first_rise *= p * (1 - p) * (4 * k - 2) / (k + 1);
        return wait + service - waits / arrival_rate;
      });
}

constexpr size_t arcs = 13;
using Arcs = std::array<double, arcs>;

Arcs arc_durations(Point design, Point context) {
  Arcs means{};
  for (size_t i = 0; i < arcs; ++i)
    means[i] = within(arc_means, i < design.size() ? design[i] : context[i - design.size()]);
  return means;
}

double crash_cost(const Arcs& means) {
  double cost = 0;
  for (const double mean : means) cost += 1 / mean;
  return cost;
}

/// `luck` holds each arc's duration as a multiple of its mean. The arcs are 1-2, 1-3, 2-3, 2-4,
/// 2-6, 3-6, 4-5, 4-7, 5-6, 5-8, 6-9, 7-8 and 8-9.
double longest_path(const Arcs& means, const Arcs& luck) {
  const auto arc = [&](size_t i) { return means[i] * luck[i]; };
  const double at2 = arc(0);
  const double at3 = std::max(arc(1), at2 + arc(2));
  const double at4 = at2 + arc(3);
  const double at5 = at4 + arc(6);
  const double at6 = std::max({at2 + arc(4), at3 + arc(5), at5 + arc(8)});
  const double at8 = std::max(at5 + arc(9), at4 + arc(7) + arc(11));
  return std::max(at6 + arc(10), at8 + arc(12));
}

Arcs draw_luck(Random& random) {
  Arcs luck{};
  for (double& value : luck) value = exponential(random);
  return luck;
}

/// The mean has no formula, so it is taken over one fixed set of draws, dealt out to the contexts.
class ActivityNetwork final : public Truth {
 public:
  ActivityNetwork() : luck_(draws) {
    Random random(0);
    for (Arcs& luck : luck_) luck = draw_luck(random);
    // Exact means take away most of the sampling error.
    for (size_t i = 0; i < arcs; ++i) {
      double sum = 0;
      for (const Arcs& luck : luck_) sum += luck[i];
      for (Arcs& luck : luck_) luck[i] *= draws / sum;
    }
  }

  std::vector<double> means(const Matrix& designs, const Matrix& contexts) override {
    const size_t each = std::max<size_t>(1, draws / contexts.rows());
    std::vector<double> result(designs.rows());
    for (size_t row = 0; row < designs.rows(); ++row) {
      for (size_t i = 0; i < contexts.rows(); ++i) {
        const Arcs means = arc_durations(designs.row(row), contexts.row(i));
        double sum = 0;
        for (size_t draw = i * each; draw < (i + 1) * each; ++draw)
          sum += longest_path(means, luck_[draw % draws]);
        result[row] += sum / static_cast<double>(each) + crash_cost(means);
      }
      result[row] /= static_cast<double>(contexts.rows());
    }
    return result;
  }

  std::vector<double> runs(const Matrix& designs, const Matrix& contexts, Random& random) override {
    std::vector<double> result(designs.rows());
    for (size_t row = 0; row < designs.rows(); ++row) {
      const Arcs means = arc_durations(designs.row(row), contexts.row(row));
      result[row] = longest_path(means, draw_luck(random)) + crash_cost(means);
    }
    return result;
  }

 private:
  static constexpr size_t draws = 16'384;
  std::vector<Arcs> luck_;
};

}  // namespace

std::unique_ptr<Truth> newsvendor(Random& /*random*/) {
  return from_formula(
      [](Point design, Point context) {
        const double order = within({}, design[0]);
        return profit(order, mean_sold(order), within(unit_costs, context[0]));
      },
      [](Point design, Point context, Random& random) {
        const double order = within({}, design[0]);
        const double demand = std::sqrt(std::expm1(exponential(random) / burr_power));
        return profit(order, std::min(order, demand), within(unit_costs, context[0]));
      });
}

std::unique_ptr<Truth> queue(Random& /*random*/) {
  return from_formula(
      [](Point design, Point context) {
        return mean_queue_cost(within(queue_rates, design[0]), within(queue_rates, context[0]));
      },
      [](Point design, Point context, Random& random) {
        const double service_rate = within(queue_rates, design[0]);
        const double arrival_rate = within(queue_rates, context[0]);
        return queue_cost(
            service_rate, [&] { return exponential(random) / service_rate; },
            [&](double wait, double service, int) {
              return std::max(0.0, wait + service - exponential(random) / arrival_rate);
            });
      });
}

std::unique_ptr<Truth> activity_network(Random& /*random*/) {
  return std::make_unique<ActivityNetwork>();
}

}  // namespace sobbo::bench

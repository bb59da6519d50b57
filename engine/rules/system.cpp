#include "engine/rules/system.hpp"

#include <algorithm>

#include "engine/rules/nearby.hpp"
#include "engine/support/rows.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

/// A setting is given to about this share of its range, unless an equation needs more digits.
constexpr double resolution = 1e-4;
constexpr int most_extra_digits = 10;
constexpr int extra_digits_if_inexact = 6;
/// How far rounding may move a setting, in units of that resolution.
constexpr double farthest_rounding = 3;
constexpr size_t rounding_tries = 2000;

/// The range, or for a logarithmic column its like around `value`.
double scale_at(const System& system, size_t i, double value) {
  const Domain& domain = system.domains[i];
  const double scale = std::min(2 * unit(system.variables[i], value), domain.high - domain.low);
  return scale > 0 ? scale : std::max(std::abs(value), 1.0);
}

double tidy(const Domain& domain, double grain, double value) {
  if (value <= domain.low + grain) return domain.low;
  if (value >= domain.high - grain) return domain.high;
  return std::clamp(round_to(value, grain), domain.low, domain.high);
}

/// The part of a system that its linear rules involve, with its domains' ends as rules too.
class Coupled {
 public:
  explicit Coupled(const System& system) : system_(system), members_(involved(system.linear)) {
    for (const Linear& rule : system.linear) {
      rules_.push_back({{}, rule.relation, rule.limit});
      for (const size_t i : members_) rules_.back().factors.push_back(rule.factors[i]);
    }
    for (size_t k = 0; k < members_.size(); ++k) {
      for (const double side : {-1.0, 1.0}) {
        const double end = side < 0 ? domain(k).low : domain(k).high;
        if (!std::isfinite(end)) continue;
        rules_.push_back({ExactVector(members_.size()), Relation::at_most, Exact(side * end)});
        rules_.back().factors[k] = Exact(side);
      }
    }
  }

  [[nodiscard]] const std::vector<size_t>& members() const { return members_; }

  bool complete(std::vector<double>& design, std::span<const size_t> held, size_t& tries) const {
    std::vector<Unknown> unknowns = unknowns_at(design);
    for (size_t k = 0; k < members_.size(); ++k)
      unknowns[k].pinned = unknowns[k].pinned || std::ranges::count(held, members_[k]) > 0;
    const auto point = with_listed_values(unknowns, tries);
    if (point) write(*point, design);
    return point.has_value();
  }

  /// Rounds to `digits` more than the resolution needs. Unless `exactly`, an equation may miss by a
  /// last digit of each of its settings.
  bool round(std::vector<double>& design, int digits, bool keep_ends, bool exactly) const {
    std::vector<Unknown> unknowns = unknowns_at(design);
    for (size_t k = 0; k < members_.size(); ++k) {
      auto& [wanted, step, scale, pinned] = unknowns[k];
      const double value = design[members_[k]];
      pinned = pinned || is_discrete(domain(k));
      if (pinned) continue;
      const double tidied = tidy(domain(k), resolution * scale, value);
      pinned = keep_ends && (tidied == domain(k).low || tidied == domain(k).high);
      if (pinned) wanted = Exact(tidied);
      // A double keeps 15 digits.
      const double place = std::max(std::floor(std::log10(resolution * scale)) - digits,
                                    std::floor(std::log10(std::abs(value))) - 14);
      step = Exact(round_to(std::pow(10, place), std::pow(10, place - 1)));
    }
    size_t tries = rounding_tries;
    const auto point = nearby_point(unknowns, exactly ? rules_ : widened(unknowns), tries);
    if (!point) return false;
    for (size_t k = 0; k < members_.size(); ++k) {
      const double moved = ((*point)[k] - unknowns[k].wanted).abs().to_double();
      if (moved > farthest_rounding * resolution * unknowns[k].scale) return false;
    }
    write(*point, design);
    return true;
  }

 private:
  [[nodiscard]] const Domain& domain(size_t k) const { return system_.domains[members_[k]]; }

  [[nodiscard]] std::vector<Unknown> unknowns_at(std::span<const double> design) const {
    std::vector<Unknown> unknowns;
    for (size_t k = 0; k < members_.size(); ++k) {
      const double value = std::clamp(design[members_[k]], domain(k).low, domain(k).high);
      unknowns.push_back({Exact(value), Exact(domain(k).step),
                          scale_at(system_, members_[k], value), is_single(domain(k))});
    }
    return unknowns;
  }

  void write(const ExactVector& point, std::vector<double>& design) const {
    for (size_t k = 0; k < members_.size(); ++k)
      design[members_[k]] = std::clamp(point[k].to_double(), domain(k).low, domain(k).high);
  }

  [[nodiscard]] std::vector<Linear> widened(std::span<const Unknown> unknowns) const {
    std::vector<Linear> rules;
    for (const Linear& rule : rules_) {
      rules.push_back(rule);
      if (rule.relation != Relation::equal) continue;
      Exact room;
      Linear opposite{ExactVector(unknowns.size()), Relation::at_most, {}};
      for (size_t k = 0; k < unknowns.size(); ++k) {
        opposite.factors[k] = -rule.factors[k];
        if (!unknowns[k].pinned) room = room + rule.factors[k].abs() * unknowns[k].step / Exact(2);
      }
      rules.back() = {rule.factors, Relation::at_most, rule.limit + room};
      opposite.limit = room - rule.limit;
      rules.push_back(std::move(opposite));
    }
    return rules;
  }

  /// Pins each setting that has a list of values in turn, trying the nearest first.
  std::optional<ExactVector> with_listed_values(std::vector<Unknown> unknowns,
                                                size_t& tries) const {
    auto relaxed = nearby_point(unknowns, rules_, tries);
    size_t k = 0;
    while (k < unknowns.size() && (unknowns[k].pinned || domain(k).values.empty())) ++k;
    if (!relaxed || k == unknowns.size()) return relaxed;
    const double best = std::clamp((*relaxed)[k].to_double(), domain(k).low, domain(k).high);
    unknowns[k].pinned = true;
    double down = allowed_from(domain(k), best, -1).value_or(-HUGE_VAL);
    double up = allowed_past(domain(k), best, 1).value_or(HUGE_VAL);
    while (tries > 0 && (std::isfinite(down) || std::isfinite(up))) {
      --tries;
      const double side = best - down <= up - best ? -1 : 1;
      double& next = side < 0 ? down : up;
      unknowns[k].wanted = Exact(next);
      if (auto point = with_listed_values(unknowns, tries)) return point;
      // Without steps the region is convex, so a side that has left it has ended.
      std::vector<Unknown> stepless = unknowns;
      for (Unknown& unknown : stepless) unknown.step = {};
      next = nearby_point(stepless, rules_, tries)
                 ? allowed_past(domain(k), next, side).value_or(side * HUGE_VAL)
                 : side * HUGE_VAL;
    }
    return std::nullopt;
  }

  const System& system_;
  std::vector<size_t> members_;
  std::vector<Linear> rules_;
};

}  // namespace

std::vector<size_t> involved(std::span<const Linear> rules) {
  std::vector<size_t> variables = sequence(rules.empty() ? 0 : rules[0].factors.size());
  std::erase_if(variables, [&](size_t i) {
    return std::ranges::all_of(rules,
                               [i](const Linear& rule) { return rule.factors[i].sign() == 0; });
  });
  return variables;
}

std::optional<std::vector<double>> complete(const System& system, std::vector<double> design,
                                            std::span<const size_t> held, size_t& tries) {
  if (!system.linear.empty() && !Coupled(system).complete(design, held, tries)) return std::nullopt;
  for (size_t i = 0; i < design.size(); ++i)
    design[i] = nearest_allowed(system.domains[i], design[i]);
  return design;
}

std::optional<Printable> printable(const System& system, std::vector<double> design) {
  const Coupled coupled(system);
  for (size_t i = 0; i < design.size(); ++i) {
    const Domain& domain = system.domains[i];
    if (is_discrete(domain) || std::ranges::count(coupled.members(), i) > 0) continue;
    design[i] = tidy(domain, resolution * scale_at(system, i, design[i]), design[i]);
  }
  for (int digits = 0; digits <= most_extra_digits; ++digits) {
    if (coupled.round(design, digits, true, true) || coupled.round(design, digits, false, true))
      return Printable{std::move(design)};
  }
  if (!coupled.round(design, extra_digits_if_inexact, false, false)) return std::nullopt;
  return Printable{std::move(design), false};
}

}  // namespace sobbo::engine

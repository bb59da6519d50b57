// Designs that meet a set of domains and linear rules.
#pragma once

#include "engine/problem/encoding.hpp"
#include "engine/rules/domain.hpp"
#include "engine/rules/linear.hpp"

namespace sobbo::engine {

/// Designs are in plain values, and rules have a factor for each of the variables.
struct System {
  std::span<const Variable> variables;
  std::vector<Domain> domains;
  std::vector<Linear> linear;
};

/// The variables with a factor in any of the rules.
std::vector<size_t> involved(std::span<const Linear> rules);

/// Branches that one search may try. Only equations in whole numbers within tight bounds need many.
inline constexpr size_t usual_tries = 20'000;

/// A design near `design` that meets the system, its continuous settings to about a billionth of
/// their ranges. The variables in `held` keep their values, which their domains must allow. Returns
/// nothing if there is none, or if `tries` runs down to 0 first.
std::optional<std::vector<double>> complete(const System& system, std::vector<double> design,
                                            std::span<const size_t> held, size_t& tries);

struct Printable {
  std::vector<double> design;
  bool exact = true;  ///< false if an equation has no solution in decimals, as with 3*a = 1
};

/// Rounds off the digits of a completed design that mean nothing, so that it meets the system as
/// printed. A value at an end of its domain is that end.
std::optional<Printable> printable(const System& system, std::vector<double> design);

}  // namespace sobbo::engine

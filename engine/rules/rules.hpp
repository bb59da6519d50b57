// All that a design must obey, each rule with the name that the user knows it by.
#pragma once

#include "engine/rules/system.hpp"

namespace sobbo::engine {

/// Either one variable's domain, or some linear rules.
struct Rule {
  std::string name;
  size_t variable = 0;
  Domain domain = {};
  std::vector<Linear> linear = {};
  bool from_data = false;  ///< it is a tested range, which the user did not ask for
};

/// The system of all the rules. If no design meets it, refuses with the fewest that conflict.
System combine(std::span<const Variable> variables, std::span<const Rule> rules);

/// The first of the user's rules that the design breaks, as it is printed. Null if none.
const Rule* first_broken(std::span<const Rule> rules, std::span<const double> design);

}  // namespace sobbo::engine

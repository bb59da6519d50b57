// Numbers and tables as text.
#pragma once

#include "sobbo/result.hpp"

namespace sobbo::tools {

using std::size_t;
using Row = std::vector<std::string>;

/// Rows of users' text in aligned columns.
std::string aligned(std::vector<Row> rows, std::string_view indent = "");

/// `value` with enough digits to show three of `step`, and with no exponent in the everyday range.
std::string rounded(double value, double step);

/// No estimate is certain, so this never says 0% or 100%.
std::string percent(double chance);

bool applies(const Setting& setting);
std::string shown(const Setting& setting);

bool has_ends(const Estimate& estimate);
/// "1 to 2"
std::string ends(const Estimate& estimate, double step);
/// " (90% interval 1 to 2)", or nothing.
std::string interval(const Estimate& estimate, double step);
/// A step that suits one estimate by itself.
double step_for(const Estimate& estimate);
/// "1.5 (1 to 2)"
std::string with_ends(const Estimate& estimate);

}  // namespace sobbo::tools

// Dates and times as numbers.
#pragma once

#include <optional>
#include <string_view>

namespace sobbo::engine {

/// Days since 1970-01-01, under each order that can read the date. A time alone is in hours.
struct Moment {
  std::optional<double> day_first;
  std::optional<double> month_first;
  bool dated = false;
  bool clock_like = false;  ///< a time that cannot be a ratio such as 1:20
};

std::optional<Moment> read_moment(std::string_view text);

/// A number, or a date or time that can be read in only one way.
std::optional<double> parse_quantity(std::string_view text);

}  // namespace sobbo::engine

// The columns that say which rows share their errors: see docs/method.md.
#pragma once

#include "engine/problem/dataset.hpp"
#include "sobbo/problem.hpp"
#include "sobbo/table.hpp"

namespace sobbo::engine {

/// As the time column, it stands for the order of the rows.
inline constexpr std::string_view row_order = "(row)";

/// The first and the last time in a table, in the user's units.
struct Period {
  double start = 0;
  double end = 1;
};

/// The problem's group and time, as columns of numbers. One that it does not name has no cells.
struct OccasionColumns {
  Column group;
  Column time;
};

OccasionColumns occasion_columns(const Table& table, const Problem& problem);

/// Of some rows, in which no cell is missing. It refuses a column that has one value in all.
Period period_of(const OccasionColumns& columns, std::span<const size_t> rows);
Occasions occasions_of(const OccasionColumns& columns, std::span<const size_t> rows, Period period);

/// From the latest row to the earliest, or else group by group. Ties keep their order.
std::vector<size_t> by_occasion(const Occasions& occasions);

/// How many independent rows would give as sure a mean as rows with these errors do.
double effective_rows(const Occasions& occasions, NumberSpan errors);

}  // namespace sobbo::engine

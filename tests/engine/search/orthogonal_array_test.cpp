#include "engine/search/orthogonal_array.hpp"

#include <doctest/doctest.h>

namespace {

using namespace sobbo::engine;
using Rows = std::vector<Numbers>;

/// The third setting is a category if the rows have four inputs.
bool is_fraction(const Rows& rows) {
  std::vector<Variable> design(3);
  for (Variable& variable : design) variable.low = -(variable.high = 1);
  if (rows[0].size() == 4) design[2].levels = {"a", "b"};
  TestedDesigns tested{Matrix(0, rows[0].size()), Numbers(rows.size(), 1)};
  for (const Numbers& row : rows) tested.inputs.append(row);
  return is_orthogonal_fraction(design, tested);
}

Rows with(Rows rows, const Rows& more) {
  rows.insert(rows.end(), more.begin(), more.end());
  return rows;
}

}  // namespace

TEST_CASE("a fractional factorial is told from runs that avoid a part of their box") {
  const Rows half = {{-1, -1, 1}, {-1, 1, -1}, {1, -1, -1}, {1, 1, 1}};
  CHECK(is_fraction(half));
  CHECK(is_fraction(with(half, {{0, 0, 0}})));
  CHECK(is_fraction({{-1, -1, 1, 0}, {-1, 1, 0, 1}, {1, -1, 0, 1}, {1, 1, 1, 0}}));
  CHECK_FALSE(is_fraction(with(half, {{-1, -1, -1}, {-1, 1, 1}, {1, -1, 1}})));
  CHECK_FALSE(is_fraction({{1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}, {-1, -1, -1}}));
  CHECK_FALSE(is_fraction({{-1, -1, 1, 0}, {-1, 1, 1, 0}, {1, -1, 0, 1}, {1, 1, 0, 1}}));
  Rows box_behnken = {{0, 0, 0}};
  for (const double one : {-1, 1}) {
    for (const double other : {-1, 1})
      box_behnken = with(box_behnken, {{one, other, 0}, {one, 0, other}, {0, one, other}});
  }
  CHECK_FALSE(is_fraction(box_behnken));
}

// Reading a table's cells as a variable's plain values.
#pragma once

#include "engine/problem/encoding.hpp"
#include "engine/support/matrix.hpp"
#include "sobbo/table.hpp"

namespace sobbo::engine {

/// The column's numbers, NaN where one is missing. Refuses a label that is no number.
std::vector<double> numbers_of(const Table& table, const Column& column);

/// A cell as a category's label. The cell is not missing.
std::string label_of(const Column& column, double value);

/// The plain values of some rows, a column for each variable. Refuses a missing cell or a level
/// that the variable does not have.
Matrix plain_values(const Table& table, std::span<const Variable> variables,
                    std::span<const size_t> rows);

}  // namespace sobbo::engine

// Reading a table that comes with a search: its candidates or its contexts.
#include "engine/constraints/checked_search.hpp"
#include "engine/problem/cells.hpp"
#include "engine/problem/names.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {

Matrix given_values(const Table& table, std::string_view title, Variables variables,
                    std::span<const std::optional<double>> fixed, size_t most_rows) {
  if (table.rows() == 0) refuse("the {} have no rows", title);
  most_rows =
      std::min(most_rows, limits::given_cells / std::max(input_count(variables), size_t{1}));
  if (table.rows() > most_rows)
    refuse("the {} have {} rows; the limit is {}", title, table.rows(), most_rows);
  const std::vector<size_t> rows = sequence(table.rows());
  Matrix natural(rows.size(), variables.size());
  try {
    for (size_t i = 0; i < variables.size(); ++i) {
      const Variable& variable = variables[i];
      const bool read =
          has_column(table, variable.name) || (!fixed[i] && input_count(variable) > 0);
      const Matrix cells = read ? natural_values(table, std::array{&table.column(variable.name)},
                                                 {&variable, 1}, rows)
                                : Matrix();
      for (const size_t row : rows) {
        natural.row(row)[i] = read ? cells.row(row)[0] + 0.0 : fixed[i].value_or(variable.low);
        if (!std::isnan(natural.row(row)[i])) check_reach(variable, natural.row(row)[i]);
      }
    }
    settle_idle(table, variables, rows, natural);
  } catch (const Error& error) {
    refuse("in the {}: {}", title, error.what());
  }
  return natural;
}

Search trimmed(Search search, const Encoding& encoding) {
  const auto trim = [](std::optional<Table>& table, Variables variables, const std::string& also) {
    if (!table) return;
    Table kept;
    for (const Column& column : table->columns()) {
      if (find_variable(variables, column.name) || (!also.empty() && column.name == also))
        kept.add(column);
    }
    table = std::move(kept);
  };
  trim(search.candidates, encoding.design, "");
  trim(search.contexts, encoding.context, search.weights);
  return search;
}

}  // namespace sobbo::engine

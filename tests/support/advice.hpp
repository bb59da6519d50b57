// Fits that follow the data closely, and brute force on them.
#pragma once

#include <algorithm>

#include "tests/support/tables.hpp"

/// No caution, so that the answer is the model's own optimum.
inline sobbo::Options bold(sobbo::Search search, sobbo::Method method = sobbo::Method::gp) {
  sobbo::Options options =
      method == sobbo::Method::gp ? sobbo::Options{.method = method} : quick(method, 2500);
  options.search = std::move(search);
  options.search.caution = 0;
  return options;
}

inline Values numbers(const std::vector<sobbo::Setting>& design) {
  Values values(design.size());
  std::ranges::transform(design, values.begin(),
                         [](const auto& one) { return std::get<double>(one.value); });
  return values;
}

inline void check_within(const Values& actual, const Values& expected, double tolerance) {
  REQUIRE(actual.size() == expected.size());
  for (std::size_t i = 0; i < actual.size(); ++i)
    CHECK_MESSAGE(std::abs(actual[i] - expected[i]) <= tolerance, actual[i], " is not ",
                  expected[i]);
}

inline sobbo::Table table_of(const std::vector<std::string>& names,
                             const std::vector<Values>& rows) {
  sobbo::Table table;
  for (std::size_t i = 0; i < names.size(); ++i) {
    Values column(rows.size());
    std::ranges::transform(rows, column.begin(), [i](const Values& row) { return row[i]; });
    table.add_numbers(names[i], column);
  }
  return table;
}

/// Every combination of `count` whole numbers from 0 to `most`, each divided by `divisor`.
inline std::vector<Values> lattice(std::size_t count, int most, double divisor = 1) {
  std::vector<Values> all = {{}};
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<Values> longer;
    for (const Values& row : all) {
      for (int value = 0; value <= most; ++value)
        longer.emplace_back(row).push_back(value / divisor);
    }
    all = std::move(longer);
  }
  return all;
}

inline std::vector<sobbo::Prediction> predictions(const sobbo::Model& model,
                                                  const std::vector<Values>& rows) {
  return model.predict(table_of(model.problem().design, rows)).rows;
}

inline sobbo::Prediction least(const std::vector<sobbo::Prediction>& rows) {
  return std::ranges::min(rows, {},
                          [](const sobbo::Prediction& row) { return row.expected.value; });
}

inline bool warns(const sobbo::Result& result, const std::string& part) {
  return std::ranges::any_of(result.warnings, [&](const std::string& text) {
    return text.find(part) != std::string::npos;
  });
}

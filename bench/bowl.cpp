#include "bench/bowl.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "bench/statistics.hpp"
#include "engine/problem/prepare.hpp"
#include "kernels/random.hpp"

namespace sobbo::bench {
namespace {

constexpr std::size_t rows = 128;
constexpr std::size_t fresh_rows = 1024;

}  // namespace

Bowl::Bowl(std::uint64_t seed) {
  kernels::Random random(seed, 1);
  for (double& place : centre_) place = random.between(-0.5, 0.5);
  Columns columns;
  for (std::size_t col = 0; col < columns.size(); ++col) {
    while (columns[col].size() < rows) columns[col].push_back(random.between(-1, 1));
    while (fresh_[col].size() < fresh_rows) fresh_[col].push_back(random.between(-1, 1));
  }
  std::vector<double> outcomes(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t i = 0; i < settings; ++i)
      outcomes[row] += std::pow(offset(columns, row, i), 2);
  }
  const double mean = std::accumulate(outcomes.begin(), outcomes.end(), 0.0) / rows;
  const double noise = std::sqrt((dot(outcomes, outcomes) / rows - mean * mean) / 2);
  for (double& outcome : outcomes) outcome += noise * random.normal();
  table_ = to_table(columns);
  table_.add_numbers("y", outcomes);
}

Problem Bowl::problem() {
  return {.design = {"z0", "z1", "z2"}, .context = {"z3", "z4", "z5"}, .outcome = "y"};
}

engine::Dataset Bowl::dataset() const { return engine::prepare(table_, problem()).data; }

double Bowl::regret_left(const Result& result) const {
  double regret = 0;
  for (std::size_t i = 0; i < settings; ++i)
    regret += std::pow(std::get<double>(result.design[i].value) - centre_[i], 2);
  return regret / (settings / 3.0 + dot(centre_, centre_));
}

double Bowl::cosine(const Model& model) const {
  const auto predictions = model.predict(to_table(fresh_), {.device = Device::cpu});
  double sum = 0;
  for (std::size_t row = 0; row < fresh_rows; ++row) {
    std::array<double, settings> learned{};
    std::array<double, settings> truth{};
    for (std::size_t i = 0; i < settings; ++i) {
      learned[i] = predictions.rows[row].gradient[i].value_or(0);
      truth[i] = offset(fresh_, row, i);
    }
    sum += bench::cosine(learned, truth);
  }
  return sum / fresh_rows;
}

Table Bowl::to_table(const Columns& columns) {
  Table table;
  for (std::size_t col = 0; col < columns.size(); ++col)
    table.add_numbers(fmt::format("z{}", col), columns[col]);
  return table;
}

double Bowl::offset(const Columns& columns, std::size_t row, std::size_t setting) const {
  return columns[setting][row] - centre_[setting] - 0.4 * columns[settings + setting][row];
}

}  // namespace sobbo::bench

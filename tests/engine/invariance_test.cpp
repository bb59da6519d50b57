// What must not change an answer, and what must never become one.
#include <algorithm>

#include "engine/support/rows.hpp"
#include "tests/support/tables.hpp"

using namespace sobbo;

namespace {

Table bowl(std::uint64_t seed) {
  const auto outcome = [](const Values& z) {
    return square(z[0] - 0.4 - 0.4 * z[2]) + square(z[1] - 0.3);
  };
  return generate(40, {{"a", 0, 1}, {"b", 0, 1}, {"x", 0, 1}}, outcome, 0.01, seed);
}

Options options_for(std::uint64_t seed) {
  return quick(std::array{Method::gp, Method::etd, Method::dgi, Method::automatic}.at(seed % 4),
               300);
}

}  // namespace

TEST_CASE("the order of a table's columns and an unused one change no byte of the model") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Table table = bowl(seed);
    Table mixed;
    mixed.add_numbers("unused", Values(table.rows(), std::nan("")));
    for (const std::size_t k : engine::shuffled(4, seed)) mixed.add(table.columns()[k]);
    CHECK((fit(mixed, small_problem(), options_for(seed)).to_bytes() ==
           fit(table, small_problem(), options_for(seed)).to_bytes()));
  }
}

TEST_CASE("random units and the outcome's sign carry over to the answer") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    kernels::Random random(seed);
    const Table table = bowl(seed);
    Table other;
    Values scales;
    Values shifts;
    for (Column column : table.columns()) {
      scales.push_back(std::pow(10, random.between(-9, 9)) * (column.name == "y" ? -1 : 1));
      shifts.push_back(scales.back() * random.between(-100, 100));
      for (double& value : column.values) value = value * scales.back() + shifts.back();
      other.add(column);
    }
    Problem flipped = small_problem();
    flipped.goal = Goal::maximize;
    const Result plain = optimize(table, small_problem(), options_for(seed));
    const Result result = optimize(other, flipped, options_for(seed));
    for (std::size_t i = 0; i < 2; ++i)
      CHECK(std::abs((number(result, i) - shifts[i]) / scales[i] - number(plain, i)) < 2e-3);
    CHECK(std::abs((result.expected.high - shifts[3]) / scales[3] - plain.expected.low) < 1e-3);
    CHECK(std::abs(result.gain.value / -scales[3] - plain.gain.value) < 1e-3);
  }
}

TEST_CASE("the order in which settings are named moves the answer only by the fit's own luck") {
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    const Options options{.method = Method::gp};
    const Result plain = optimize(bowl(seed), small_problem(), options);
    const Result swapped =
        optimize(bowl(seed), {.design = {"b", "a"}, .context = {"x"}, .outcome = "y"}, options);
    for (std::size_t i = 0; i < 2; ++i)
      CHECK(std::abs(number(plain, i) - number(swapped, 1 - i)) < 0.01);
  }
}

TEST_CASE("training that diverges gives the right answer or says that it has none") {
  int failures = 0;
  for (const Method method : {Method::etd, Method::dgi, Method::automatic}) {
    for (const std::size_t width : {16U, 128U}) {
      const Options options{
          .method = method,
          .training = {.steps = 20, .width = width, .depth = 16, .batch = 8, .learning_rate = 1}};
      INFO(name(method), " ", width);
      try {
        const Result result = optimize(bowl(1), small_problem(), options);
        CHECK(std::isfinite(number(result, 0) + number(result, 1) + result.expected.low +
                            result.gain.high));
        CHECK((!result.warnings.empty() || std::abs(number(result, 1) - 0.3) < 0.1));
      } catch (const Error& error) {
        CHECK(std::string(error.what()).find("diverged") != std::string::npos);
        failures += error.kind() == Error::Kind::failure ? 1 : 0;
      }
    }
  }
  CHECK(failures > 0);
}

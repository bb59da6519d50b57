// A seeded taste of `./dev fuzz`, for any compiler.
#include "tests/fuzz/targets.hpp"
#include "tests/support/tables.hpp"

namespace {

std::string mutated(std::string bytes, sobbo::kernels::Random& random) {
  for (auto changes = 1 + random.index(3); changes > 0; --changes) {
    const std::size_t at = random.index(bytes.size() + 1);
    const std::string piece = bytes.substr(random.index(bytes.size() + 1), random.index(4));
    bytes.replace(at, random.index(2) == 0 ? piece.size() : random.index(4), piece);
  }
  return bytes;
}

}  // namespace

TEST_CASE("changed bytes give each parser a result or an error of ours") {
  sobbo::kernels::Random random(1);
  for (const sobbo::fuzz::Target& target : sobbo::fuzz::targets) {
    INFO(std::string(target.name));
    const std::vector<std::string> seeds = target.seeds();
    for (const std::string& seed : seeds) target.run(seed);
    const int trials = target.name == "model" || target.name == "checkpoint" ? 30 : 1000;
    int refused = 0;
    for (int trial = 0; trial < trials; ++trial) {
      try {
        target.run(mutated(seeds[random.index(seeds.size())], random));
      } catch (const sobbo::Error&) {
        ++refused;
      }
    }
    CHECK(refused > 0);
    CHECK(refused < trials);
  }
}

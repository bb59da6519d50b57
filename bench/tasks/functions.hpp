// The paper's test functions, before they are scaled and noise is added. Some draw their constants.
#pragma once

#include "bench/tasks/truth.hpp"

namespace sobbo::bench {

std::unique_ptr<Truth> linear(Random& random);
std::unique_ptr<Truth> quadratic(Random& random);
std::unique_ptr<Truth> small_network(Random& random);
std::unique_ptr<Truth> large_network(Random& random);
std::unique_ptr<Truth> perm(Random& random);
std::unique_ptr<Truth> rosenbrock(Random& random);
std::unique_ptr<Truth> zakharov(Random& random);
std::unique_ptr<Truth> trid(Random& random);
std::unique_ptr<Truth> dixon_price(Random& random);
std::unique_ptr<Truth> ackley(Random& random);
std::unique_ptr<Truth> griewank(Random& random);
std::unique_ptr<Truth> welded_beam(Random& random);
std::unique_ptr<Truth> pressure_vessel(Random& random);

}  // namespace sobbo::bench

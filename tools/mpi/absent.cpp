#include "tools/mpi/ranks.hpp"

namespace sobbo::tools::mpi {

bool is_built_in() { return false; }

Place join() { return {}; }

void leave() {}

std::vector<std::string> gather(const std::string& own) { return {own}; }

}  // namespace sobbo::tools::mpi

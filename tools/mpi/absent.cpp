#include <cstdio>

#include "system/system.hpp"
#include "tools/mpi/ranks.hpp"

namespace sobbo::tools::mpi {

Place join() {
  if (system::variable("OMPI_COMM_WORLD_RANK") == "1" || system::variable("PMI_RANK") == "1") {
    static_cast<void>(std::fputs(
        "sobbo: warning: this build has no MPI, so each rank does all the work\n", stderr));
  }
  return {};
}

void leave() {}

std::vector<std::string> gather(const std::string& own) { return {own}; }

}  // namespace sobbo::tools::mpi

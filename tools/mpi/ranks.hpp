// All that is asked of MPI. It is served by ranks.cpp or, in a build without MPI, by absent.cpp.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace sobbo::tools::mpi {

struct Place {
  std::size_t rank = 0;
  std::size_t size = 1;
  std::size_t local_rank = 0;  ///< among those on this machine
  std::size_t local_size = 1;
  double share = 1;  ///< of the cores that it may run on
};

bool is_built_in();
Place join();
void leave();

/// Every rank's bytes. A rank that waits for the others leaves its cores to them.
std::vector<std::string> gather(const std::string& own);

}  // namespace sobbo::tools::mpi

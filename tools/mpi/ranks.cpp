#include "tools/mpi/ranks.hpp"

#include <mpi.h>

#include <chrono>
#include <climits>
#include <stdexcept>
#include <thread>

#include "system/system.hpp"

namespace sobbo::tools::mpi {
namespace {

std::size_t ask(int (*question)(MPI_Comm, int*), MPI_Comm group) {
  int answer = 0;
  question(group, &answer);
  return static_cast<std::size_t>(answer);
}

// MPI_Wait would spin.
void wait_for(MPI_Request& request) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;) {
    if (std::chrono::steady_clock::now() - start > 100us) std::this_thread::sleep_for(200us);
  }
}

}  // namespace

bool is_built_in() { return true; }

Place join() {
  int level = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const std::vector<int> own = system::affinity();
  std::vector<int> sharers(own.size());
  MPI_Allreduce(own.data(), sharers.data(), static_cast<int>(own.size()), MPI_INT, MPI_SUM,
                machine);
  const Place place{ask(MPI_Comm_rank, MPI_COMM_WORLD), ask(MPI_Comm_size, MPI_COMM_WORLD),
                    ask(MPI_Comm_rank, machine), ask(MPI_Comm_size, machine),
                    system::share_of_cores(own, sharers)};
  MPI_Comm_free(&machine);
  return place;
}

void leave() { MPI_Finalize(); }

std::vector<std::string> gather(const std::string& own) {
  const std::uint64_t length = own.size();
  std::vector<std::uint64_t> lengths(ask(MPI_Comm_size, MPI_COMM_WORLD));
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallgather(&length, 1, MPI_UINT64_T, lengths.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD,
                 &request);
  wait_for(request);
  std::vector<std::string> all(lengths.size());
  all[ask(MPI_Comm_rank, MPI_COMM_WORLD)] = own;
  for (std::size_t rank = 0; rank < all.size(); ++rank) {
    if (lengths[rank] > INT_MAX)
      throw std::length_error("a network is too large to send to another rank");
    all[rank].resize(lengths[rank]);
    MPI_Ibcast(all[rank].data(), static_cast<int>(lengths[rank]), MPI_BYTE, static_cast<int>(rank),
               MPI_COMM_WORLD, &request);
    wait_for(request);
  }
  return all;
}

}  // namespace sobbo::tools::mpi

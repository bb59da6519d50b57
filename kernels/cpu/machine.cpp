#include "kernels/cpu/machine.hpp"

#include <exception>
#include <limits>

namespace sobbo::kernels::cpu {

// The calls are laid out job after job, and cut into one equal run for each thread. A job that
// straddles a cut comes first for one thread and last for the other, so its lock is rarely wanted.
void Machine::side_by_side(size_t jobs, size_t rounds, size_t work,
                           const std::function<void(size_t)>& job) {
  if (jobs == 1 || pool_.threads_for(work) > jobs) {
    for (size_t call = 0; call < jobs * rounds; ++call) job(call / rounds);
    return;
  }
  const size_t runs = std::min(jobs, pool_.threads());
  std::vector<std::mutex> locks(jobs);
  std::vector<std::exception_ptr> failures(runs);
  apart_ = true;
  pool_.run(runs, std::numeric_limits<size_t>::max(), [&](size_t run, size_t thread) {
    apart_thread = thread;
    try {
      for (size_t call = jobs * rounds * run / runs; call < jobs * rounds * (run + 1) / runs;
           ++call) {
        const std::scoped_lock lock(locks[call / rounds]);
        job(call / rounds);
      }
    } catch (...) {
      failures[run] = std::current_exception();
    }
  });
  apart_ = false;
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace sobbo::kernels::cpu

#include "kernels/cpu/machine.hpp"

#include <exception>
#include <limits>

#include "kernels/cpu/denormals.hpp"

namespace sobbo::kernels::cpu {

// The calls are laid out job after job, and cut into one equal run for each thread. A job that
// straddles a cut comes first for one thread and last for the other, so its lock is rarely wanted.
// Calls take turns instead if sharing out each one's kernels would keep more threads busy.
void Machine::side_by_side(size_t jobs, size_t rounds, size_t work,
                           const std::function<void(size_t)>& job) {
  if (jobs == 0) return;
  const size_t runs = std::min(jobs, pool_.threads());
  const size_t within = pool_.threads_for(work);
  const bool uneven = 10 * jobs * rounds < 9 * round_up(jobs * rounds, runs);
  if (jobs == 1 || within > jobs || (uneven && within >= runs)) {
    [[maybe_unused]] const FlushDenormals flush;  // as on the pool's threads
    for (size_t call = 0; call < jobs * rounds; ++call) job(call / rounds);
    return;
  }
  std::vector<std::mutex> locks(jobs);
  std::vector<std::exception_ptr> failures(runs);
  pool_.run(runs, std::numeric_limits<size_t>::max(), [&](size_t run, size_t /*thread*/) {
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
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace sobbo::kernels::cpu

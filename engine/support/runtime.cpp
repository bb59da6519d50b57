#include "engine/support/runtime.hpp"

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "kernels/cpu/cpu.hpp"
#include "system/system.hpp"

namespace sobbo::engine {

Runtime::Runtime(const Run& run) : run_(run) {
  if (run.threads > limits::threads) {
    refuse("threads is {}, but must be at most {}", run.threads, limits::threads);
  }
  if (run.device == Device::cuda) fail("this build of sobbo has no CUDA back end; use the CPU");
  backend_ = kernels::make_cpu_backend(*kernels::supported_isas().front(),
                                       run.threads > 0 ? run.threads : system::usable_cores());
}

void Runtime::report(std::string_view stage, std::size_t done, std::size_t total) const {
  if (run_.progress && !run_.progress({stage, done, total})) {
    throw Error(Error::Kind::cancelled, "cancelled");
  }
}

}  // namespace sobbo::engine

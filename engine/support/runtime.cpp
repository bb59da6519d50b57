#include "engine/support/runtime.hpp"

#include "engine/support/accelerator.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "kernels/cpu/cpu.hpp"
#include "kernels/gpu/gpu.hpp"
#include "system/system.hpp"

namespace sobbo::engine {

std::atomic<const Accelerator*> accelerator = nullptr;

Runtime::Runtime(const Run& run)
    : Runtime(run,
              kernels::make_cpu_backend(*kernels::supported_isas().front(),
                                        run.threads > 0 ? run.threads : system::usable_cores())) {}

std::vector<std::string> on_device(const Run& run,
                                   const std::function<void(const Runtime&)>& work) {
  if (run.threads > limits::threads) {
    refuse("threads is {}, but must be at most {}", run.threads, limits::threads);
  }
  const bool routed = run.route != Route::automatic;
  if (routed && run.device == Device::cpu)
    refuse("a route is for a GPU, but the device is the CPU");
  std::vector<std::string> warnings;
  if (run.device != Device::cpu) {
    try {
      const Accelerator* const gpu = accelerator;
      if (gpu == nullptr) throw kernels::gpu::Absent(cuda_not_enabled);
      work(Runtime(run, gpu->open(run.route, warnings)));
      return warnings;
    } catch (const kernels::gpu::Failure& failure) {
      if (routed || run.device == Device::cuda) fail("cannot use CUDA: {}", failure.what());
      if (dynamic_cast<const kernels::gpu::Absent*>(&failure) == nullptr)
        warnings.push_back(fmt::format("the CPU did the work: {}", failure.what()));
    }
  }
  work(Runtime(run));
  return warnings;
}

void Runtime::report(std::string_view stage, std::size_t done, std::size_t total) const {
  if (run_.progress && !run_.progress({stage, done, total})) {
    throw Error(Error::Kind::cancelled, "cancelled");
  }
}

}  // namespace sobbo::engine

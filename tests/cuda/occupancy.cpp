// sobbo-occupancy ARCHITECTURE WIDTH REGISTERS
//
// Prints how many warps of a kernel a multiprocessor holds at once, and how many it could hold, by
// NVIDIA's calculator. WIDTH is the network's for a fused kernel, and 0 for any other.
#include <cuda_occupancy.h>

#include <iostream>

#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/tiling.cuh"
#include "tests/cuda/checks.hpp"
#include "tests/cuda/emulator/emulator.hpp"

using namespace sobbo::kernels;

namespace {

/// The most shared memory that a launch of one workload asks for.
size_t shared_bytes_of(std::string_view name, const check::Case& sizes) {
  const auto backend = make_backend(gpu::Route::tensor);
  kernel_named(name).prepare(*backend, sizes)->run();
  return emulator::counts().most_shared_bytes;
}

/// From the programming guide's table of compute capabilities.
cudaOccDeviceProp properties_of(const gpu::Card& card) {
  cudaOccDeviceProp properties;
  properties.computeMajor = card.architecture / 10;
  properties.computeMinor = card.architecture % 10;
  properties.maxThreadsPerBlock = 1024;
  properties.maxThreadsPerMultiprocessor = 1536;
  if (card.architecture == 75) properties.maxThreadsPerMultiprocessor = 1024;
  if (card.architecture % 10 == 0 && card.architecture <= 100)
    properties.maxThreadsPerMultiprocessor = 2048;
  properties.regsPerBlock = properties.regsPerMultiprocessor = 65536;
  properties.warpSize = 32;
  properties.numSms = 1;
  properties.sharedMemPerBlock = size_t{48} << 10U;
  properties.sharedMemPerBlockOptin = card.shared_bytes;
  properties.reservedSharedMemPerBlock = card.architecture == 75 ? 0 : 1024;
  properties.sharedMemPerMultiprocessor = card.shared_bytes + properties.reservedSharedMemPerBlock;
  return properties;
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape, misc-const-correctness)
int main(int argc, char** argv) {
  if (argc != 4) return 2;
  emulator::install({.architecture = std::stoi(argv[1])});
  const size_t width = std::stoul(argv[2]);
  const gpu::Card card = gpu::find_card();
  // Of the plain kernels, the weight gradient takes the most shared memory.
  const size_t shared_bytes =
      width > 0 ? shared_bytes_of("path quadrature", {.width = width, .depth = 1, .rows = 1})
                : shared_bytes_of("forward + backward", {.width = 1, .depth = 1, .rows = 1});
  const auto threads = static_cast<int>(
      width > 0 ? cuda::threads(cuda::widest_tiling({6, 6, width, 3}, card.shared_bytes))
                : cuda::plain_threads);

  cudaOccFuncAttributes kernel;
  kernel.maxThreadsPerBlock = threads;
  kernel.numRegs = std::stoi(argv[3]);
  kernel.shmemLimitConfig = FUNC_SHMEM_LIMIT_OPTIN;
  kernel.maxDynamicSharedSizeBytes = card.shared_bytes;
  kernel.numBlockBarriers = 1;
  const cudaOccDeviceProp properties = properties_of(card);
  const cudaOccDeviceState state;
  cudaOccResult result{};
  if (cudaOccMaxActiveBlocksPerMultiprocessor(&result, &properties, &kernel, &state, threads,
                                              shared_bytes) != CUDA_OCC_SUCCESS)
    return 1;
  std::cout << result.activeBlocksPerMultiprocessor * threads / 32 << ' '
            << properties.maxThreadsPerMultiprocessor / 32 << '\n';
}

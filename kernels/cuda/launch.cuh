// The one way in which kernels are launched, and two patterns that the small ones follow.
#pragma once

#include <cuda_runtime.h>

#include "kernels/cuda/layout.cuh"
#include "kernels/gpu/device.hpp"

namespace sobbo::kernels::cuda {

// NOLINTNEXTLINE(readability-redundant-declaration): CUDA's name for dynamic shared memory
extern __shared__ float4 dynamic_shared[];

__device__ __forceinline__ float* shared_floats() {
  return reinterpret_cast<float*>(dynamic_shared);
}

struct Grid {
  size_t blocks;
  unsigned threads;
  size_t shared_bytes = 0;
};

template <class... Parameters>
void launch(gpu::Device& device, const Grid& grid, void (*kernel)(Parameters...),
            const std::type_identity_t<Parameters>&... arguments) {
  constexpr size_t default_shared_bytes = size_t{48} << 10U;
  if (grid.blocks == 0) return;
  // The limit belongs to the kernel, not to a launch. Every thread of the host asks for the same
  // value, so none can lower it under another.
  if (grid.shared_bytes > default_shared_bytes) {
    device.check(cudaFuncSetAttribute(reinterpret_cast<const void*>(kernel),
                                      cudaFuncAttributeMaxDynamicSharedMemorySize,
                                      gpu::to_int(device.card().shared_bytes)),
                 "cudaFuncSetAttribute");
  }
  cudaLaunchConfig_t config{};
  config.gridDim = dim3(static_cast<unsigned>(gpu::to_int(grid.blocks)));
  config.blockDim = dim3(grid.threads);
  config.dynamicSmemBytes = grid.shared_bytes;
  config.stream = device.stream();
  device.check(cudaLaunchKernelEx(&config, kernel, arguments...), "cudaLaunchKernelEx");
}

inline constexpr unsigned plain_threads = 256;

template <class Body>
static __global__ void each_kernel(size_t count, Body body) {
  const size_t index = size_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (index < count) body(index);
}

/// Calls `body(index)` for each index below `count`, each on a thread of its own.
template <class Body>
void each(gpu::Device& device, size_t count, Body body) {
  launch(device, {runs_of(plain_threads, count), plain_threads}, each_kernel<Body>, count, body);
}

template <class Term, class Keep>
static __global__ void sums_kernel(size_t length, Term term, Keep keep) {
  float sum = 0;
  for (size_t i = threadIdx.x; i < length; i += blockDim.x) sum += term(size_t{blockIdx.x}, i);
  for (unsigned gap = warp_lanes / 2; gap > 0; gap /= 2)
    sum += __shfl_down_sync(all_lanes, sum, gap);
  float* const of_warps = shared_floats();
  if (threadIdx.x % warp_lanes == 0) of_warps[threadIdx.x / warp_lanes] = sum;
  __syncthreads();
  if (threadIdx.x != 0) return;
  for (unsigned warp = 1; warp < blockDim.x / warp_lanes; ++warp) sum += of_warps[warp];
  keep(size_t{blockIdx.x}, sum);
}

/// For each run, adds up `term(run, i)` over i below `length` and calls `keep(run, sum)`. The order
/// of the additions depends on `length` alone.
template <class Term, class Keep>
void sums(gpu::Device& device, size_t runs, size_t length, Term term, Keep keep) {
  const unsigned threads = length > plain_threads ? plain_threads : warp_lanes;
  launch(device, {runs, threads, sizeof(float) * (threads / warp_lanes)}, sums_kernel<Term, Keep>,
         length, term, keep);
}

}  // namespace sobbo::kernels::cuda

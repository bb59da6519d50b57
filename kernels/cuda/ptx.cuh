// One wrapper for each PTX instruction. This is the only kernel source that the emulator replaces.
#pragma once

#include <cuda_runtime.h>

namespace sobbo::kernels::cuda::ptx {

__device__ constexpr bool has_m16n8k16() {
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 800
  return true;
#else
  return false;
#endif
}

/// c += a x b, from sm_80 on.
__device__ __forceinline__ void mma_m16n8k16([[maybe_unused]] float (&c)[4],
                                             [[maybe_unused]] const unsigned (&a)[4],
                                             [[maybe_unused]] unsigned b0,
                                             [[maybe_unused]] unsigned b1) {
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ >= 800
  asm volatile(
      "mma.sync.aligned.m16n8k16.row.col.f32.f16.f16.f32 "
      "{%0, %1, %2, %3}, {%4, %5, %6, %7}, {%8, %9}, {%0, %1, %2, %3};"
      : "+f"(c[0]), "+f"(c[1]), "+f"(c[2]), "+f"(c[3])
      : "r"(a[0]), "r"(a[1]), "r"(a[2]), "r"(a[3]), "r"(b0), "r"(b1));
#endif
}

/// c += a x b
__device__ __forceinline__ void mma_m16n8k8(float (&c)[4], unsigned a0, unsigned a1, unsigned b0) {
  asm volatile(
      "mma.sync.aligned.m16n8k8.row.col.f32.f16.f16.f32 "
      "{%0, %1, %2, %3}, {%4, %5}, {%6}, {%0, %1, %2, %3};"
      : "+f"(c[0]), "+f"(c[1]), "+f"(c[2]), "+f"(c[3])
      : "r"(a0), "r"(a1), "r"(b0));
}

}  // namespace sobbo::kernels::cuda::ptx

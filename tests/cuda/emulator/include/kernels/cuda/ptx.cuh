// Stands in for the wrappers of PTX instructions: see tensor_cores.cpp.
#pragma once

#include <cuda_runtime.h>

namespace sobbo::kernels::cuda::ptx {

bool has_m16n8k16();
void mma_m16n8k16(float (&c)[4], const unsigned (&a)[4], unsigned b0, unsigned b1);
void mma_m16n8k8(float (&c)[4], unsigned a0, unsigned a1, unsigned b0);

}  // namespace sobbo::kernels::cuda::ptx

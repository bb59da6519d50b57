// The draws of kernels/random.hpp, on cuRAND's Philox, and the paths that they make.
#pragma once

#include <cuda_runtime.h>
#include <curand_philox4x32_x.h>

#include "kernels/cuda/layout.cuh"

namespace sobbo::kernels::cuda {

/// `step` points at the step count.
__device__ __forceinline__ uint4 philox(std::uint64_t seed, Stream stream, const float* step,
                                        size_t item, unsigned block) {
  return curand_Philox4x32_10({block, static_cast<unsigned>(item), static_cast<unsigned>(*step),
                               static_cast<unsigned>(stream)},
                              {static_cast<unsigned>(seed), static_cast<unsigned>(seed >> 32U)});
}

__device__ __forceinline__ size_t below(unsigned word, size_t bound) {
  return (std::uint64_t{word} * bound) >> 32U;
}

__device__ __forceinline__ float uniform(unsigned word) {
  return (static_cast<float>(word >> 9U) + 0.5F) * 0x1p-23F;
}

/// An entry of a path's terms x inputs matrix of coefficients.
__device__ __forceinline__ float coefficient(const PathSet& paths, size_t item, unsigned term,
                                             unsigned input) {
  if (term < 2) {
    const size_t at = item / paths.count * paths.inputs + input;
    return term == 0 ? paths.from[at] : paths.to[at] - paths.from[at];
  }
  const unsigned normal = (term - 2) * paths.inputs + input;
  const uint4 words = philox(paths.seed, Stream::paths, paths.step, item, normal / 4);
  const bool late = normal % 4 >= 2;
  const float radius = sqrtf(-2 * logf(uniform(late ? words.z : words.x)));
  float sine = 0;
  float cosine = 0;
  sincospif(2 * uniform(late ? words.w : words.y) - 1, &sine, &cosine);
  return paths.spread * radius * (normal % 2 == 0 ? cosine : sine);
}

/// One coordinate of a node, and of the displacement dr that the node stands for.
struct Node {
  float position = 0;
  float stride = 0;
};

/// `coefficient_of(term)` gives that coordinate's coefficients.
template <class Coefficients>
__device__ __forceinline__ Node node_at(const PathSet& paths, unsigned node,
                                        Coefficients coefficient_of) {
  Node result;
  for (unsigned term = 0; term < paths.terms; ++term) {
    const float value = coefficient_of(term);
    result.position += paths.position[node * paths.terms + term] * value;
    result.stride += paths.stride[node * paths.terms + term] * value;
  }
  return result;
}

}  // namespace sobbo::kernels::cuda

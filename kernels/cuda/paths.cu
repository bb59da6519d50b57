// Choosing a pair's worst path, and writing paths out node by node.
#include "kernels/cuda/kernels.cuh"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/random.cuh"

namespace sobbo::kernels::cuda {
namespace {

/// A warp for each pair. Of equal misses the first wins, and a NaN never does.
__global__ void worst_kernel(const float* integrals, unsigned count, const float* rise,
                             float* worst) {
  float largest = -1;
  unsigned chosen = 0;
  const auto consider = [&](float miss, unsigned path) {
    if (miss > largest || (miss == largest && path < chosen)) {
      largest = miss;
      chosen = path;
    }
  };
  for (unsigned path = threadIdx.x; path < count; path += warp_lanes)
    consider(fabsf(integrals[size_t{blockIdx.x} * count + path] - rise[blockIdx.x]), path);
  for (unsigned gap = warp_lanes / 2; gap > 0; gap /= 2) {
    const float miss = __shfl_down_sync(all_lanes, largest, gap);
    consider(miss, __shfl_down_sync(all_lanes, chosen, gap));
  }
  if (threadIdx.x == 0) worst[blockIdx.x] = static_cast<float>(chosen);
}

}  // namespace

void pick_worst(gpu::Device& device, Tensor integrals, Tensor rise, Tensor worst) {
  launch(device, {integrals.rows, warp_lanes}, worst_kernel, floats(integrals),
         static_cast<unsigned>(integrals.cols), floats(rise), floats(worst));
}

void write_nodes(gpu::Device& device, const PathSet& paths, const float* chosen, size_t first,
                 size_t count, float* nodes, float* strides) {
  each(device, count * paths.nodes * paths.inputs, [=] __device__(size_t i) {
    const size_t row = i / paths.inputs;
    const size_t path = row / paths.nodes;
    const size_t item =
        chosen != nullptr ? path * paths.count + static_cast<size_t>(chosen[path]) : first + path;
    const Node node = node_at(paths, static_cast<unsigned>(row % paths.nodes), [&](unsigned term) {
      return coefficient(paths, item, term, static_cast<unsigned>(i % paths.inputs));
    });
    nodes[i] = node.position;
    strides[i] = node.stride;
  });
}

}  // namespace sobbo::kernels::cuda

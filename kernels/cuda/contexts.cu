// The two ends of the context-averaged gradient.
#include "kernels/cuda/kernels.cuh"
#include "kernels/cuda/launch.cuh"

namespace sobbo::kernels::cuda {

void join_contexts(gpu::Device& device, Tensor designs, Tensor contexts, float* inputs) {
  const size_t cols = designs.cols + contexts.cols;
  each(device, designs.rows * contexts.rows * cols, [=] __device__(size_t i) {
    const size_t row = i / cols;
    const size_t col = i % cols;
    inputs[i] = col < designs.cols
                    ? floats(designs)[row / contexts.rows * designs.cols + col]
                    : floats(contexts)[row % contexts.rows * contexts.cols + col - designs.cols];
  });
}

void average_contexts(gpu::Device& device, Tensor slopes, Tensor weights, Tensor gradients) {
  const size_t count = size(weights);
  sums(
      device, size(gradients), count,
      [=] __device__(size_t entry, size_t context) {
        const size_t row = entry / gradients.cols * count + context;
        return floats(weights)[context] *
               floats(slopes)[row * slopes.cols + entry % gradients.cols];
      },
      [=] __device__(size_t entry, float sum) { floats(gradients)[entry] = sum; });
}

}  // namespace sobbo::kernels::cuda

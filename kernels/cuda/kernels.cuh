// The host's side of the network kernels. Each function queues its work and returns.
#pragma once

#include "kernels/cuda/layout.cuh"
#include "kernels/cuda/tiling.cuh"
#include "kernels/gpu/device.hpp"

namespace sobbo::kernels::cuda {

// fused.cu

/// One launch for the rows of `pass` and the integrals along `paths`, either of which may be empty.
/// With `coarse`, the integrals come from the tensor cores.
void fused_forward(gpu::Device& device, const Net& net, Tiling tiling, const Pass& pass,
                   const PathSet& paths, float* integrals, bool coarse);

/// Turns the trace's sums into gradients, and fills `input_gradient` unless it is null.
void fused_backward(gpu::Device& device, const Net& net, Tiling tiling, const Pass& pass,
                    float* input_gradient);

// weights.cu

/// Adds every layer's inputs' x gradients, from a trace that has been through `fused_backward`.
void add_weight_gradient(gpu::Device& device, const Net& net, const Pass& pass, float* gradient);

/// Fills those of the padded copies that `net` has from its master weights.
void copy_weights(gpu::Device& device, const Net& net);

/// Arrays that are shaped like the master weights.
struct AdamState {
  float* gradient;
  float* mean;
  float* square;
  float* average;
};

/// `Network::update`, which keeps the copies in step.
void adam_step(gpu::Device& device, const Net& net, const AdamState& state, const Adam& adam,
               float* step);

// layered.cu: what lies between the cuBLAS route's products, all on a pass's trace.

void start_forward_rows(gpu::Device& device, const Net& net, const Pass& pass);
/// The layer's products are in the place of its sums.
void finish_forward_rows(gpu::Device& device, const Net& net, const Pass& pass, unsigned layer);
void start_backward_rows(gpu::Device& device, const Net& net, const Pass& pass);
/// The gradient at the layer's activations is in the place of the next layer's inputs.
void finish_backward_rows(gpu::Device& device, const Net& net, const Pass& pass, unsigned layer);

// paths.cu

/// Writes out `count` paths: one of each pair if `chosen` is not null, else items from `first` on.
void write_nodes(gpu::Device& device, const PathSet& paths, const float* chosen, size_t first,
                 size_t count, float* nodes, float* strides);

void pick_worst(gpu::Device& device, Tensor integrals, Tensor rise, Tensor worst);

// contexts.cu

/// Every design beside every context, design after design.
void join_contexts(gpu::Device& device, Tensor designs, Tensor contexts, float* inputs);

/// `slopes` has a row for each of those inputs, and may be wider than `gradients`.
void average_contexts(gpu::Device& device, Tensor slopes, Tensor weights, Tensor gradients);

}  // namespace sobbo::kernels::cuda

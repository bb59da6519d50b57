// The CPU kernels that run a network over a batch. `Network` documents each one.
#pragma once

#include "kernels/cpu/tiles.hpp"

namespace sobbo::kernels::cpu {

// mlp.cpp. With no axes or tangents the traced passes are the plain ones; with some, the
// Jacobian's. The backward pass only queues the weights' gradient.
size_t trace_size(const Machine& machine, const Layers& layers, size_t rows, size_t tangents);
void infer(Machine& machine, const Layers& layers, Tensor inputs, Tensor outputs);
void traced_forward(Machine& machine, const Layers& layers, Tensor inputs, Tensor axes,
                    Tensor outputs, Tensor trace);
void traced_backward(Machine& machine, const Layers& layers, size_t tangents,
                     Tensor output_gradient, Tensor trace, Parameters& parameters);

// paths.cpp. Unless `only` is empty, just the integrals at those places are written.
void integrate(Machine& machine, const Layers& layers, const Paths& paths, Tensor integrals,
               std::span<const std::uint32_t> only = {});
void pick_worst(Tensor integrals, Tensor rise, Tensor worst);
void path_nodes(Machine& machine, const Paths& paths, Tensor chosen, Tensor nodes, Tensor strides);

// mean_gradient.cpp
void mean_gradient(Machine& machine, const Layers& layers, Field field, Tensor designs,
                   Tensor contexts, Tensor weights, Tensor gradients);

}  // namespace sobbo::kernels::cpu

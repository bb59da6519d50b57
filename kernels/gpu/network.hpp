// A network on a card: its state, and all that the routes have in common.
#pragma once

#include "kernels/cuda/kernels.cuh"
#include "kernels/cuda/small_kernels.cuh"

namespace sobbo::kernels::gpu {

class Blas;

class DeviceNetwork : public Network {
 public:
  DeviceNetwork(cuda::SmallKernels& on, const Shape& shape);

  void reset(std::span<const double> weights) final;
  void read(Part part, std::span<double> values) final;
  void restore(Part part, std::span<const double> values) final;
  [[nodiscard]] size_t trace_size(size_t rows, size_t axes) const final;
  void forward(Tensor inputs, Tensor outputs, Tensor trace) final;
  void backward(Tensor output_gradient, Tensor trace) final;
  void jacobian(Tensor inputs, Tensor axes, Tensor jacobians, Tensor trace) final;
  void jacobian_backward(Tensor jacobian_gradient, Tensor trace) final;
  void integrate(const Paths& paths, Tensor rise, Tensor integrals, Tensor worst) final;
  void integrate_with_jacobian(const Paths& paths, Tensor rise, Tensor integrals, Tensor worst,
                               const Jacobians& jacobians) final;
  void mean_gradient(Field field, Tensor designs, Tensor contexts, Tensor weights,
                     Tensor gradients) final;
  void update(const Adam& adam, Tensor step) final;

 protected:
  /// Runs the rows of `pass` and integrates along `paths`. Either may be empty.
  virtual void run_forward(const cuda::Pass& pass, const cuda::PathSet& paths, float* integrals,
                           bool ranking) = 0;
  /// Fills `input_gradient`, or if that is null adds to the weights' gradient.
  virtual void run_backward(const cuda::Pass& pass, float* input_gradient) = 0;

  /// Zeros that last as long as the network.
  float* keep_zeros(size_t count);
  /// How many items of `floats` numbers each to work on at a time.
  [[nodiscard]] size_t piece(size_t items, size_t floats) const;

  cuda::SmallKernels& small;
  Device& device;
  cuda::Net net;
  cuda::AdamState state{};

 private:
  [[nodiscard]] float* array_of(Part part) const;

  std::vector<Memory> memory_;
  Scratch scratch_;
};

std::unique_ptr<Network> make_fused_network(cuda::SmallKernels& small, const Shape& shape,
                                            bool tensor_cores);

std::unique_ptr<Network> make_layered_network(cuda::SmallKernels& small, const Shape& shape,
                                              Blas& blas);

}  // namespace sobbo::kernels::gpu

// Memory and the small kernels, as plain loops. They touch a few numbers for each row of a batch,
// so the reference (in double) and the tuned CPU back end (in float) share them.
#pragma once

#include "kernels/backend.hpp"

namespace sobbo::kernels {

template <class Real>
class HostBackend : public Backend {
 public:
  Memory allocate(size_t count) override;
  void write(Tensor target, std::span<const double> values) override;
  void read(Tensor source, std::span<double> values) override;
  void fill(Tensor target, double value) override;
  void add_scaled(Tensor target, double scale, Tensor source) override;
  void draw_rows(const Draw& draw, Tensor source, Tensor batch) override;
  void draw_axes(const Draw& draw, size_t inputs, Tensor axes) override;
  void make_pairs(Tensor inputs, Tensor outcomes, Tensor from, Tensor to, Tensor rise) override;
  void dot(Tensor values, Tensor factors, Tensor dots) override;
  void dot_backward(Tensor factors, Tensor dots_gradient, Tensor gradient) override;
  void squared_error(Tensor values, Tensor targets, Tensor loss) override;
  void squared_error_backward(Tensor values, Tensor targets, Tensor loss_gradient,
                              Tensor gradient) override;
  void asymmetry(Tensor jacobians, Tensor axes, Pairing pairing, Tensor loss) override;
  void asymmetry_backward(Tensor jacobians, Tensor axes, Pairing pairing, Tensor loss_gradient,
                          Tensor gradient) override;
};

extern template class HostBackend<float>;
extern template class HostBackend<double>;

}  // namespace sobbo::kernels

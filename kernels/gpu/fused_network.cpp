// The fp32 and tensor routes.
#include "kernels/gpu/network.hpp"

namespace sobbo::kernels::gpu {
namespace {

using cuda::Layout;

class FusedNetwork final : public DeviceNetwork {
 public:
  FusedNetwork(cuda::SmallKernels& on, const Shape& shape, bool tensor_cores)
      : DeviceNetwork(on, shape), tiling_(cuda::widest_tiling(shape, device.card().shared_bytes)) {
    net.biases = keep_zeros(total(net, Layout::biases));
    net.forward = keep_zeros(total(net, Layout::forward));
    net.backward = keep_zeros(total(net, Layout::backward));
    if (tensor_cores)
      net.halves = reinterpret_cast<std::uint16_t*>(keep_zeros(total(net, Layout::forward) / 2));
  }

 protected:
  void run_forward(const cuda::Pass& pass, const cuda::PathSet& paths, float* integrals,
                   bool ranking) override {
    cuda::fused_forward(device, net, tiling_, pass, paths, integrals,
                        ranking && net.halves != nullptr);
  }

  void run_backward(const cuda::Pass& pass, float* input_gradient) override {
    cuda::fused_backward(device, net, tiling_, pass, input_gradient);
    if (input_gradient == nullptr) cuda::add_weight_gradient(device, net, pass, state.gradient);
  }

 private:
  cuda::Tiling tiling_;
};

}  // namespace

std::unique_ptr<Network> make_fused_network(cuda::SmallKernels& small, const Shape& shape,
                                            bool tensor_cores) {
  return std::make_unique<FusedNetwork>(small, shape, tensor_cores);
}

}  // namespace sobbo::kernels::gpu

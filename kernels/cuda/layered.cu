// The elementwise steps of the cuBLAS route, with a thread for each pair of rows and column.
#include "kernels/cuda/kernels.cuh"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/rows.cuh"

namespace sobbo::kernels::cuda {
namespace {

template <class Body>
void each_pair(gpu::Device& device, const Pass& pass, unsigned cols, Body body) {
  each(device, padded_rows(pass) / 2 * cols,
       [=] __device__(size_t i) { body(i / cols * 2, static_cast<unsigned>(i % cols)); });
}

}  // namespace

void start_forward_rows(gpu::Device& device, const Net& net, const Pass& pass) {
  each_pair(device, pass, net.inputs,
            [=] __device__(size_t row, unsigned col) { start_forward(net, pass, row, col); });
}

void finish_forward_rows(gpu::Device& device, const Net& net, const Pass& pass, unsigned layer) {
  const unsigned outs = fan_out(net, layer);
  each_pair(device, pass, outs, [=] __device__(size_t row, unsigned col) {
    finish_forward(net, pass, layer, row, col,
                   load_pair(traced_sums(net, pass, layer), outs, row, col));
  });
}

void start_backward_rows(gpu::Device& device, const Net& net, const Pass& pass) {
  each_pair(device, pass, net.outputs,
            [=] __device__(size_t row, unsigned col) { start_backward(net, pass, row, col); });
}

void finish_backward_rows(gpu::Device& device, const Net& net, const Pass& pass, unsigned layer) {
  each_pair(device, pass, net.width, [=] __device__(size_t row, unsigned col) {
    finish_backward(net, pass, layer, row, col,
                    load_pair(traced_inputs(net, pass, layer + 1), net.width + 1, row, col));
  });
}

}  // namespace sobbo::kernels::cuda

// The cuBLAS route: one product for each layer, through a trace in global memory.
#include "kernels/gpu/blas.hpp"
#include "kernels/gpu/network.hpp"

namespace sobbo::kernels::gpu {
namespace {

using cuda::Layout;
using cuda::Pass;

class LayeredNetwork final : public DeviceNetwork {
 public:
  LayeredNetwork(cuda::SmallKernels& on, const Shape& shape, Blas& blas)
      : DeviceNetwork(on, shape), blas_(blas), trace_(device), nodes_(device) {}

 protected:
  void run_forward(const Pass& pass, const cuda::PathSet& paths, float* integrals,
                   bool /*ranking*/) override {
    if (pass.trace != nullptr) {
      run_layers(pass);
    } else if (pass.rows > 0) {
      run_in_pieces(pass);
    }
    if (paths.items > 0) sum_paths(paths, integrals);
  }

  void run_backward(const Pass& pass, float* input_gradient) override {
    cuda::start_backward_rows(device, net, pass);
    const size_t rows = padded_rows(pass);
    for (unsigned layer = net.depth + 1; layer-- > 0;) {
      const size_t ins = fan_in(net, layer);
      const size_t outs = fan_out(net, layer);
      const size_t start = offset(net, Layout::weights, layer);
      float* const inputs = traced_inputs(net, pass, layer);
      const Factor above{traced_sums(net, pass, layer), outs};
      const Factor transposed{net.weights + start, outs, true};
      if (input_gradient == nullptr) {
        blas_.multiply(ins + 1, rows, outs, {inputs, ins + 1, true}, above, 1,
                       state.gradient + start, outs);
      }
      if (layer > 0) {
        blas_.multiply(rows, outs, ins, above, transposed, 0, inputs, ins + 1);
        cuda::finish_backward_rows(device, net, pass, layer - 1);
      } else if (input_gradient != nullptr) {
        blas_.multiply(pass.rows, outs, ins, above, transposed, 0, input_gradient, ins);
      }
    }
  }

 private:
  void run_layers(const Pass& pass) {
    cuda::start_forward_rows(device, net, pass);
    for (unsigned layer = 0; layer <= net.depth; ++layer) {
      const size_t ins = fan_in(net, layer);
      const size_t outs = fan_out(net, layer);
      blas_.multiply(padded_rows(pass), ins, outs, {traced_inputs(net, pass, layer), ins + 1},
                     {net.weights + offset(net, Layout::weights, layer), outs}, 0,
                     traced_sums(net, pass, layer), outs);
      cuda::finish_forward_rows(device, net, pass, layer);
    }
  }

  /// Rows that bring no trace borrow one.
  void run_in_pieces(const Pass& pass) {
    const size_t most = piece(pass.rows, total(net, Layout::trace_row));
    float* const trace = trace_.reserve(trace_size(most, 0));
    for (size_t first = 0; first < pass.rows; first += most) {
      run_layers({.rows = std::min(most, pass.rows - first),
                  .inputs = pass.inputs + first * net.inputs,
                  .outputs = pass.outputs + first * net.outputs,
                  .trace = trace});
    }
  }

  void sum_paths(const cuda::PathSet& paths, float* integrals) {
    const size_t each = size_t{paths.nodes} * net.inputs;
    const size_t most = piece(paths.items, 3 * each);
    float* const nodes = nodes_.reserve(3 * each * most);
    float* const strides = nodes + each * most;
    float* const field = strides + each * most;
    for (size_t first = 0; first < paths.items; first += most) {
      const size_t count = std::min(most, paths.items - first);
      cuda::write_nodes(device, paths, nullptr, first, count, nodes, strides);
      run_in_pieces({.rows = count * paths.nodes, .inputs = nodes, .outputs = field});
      small.dot({field, count, each}, {strides, count, each}, {integrals + first, count, 1});
    }
  }

  Blas& blas_;
  Scratch trace_;
  Scratch nodes_;
};

}  // namespace

std::unique_ptr<Network> make_layered_network(cuda::SmallKernels& small, const Shape& shape,
                                              Blas& blas) {
  return std::make_unique<LayeredNetwork>(small, shape, blas);
}

}  // namespace sobbo::kernels::gpu

#include <cblas.h>

#include <memory>

#include "bench/peers/forward.hpp"
#include "kernels/cpu/machine.hpp"

namespace sobbo::bench {

// Each thread takes chunks through all the layers on its own, so the activation is parallel too.
ForwardPass openblas_pass(const ForwardJob& job, size_t chunk, const kernels::cpu::Isa& isa) {
  openblas_set_num_threads(1);
  const kernels::Shape shape = job.shape;
  const size_t buffer = kernels::cpu::round_up(chunk * shape.width, isa.panel);
  const auto pool = std::make_shared<kernels::cpu::ThreadPool>(job.threads);
  return [=, &job, &isa, kept = pool, machine = std::make_shared<kernels::cpu::Machine>(isa, *pool),
          outputs = std::vector<float>(job.rows * shape.outputs)]() mutable {
    const auto body = [&](size_t first, size_t rows, float* scratch) {
      const float* in = &job.inputs[first * shape.inputs];
      for (size_t layer = 0; layer <= shape.depth; ++layer) {
        const size_t ins = fan_in(shape, layer);
        const size_t outs = fan_out(shape, layer);
        const float* weights = &job.weights[layer_offset(shape, layer)];
        float* out = layer == shape.depth ? &outputs[first * outs] : scratch + layer % 2 * buffer;
        for (size_t row = 0; row < rows; ++row)
          std::copy_n(weights + ins * outs, outs, out + row * outs);
        const auto k = static_cast<blasint>(ins);
        const auto n = static_cast<blasint>(outs);
        cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, static_cast<blasint>(rows), n, k, 1,
                    in, k, weights, n, 1, out, n);
        if (layer < shape.depth)
          isa.activate_in_place(shape.activation, out, buffer / isa.lanes, isa.lanes);
        in = out;
      }
    };
    machine->for_runs(job.rows, chunk, job.rows * parameter_count(shape), 2 * buffer, body);
    return std::span<const float>(outputs);
  };
}

std::string openblas_version() { return openblas_get_config(); }

}  // namespace sobbo::bench

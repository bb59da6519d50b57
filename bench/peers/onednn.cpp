#include <fmt/format.h>

#include <oneapi/dnnl/dnnl.hpp>

#include "bench/peers/forward.hpp"

// Declared here because clang-tidy comes without <omp.h>.
extern "C" void omp_set_num_threads(int threads);

namespace sobbo::bench {
namespace {

using dnnl::memory;
using Tag = memory::format_tag;
using Product = dnnl::inner_product_forward;

memory::desc matrix(size_t rows, size_t cols, Tag tag) {
  return {{static_cast<memory::dim>(rows), static_cast<memory::dim>(cols)},
          memory::data_type::f32,
          tag};
}

struct Layer {
  Product product;
  std::unordered_map<int, memory> arguments;
};

Layer make_layer(const dnnl::stream& stream, ForwardJob& job, size_t layer, size_t chunk,
                 const memory& input) {
  const dnnl::engine engine = stream.get_engine();
  const size_t ins = fan_in(job.shape, layer);
  const size_t outs = fan_out(job.shape, layer);
  float* const weights = job.weights.data() + layer_offset(job.shape, layer);
  const memory bias({{static_cast<memory::dim>(outs)}, memory::data_type::f32, Tag::a}, engine,
                    weights + ins * outs);
  const memory output(matrix(chunk, outs, Tag::ab), engine);

  const bool relu = job.shape.activation == kernels::Activation::relu;
  const auto function = relu ? dnnl::algorithm::eltwise_relu : dnnl::algorithm::eltwise_swish;
  const auto inference = dnnl::prop_kind::forward_inference;
  dnnl::post_ops activation;
  dnnl::primitive_attr attributes;
#if DNNL_VERSION_MAJOR >= 3
  if (layer < job.shape.depth) activation.append_eltwise(function, relu ? 0 : 1, 0);
  attributes.set_post_ops(activation);
  const Product::primitive_desc plan(engine, inference, input.get_desc(),
                                     matrix(outs, ins, Tag::any), bias.get_desc(),
                                     output.get_desc(), attributes);
#else
  if (layer < job.shape.depth) activation.append_eltwise(1, function, relu ? 0 : 1, 0);
  attributes.set_post_ops(activation);
  const Product::primitive_desc plan({inference, input.get_desc(), matrix(outs, ins, Tag::any),
                                      bias.get_desc(), output.get_desc()},
                                     attributes, engine);
#endif

  memory plain(matrix(outs, ins, Tag::ba), engine, weights);
  memory packed(plan.weights_desc(), engine);
  dnnl::reorder(plain, packed).execute(stream, plain, packed);
  return {Product(plan),
          {{DNNL_ARG_SRC, input},
           {DNNL_ARG_WEIGHTS, packed},
           {DNNL_ARG_BIAS, bias},
           {DNNL_ARG_DST, output}}};
}

}  // namespace

ForwardPass onednn_pass(ForwardJob& job, size_t chunk) {
  omp_set_num_threads(static_cast<int>(job.threads));
  const dnnl::engine engine(dnnl::engine::kind::cpu, 0);
  dnnl::stream stream(engine);
  const memory input(matrix(chunk, job.shape.inputs, Tag::ab), engine, job.inputs.data());
  std::vector<Layer> layers;
  for (size_t layer = 0; layer <= job.shape.depth; ++layer) {
    layers.push_back(make_layer(stream, job, layer, chunk,
                                layer == 0 ? input : layers.back().arguments.at(DNNL_ARG_DST)));
  }
  return [=, &job, outputs = std::vector<float>(job.rows * job.shape.outputs)]() mutable {
    for (size_t first = 0; first < job.rows; first += chunk) {
      input.set_data_handle(&job.inputs[first * job.shape.inputs]);
      layers.back().arguments.at(DNNL_ARG_DST).set_data_handle(&outputs[first * job.shape.outputs]);
      for (const Layer& layer : layers) layer.product.execute(stream, layer.arguments);
      stream.wait();
    }
    return std::span<const float>(outputs);
  };
}

std::string onednn_version() {
  const dnnl::version_t* version = dnnl::version();
  return fmt::format("oneDNN {}.{}.{}", version->major, version->minor, version->patch);
}

}  // namespace sobbo::bench

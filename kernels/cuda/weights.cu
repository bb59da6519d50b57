// The kernels that run over the weights: their gradient, Adam, and their padded copies.
#include <cmath>

#include "kernels/cuda/kernels.cuh"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/tensor_patch.cuh"

namespace sobbo::kernels::cuda {
namespace {

/// A block owns a square of this many weights a side, and takes the rows a slab at a time.
constexpr unsigned square_side = 64;
constexpr unsigned slab_rows = 32;
constexpr unsigned slab_floats = slab_rows * square_side;

__host__ __device__ constexpr unsigned squares_in(const Net& net, unsigned layer) {
  return runs_of(square_side, fan_in(net, layer) + 1) * runs_of(square_side, fan_out(net, layer));
}

/// Copies `rows` rows of a square's columns to `slab`, with zeros past the last column.
__device__ void load_slab(const float* matrix, unsigned cols, unsigned first_col, unsigned rows,
                          float* slab) {
  for (unsigned i = threadIdx.x; i < rows * square_side; i += blockDim.x) {
    const unsigned col = first_col + i % square_side;
    slab[i] = col < cols ? matrix[i / square_side * cols + col] : 0;
  }
}

/// Each thread sums 4 x 4 weights' terms over all rows in order, so there are no atomics.
__global__ void __launch_bounds__(plain_threads)
    weight_gradient_kernel(const __grid_constant__ Net net, const __grid_constant__ Pass pass,
                           float* gradient) {
  unsigned layer = 0;
  unsigned square = blockIdx.x;
  for (; square >= squares_in(net, layer); ++layer) square -= squares_in(net, layer);
  const unsigned ins = fan_in(net, layer) + 1;
  const unsigned outs = fan_out(net, layer);
  const unsigned first_in = square / runs_of(square_side, outs) * square_side;
  const unsigned first_out = square % runs_of(square_side, outs) * square_side;
  const unsigned own_in = threadIdx.x / 16 * 4;
  const unsigned own_out = threadIdx.x % 16 * 4;
  float* const inputs = shared_floats();
  float* const above = inputs + slab_floats;

  float sums[4][4] = {};
  for (size_t first = 0; first < pass.rows; first += slab_rows) {
    const unsigned rows =
        pass.rows - first < slab_rows ? static_cast<unsigned>(pass.rows - first) : slab_rows;
    load_slab(traced_inputs(net, pass, layer) + first * ins, ins, first_in, rows, inputs);
    load_slab(traced_sums(net, pass, layer) + first * outs, outs, first_out, rows, above);
    __syncthreads();
    for (unsigned row = 0; row < rows; ++row) {
      const float4 a = *reinterpret_cast<const float4*>(&inputs[row * square_side + own_in]);
      const float4 b = *reinterpret_cast<const float4*>(&above[row * square_side + own_out]);
      const float left[4] = {a.x, a.y, a.z, a.w};
      const float right[4] = {b.x, b.y, b.z, b.w};
#pragma unroll
      for (unsigned i = 0; i < 16; ++i) sums[i / 4][i % 4] += left[i / 4] * right[i % 4];
    }
    __syncthreads();
  }
  gradient += offset(net, Layout::weights, layer);
#pragma unroll
  for (unsigned i = 0; i < 16; ++i) {
    const unsigned in = first_in + own_in + i / 4;
    const unsigned out = first_out + own_out + i % 4;
    if (in < ins && out < outs) gradient[in * outs + out] += sums[i / 4][i % 4];
  }
}

/// Writes the master weight at `index` to its places in the copies.
__device__ void copy_weight(const Net& net, unsigned index, float weight) {
  if (net.forward == nullptr) return;
  unsigned layer = net.depth;
  while (index < offset(net, Layout::weights, layer)) --layer;
  const unsigned ins = fan_in(net, layer);
  const unsigned outs = fan_out(net, layer);
  const unsigned in = (index - offset(net, Layout::weights, layer)) / outs;
  const unsigned out = (index - offset(net, Layout::weights, layer)) % outs;
  if (in == ins) {
    net.biases[offset(net, Layout::biases, layer) + out] = weight;
    return;
  }
  const unsigned start = offset(net, Layout::forward, layer);
  net.forward[start + in * round_up(outs, warp_cols) + out] = weight;
  net.backward[offset(net, Layout::backward, layer) + out * round_up(ins, warp_cols) + in] = weight;
  if (net.halves != nullptr)
    net.halves[start + fragment_index(in, out, outs)] = __half_raw(__float2half_rn(weight)).x;
}

}  // namespace

void add_weight_gradient(gpu::Device& device, const Net& net, const Pass& pass, float* gradient) {
  size_t blocks = 0;
  for (unsigned layer = 0; layer <= net.depth; ++layer) blocks += squares_in(net, layer);
  launch(device, {blocks, plain_threads, sizeof(float) * 2 * slab_floats}, weight_gradient_kernel,
         net, pass, gradient);
}

void copy_weights(gpu::Device& device, const Net& net) {
  each(device, total(net, Layout::weights),
       [=] __device__(size_t i) { copy_weight(net, static_cast<unsigned>(i), net.weights[i]); });
}

void adam_step(gpu::Device& device, const Net& net, const AdamState& state, const Adam& adam,
               float* step) {
  // 1 - beta^t would lose most of its digits in float, so it comes from expm1 and beta's logarithm.
  const auto log1 = static_cast<float>(std::log(adam.beta1));
  const auto log2 = static_cast<float>(std::log(adam.beta2));
  const auto rest1 = static_cast<float>(1 - adam.beta1);
  const auto rest2 = static_cast<float>(1 - adam.beta2);
  const auto rate = static_cast<float>(adam.rate);
  const auto decay = static_cast<float>(adam.decay);
  const auto epsilon = static_cast<float>(adam.epsilon);
  const auto power = static_cast<float>(adam.average_power);
  // A launch of its own, since every block of the next reads the count.
  each(device, 1, [=] __device__(size_t) { *step += 1; });
  each(device, total(net, Layout::weights), [=] __device__(size_t i) {
    const float t = *step;
    const float gradient = state.gradient[i];
    const float mean = state.mean[i] + rest1 * (gradient - state.mean[i]);
    const float square = state.square[i] + rest2 * (gradient * gradient - state.square[i]);
    const float move = mean / -expm1f(t * log1) / (sqrtf(square / -expm1f(t * log2)) + epsilon);
    const float weight = net.weights[i] - rate * (move + decay * net.weights[i]);
    state.gradient[i] = 0;
    state.mean[i] = mean;
    state.square[i] = square;
    state.average[i] += (weight - state.average[i]) * ((power + 1) / (power + t));
    net.weights[i] = weight;
    copy_weight(net, static_cast<unsigned>(i), weight);
  });
}

}  // namespace sobbo::kernels::cuda

// Register-blocked matrix products. Every element is summed in index order, whatever block it
// falls in, so the way rows are cut into tiles never changes a bit of the result.
#pragma once

#include "kernels/cpu/simd/bundle.hpp"

namespace sobbo::kernels::cpu {

template <class V>
inline constexpr size_t panel_of = 2 * V::lanes;

/// Rows x Vectors sums that stay in registers.
template <class V, size_t Rows, size_t Vectors>
class Block {
 public:
  /// Row r starts as `source + r * step`.
  SOBBO_INLINE Block(const float* source, size_t step) {
    SOBBO_UNROLL
    for (size_t i = 0; i < Rows * Vectors; ++i) {
      sums_[i] = V::load(source + i / Vectors * step + i % Vectors * V::lanes);
    }
  }

  /// Row r gains `scalars[r * Step]` times the panel row at `vectors`.
  template <size_t Step>
  SOBBO_INLINE void add(const float* scalars, const float* vectors) {
    V loaded[Vectors];
    SOBBO_UNROLL
    for (size_t v = 0; v < Vectors; ++v) loaded[v] = V::load(vectors + v * V::lanes);
    SOBBO_UNROLL
    for (size_t r = 0; r < Rows; ++r) {
      const V scalar = V::splat(scalars[r * Step]);
      SOBBO_UNROLL
      for (size_t v = 0; v < Vectors; ++v) {
        sums_[r * Vectors + v] = fma(scalar, loaded[v], sums_[r * Vectors + v]);
      }
    }
  }

  SOBBO_INLINE void store(float* target) const {
    SOBBO_UNROLL
    for (size_t i = 0; i < Rows * Vectors; ++i) {
      sums_[i].store(target + i / Vectors * panel_of<V> + i % Vectors * V::lanes);
    }
  }

 private:
  V sums_[Rows * Vectors];
};

/// Covers `rows` rows with register blocks, calling `use.operator()<Rows, Vectors>(first_row)`.
/// The last two blocks share what is left evenly: a very short block would wait on its own sums.
template <class V, size_t Rows = V::block_rows, class Use>
SOBBO_INLINE void for_blocks(size_t first, size_t rows, size_t cols, Use use) {
  while (rows - first >= Rows) {
    const size_t left = rows - first;
    if (left > Rows && left + 1 < 2 * Rows) break;
    if (cols > V::lanes) {
      use.template operator()<Rows, 2>(first);
    } else {
      use.template operator()<Rows, 1>(first);
    }
    first += Rows;
  }
  if constexpr (Rows > 1) {
    if (first < rows) for_blocks<V, Rows - 1>(first, rows, cols, use);
  }
}

template <class V, size_t Rows, size_t Vectors>
void multiply_block(Panels in, size_t inner, const float* weights, const float* start, float* out) {
  constexpr size_t panel = panel_of<V>;
  Block<V, Rows, Vectors> block(start, 0);
  const float* scalars = in.data;
  for (; inner >= panel; inner -= panel, scalars += in.stride) {
    SOBBO_UNROLL_4
    for (size_t k = 0; k < panel; ++k, weights += panel)
      block.template add<panel>(scalars + k, weights);
  }
  for (size_t k = 0; k < inner; ++k, weights += panel)
    block.template add<panel>(scalars + k, weights);
  block.store(out);
}

/// One panel of weights serves all the rows before the next is touched, so it is fetched from the
/// outer caches once a tile. `finish` sees each panel of the output while it is still in L1.
template <class V, class Finish>
SOBBO_INLINE void multiply_panels(const Product& p, Finish finish) {
  constexpr size_t panel = panel_of<V>;
  alignas(64) static constexpr float zeros[panel] = {};
  for (size_t index = 0; index * panel < p.cols; ++index) {
    const size_t cols = p.cols - index * panel;
    const float* weights = p.weights.data + index * p.weights.stride;
    const float* start = p.bias ? weights + p.inner * panel : zeros;
    float* out = p.out.data + index * p.out.stride;
    for_blocks<V>(0, p.rows, cols, [&]<size_t Rows, size_t Vectors>(size_t row) {
      multiply_block<V, Rows, Vectors>({p.in.data + row * panel, p.in.stride}, p.inner, weights,
                                       start, out + row * panel);
    });
    finish(out, cols);
  }
}

template <class V>
void multiply(const Product& product) {
  multiply_panels<V>(product, [](float*, size_t) {});
}

template <class V>
void multiply_activate(const Product& product, Activation activation) {
  with_activation(activation, [&](auto function) {
    multiply_panels<V>(product, [&](float* out, size_t cols) {
      const size_t step = cols > V::lanes ? V::lanes : panel_of<V>;
      const float* end = out + product.rows * panel_of<V>;
      using Wide = Bundle<V, 4>;
      for (; step == V::lanes && static_cast<size_t>(end - out) >= Wide::lanes;
           out += Wide::lanes) {
        function.at(Wide::load(out)).value.store(out);
      }
      for (; out < end; out += step) function.at(V::load(out)).value.store(out);
    });
  });
}

template <class V, size_t Rows, size_t Vectors>
void gradient_block(const float* in, const float* delta, size_t rows, float* gradient) {
  constexpr size_t panel = panel_of<V>;
  Block<V, Rows, Vectors> block(gradient, panel);
  SOBBO_UNROLL_4
  for (size_t row = 0; row < rows; ++row)
    block.template add<1>(in + row * panel, delta + row * panel);
  block.store(gradient);
}

template <class V>
void weight_gradient(const Groups& groups, Panels in, size_t inner, const float* delta,
                     float* gradient) {
  constexpr size_t panel = panel_of<V>;
  const size_t group = 1 + groups.tangents;
  for (size_t first = 0; first < inner; first += panel) {
    const float* scalars = in.data + first / panel * in.stride;
    const size_t count = inner - first < panel ? inner - first : panel;
    for_blocks<V>(0, count, groups.cols, [&]<size_t Rows, size_t Vectors>(size_t i) {
      gradient_block<V, Rows, Vectors>(scalars + i, delta, groups.count * group,
                                       gradient + (first + i) * panel);
    });
  }
  for (size_t col = 0; col < groups.cols; col += V::lanes) {
    float* bias = gradient + inner * panel + col;
    V sum = V::load(bias);
    for (size_t g = 0; g < groups.count; ++g) sum = sum + V::load(delta + g * group * panel + col);
    sum.store(bias);
  }
}

}  // namespace sobbo::kernels::cpu

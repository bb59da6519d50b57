// The routines that treat each element alone.
#pragma once

#include "kernels/cpu/simd/block.hpp"

namespace sobbo::kernels::cpu {

template <class V>
SOBBO_INLINE float* column(Panels matrix, size_t col) {
  return matrix.data + col / panel_of<V> * matrix.stride + col % panel_of<V>;
}

// With f the activation, a value's slot in `sums` is left holding f'(z), and a tangent's slot
// f''(z) times that tangent. The backward pass then needs no activation of its own.
template <class V>
void activate(Activation activation, const Groups& groups, Panels bias, Panels sums, Panels out) {
  with_activation(activation, [=](auto function) {
    constexpr size_t panel = panel_of<V>;
    const size_t group = (1 + groups.tangents) * panel;
    for (size_t col = 0; col < groups.cols; col += V::lanes) {
      const float* offset = column<V>(bias, col);
      float* const first_sum = column<V>(sums, col);
      float* const first_result = column<V>(out, col);
      for_bundles<V>(groups.count, [=]<class B>(size_t g) {
        float* sum = first_sum + g * group;
        float* result = first_result + g * group;
        const Response<B> response = function.at(B::load(sum, group) + B::load(offset, 0));
        response.value.store(result, group);
        response.slope.store(sum, group);
        for (size_t t = panel; t < group; t += panel) {
          const B tangent = B::load(sum + t, group);
          (response.slope * tangent).store(result + t, group);
          (response.curvature * tangent).store(sum + t, group);
        }
      });
    }
  });
}

template <class V>
void activate_backward(const Groups& groups, Panels gradient, Panels sums) {
  constexpr size_t panel = panel_of<V>;
  const size_t group = (1 + groups.tangents) * panel;
  for (size_t col = 0; col < groups.cols; col += V::lanes) {
    const float* above = column<V>(gradient, col);
    float* sum = column<V>(sums, col);
    for (size_t g = groups.count; g > 0; --g, above += group, sum += group) {
      const V slope = V::load(sum);
      V total = slope * V::load(above);
      for (size_t t = panel; t < group; t += panel) {
        const V tangent = V::load(above + t);
        total = fma(V::load(sum + t), tangent, total);  // the second-order term
        (slope * tangent).store(sum + t);
      }
      total.store(sum);
    }
  }
}

// Half the angle lies within a quarter turn of 0, where Taylor series need no range reduction.
template <class V>
void box_muller(float* first, float* second, size_t count, float spread) {
  for (size_t i = 0; i < count; i += V::lanes) {
    const V radius = V::splat(spread) * sqrt(V::splat(-2) * log(V::load(first + i)));
    const V half = V::splat(std::numbers::pi_v<float>) * (V::load(second + i) - V::splat(0.5F));
    const V sine = half * polynomial(half * half, 1.0F, -1.0F / 6, 1.0F / 120, -1.0F / 5040,
                                     1.0F / 362880, -1.0F / 39916800.0F);
    const V cosine = polynomial(half * half, 1.0F, -1.0F / 2, 1.0F / 24, -1.0F / 720, 1.0F / 40320,
                                -1.0F / 3628800, 1.0F / 479001600.0F);
    (radius * (cosine - sine) * (cosine + sine)).store(first + i);
    (radius * (sine + sine) * cosine).store(second + i);
  }
}

}  // namespace sobbo::kernels::cpu

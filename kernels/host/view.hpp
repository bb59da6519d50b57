// Element access to a tensor that lives in host memory.
#pragma once

#include <span>

#include "kernels/types.hpp"

namespace sobbo::kernels {

template <class Real>
std::span<Real> elements(Tensor tensor) {
  return {static_cast<Real*>(tensor.data), size(tensor)};
}

template <class Real>
std::span<Real> row_of(Tensor tensor, size_t row) {
  return elements<Real>(tensor).subspan(row * tensor.cols, tensor.cols);
}

/// An element that holds a count or an index.
template <class Real>
size_t index_at(Tensor tensor, size_t element = 0) {
  return static_cast<size_t>(elements<Real>(tensor)[element]);
}

}  // namespace sobbo::kernels

// A tensor that owns its memory.
#pragma once

#include <vector>

#include "kernels/backend.hpp"

namespace sobbo::kernels {

class Array {
 public:
  Array(Backend& backend, size_t rows, size_t cols)
      : memory_(backend.allocate(rows * cols)), tensor_{memory_.get(), rows, cols} {}

  Array(Backend& backend, size_t rows, size_t cols, std::span<const double> values)
      : Array(backend, rows, cols) {
    backend.write(tensor_, values);
  }

  // NOLINTNEXTLINE(misc-explicit-constructor): a view, as a string converts to a string_view
  operator Tensor() const { return tensor_; }

 private:
  Memory memory_;
  Tensor tensor_;
};

inline Array scalar(Backend& backend, double value) { return {backend, 1, 1, {&value, 1}}; }

inline std::vector<double> read(Backend& backend, Tensor source) {
  std::vector<double> values(size(source));
  backend.read(source, values);
  return values;
}

inline std::vector<double> read(Network& network, Part part) {
  std::vector<double> values(parameter_count(network.shape()));
  network.read(part, values);
  return values;
}

}  // namespace sobbo::kernels

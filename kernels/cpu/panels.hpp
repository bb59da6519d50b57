// Memory for packed matrices, and copies between them and plain rows.
#pragma once

#include <algorithm>
#include <memory>
#include <new>
#include <span>

#include "kernels/cpu/isa.hpp"

namespace sobbo::kernels::cpu {

constexpr size_t divide_up(size_t count, size_t unit) { return (count + unit - 1) / unit; }
constexpr size_t round_up(size_t count, size_t unit) { return divide_up(count, unit) * unit; }

/// Numbers that start on a cache line.
template <class Number>
class Aligned {
 public:
  /// Keeps the memory if it is large enough. Otherwise replaces it with zeros.
  Number* reserve(size_t count) {
    if (count > capacity_) {
      data_.reset(static_cast<Number*>(::operator new(count * sizeof(Number), cache_line)));
      capacity_ = count;
      std::fill_n(data_.get(), count, Number{});
    }
    return data_.get();
  }

  [[nodiscard]] Number* data() const { return data_.get(); }

 private:
  static constexpr std::align_val_t cache_line{64};
  struct Free {
    void operator()(Number* memory) const { ::operator delete(memory, cache_line); }
  };
  std::unique_ptr<Number, Free> data_;
  size_t capacity_ = 0;
};

using Floats = Aligned<float>;

/// The panel layout of one instruction set.
class Packing {
 public:
  explicit Packing(const Isa& isa) : panel_(isa.panel) {}

  [[nodiscard]] size_t floats(size_t rows, size_t cols) const {
    return rows * round_up(cols, panel_);
  }

  /// Takes a rows x cols matrix off the front of `memory`.
  Panels take(float*& memory, size_t rows, size_t cols) const {
    const Panels matrix{memory, rows * panel_};
    memory += floats(rows, cols);
    return matrix;
  }

  [[nodiscard]] Panels from_row(Panels matrix, size_t row) const {
    return {matrix.data + row * panel_, matrix.stride};
  }

  /// Calls `visit(col, element)` for the first `cols` elements of a row.
  template <class Visit>
  void along(Panels matrix, size_t row, size_t cols, Visit visit) const {
    size_t start = row * panel_;
    for (size_t first = 0; first < cols; first += panel_, start += matrix.stride) {
      const size_t count = std::min(panel_, cols - first);
      for (size_t i = 0; i < count; ++i) visit(first + i, matrix.data[start + i]);
    }
  }

  void put(Panels matrix, size_t row, std::span<const float> values) const {
    along(matrix, row, values.size(), [values](size_t col, float& slot) { slot = values[col]; });
  }

  void get(Panels matrix, size_t row, std::span<float> values) const {
    along(matrix, row, values.size(), [values](size_t col, float slot) { values[col] = slot; });
  }

  /// The dot product of the same row of two matrices of the same height.
  [[nodiscard]] float dot(Panels a, Panels b, size_t row, size_t cols) const {
    float sum = 0;
    along(a, row, cols, [&](size_t, const float& slot) { sum += slot * b.data[&slot - a.data]; });
    return sum;
  }

  /// Zeroes the first `rows` rows, with their padding.
  void clear(Panels matrix, size_t rows, size_t cols) const {
    for (size_t index = 0; index * panel_ < cols; ++index) {
      std::fill_n(matrix.data + index * matrix.stride, rows * panel_, 0.0F);
    }
  }

  /// Copies the first `rows` rows, up to the end of the panel that holds `cols`.
  void copy(Panels source, Panels target, size_t rows, size_t cols) const {
    for (size_t index = 0; index * panel_ < cols; ++index) {
      std::copy_n(source.data + index * source.stride, rows * panel_,
                  target.data + index * target.stride);
    }
  }

  [[nodiscard]] float& at(Panels matrix, size_t row, size_t col) const {
    return matrix.data[col / panel_ * matrix.stride + row * panel_ + col % panel_];
  }

 private:
  size_t panel_;
};

}  // namespace sobbo::kernels::cpu

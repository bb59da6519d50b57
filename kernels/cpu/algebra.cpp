#include "kernels/cpu/algebra.hpp"

#include "kernels/cpu/denormals.hpp"

namespace sobbo::kernels::cpu {
namespace {

/// Columns of the right operand that are packed at once, which bounds the memory.
constexpr size_t block_cols = 2048;
/// Up to this many rows of a result, packing the right operand costs more than it saves.
constexpr size_t few_rows = 3;
/// Packing a number takes about as long as this many multiply-adds.
constexpr size_t packing_work = 16;

constexpr std::ptrdiff_t signed_of(size_t count) { return static_cast<std::ptrdiff_t>(count); }

/// Copies the lower triangle to the upper one, in squares that stay in L1.
void mirror(View matrix) {
  constexpr size_t side = 8;
  const View upper = matrix.transposed();
  for (size_t first = 0; first < matrix.rows; first += side) {
    for (size_t row = first + 1; row < matrix.rows; ++row) {
      for (size_t col = first; col < std::min(row, first + side); ++col)
        upper(row, col) = matrix(row, col);
    }
  }
}

void clear(View matrix) {
  for (size_t col = 0; col < matrix.cols; ++col) {
    if (matrix.row_step == 1) {
      std::fill_n(matrix.address(0, col), matrix.rows, 0.0);
    } else {
      for (size_t row = 0; row < matrix.rows; ++row) matrix(row, col) = 0;
    }
  }
}

}  // namespace

CpuAlgebra::Scratch CpuAlgebra::reserve(size_t shared, size_t own) {
  constexpr size_t line = 8;
  shared = round_up(shared, line);
  own = round_up(own, line);
  const std::optional<size_t> task = pool_.task_thread();
  double* const memory =
      memory_[task.value_or(pool_.threads())].reserve(shared + own * (task ? 1 : pool_.threads()));
  return {memory, memory + shared, task ? 0 : own};
}

void CpuAlgebra::add_product(View target, double scale, ConstView a, ConstView b, Entries entries) {
  multiply(target, scale, a, b.transposed(), entries);
}

void CpuAlgebra::multiply_vector(View target, double scale, ConstView matrix, ConstView vector) {
  if (matrix.row_step < 0) {
    matrix = matrix.reversed_rows();
    target = target.reversed_rows();
  }
  if (matrix.col_step < 0) {
    matrix = matrix.reversed_cols();
    vector = vector.reversed_cols();
  }
  [[maybe_unused]] const FlushDenormals flush;
  double* const x = reserve(matrix.cols + matrix.rows, 0).shared;
  double* const y = x + matrix.cols;
  for (size_t k = 0; k < matrix.cols; ++k) x[k] = vector(0, k);
  std::fill_n(y, matrix.rows, 0.0);
  isa_.multiply_vector(matrix, x, y);
  for (size_t row = 0; row < matrix.rows; ++row) target(row, 0) += scale * y[row];
}

void CpuAlgebra::multiply(View target, double scale, ConstView left, ConstView right,
                          Entries entries, bool upper_left) {
  if (target.empty() || left.cols == 0) return;
  const auto streams = [](ConstView matrix) {
    return std::abs(matrix.row_step) == 1 || std::abs(matrix.col_step) == 1;
  };
  if (target.cols == 1 && streams(left)) {
    multiply_vector(target, scale, left, right);
    return;
  }
  if (target.rows <= few_rows && streams(right)) {
    for (size_t row = 0; row < target.rows; ++row)
      multiply_vector(target.some_rows(row, 1).transposed(), scale, right, left.some_rows(row, 1));
    return;
  }
  if (target.row_step != 1 && target.col_step == 1 && entries == Entries::all && !upper_left) {
    multiply(target.transposed(), scale, right, left, entries);
    return;
  }

  const size_t each_depth = divide_up(left.cols, divide_up(left.cols, block_depth));
  const size_t each_cols = round_up(std::min(target.cols, block_cols), isa_.tile_cols);
  const Scratch scratch = reserve(each_cols * each_depth, block_rows * each_depth);
  for (size_t col = 0; col < target.cols; col += each_cols) {
    const size_t cols = std::min(each_cols, target.cols - col);
    const size_t top = entries == Entries::lower ? col : 0;
    for (size_t k = 0; k < left.cols; k += each_depth) {
      const size_t depth = std::min(each_depth, left.cols - k);
      const size_t piece = 32 * isa_.tile_cols;
      pool_.run(divide_up(cols, piece), packing_work * cols * depth, [&](size_t task, size_t) {
        const size_t first = task * piece;
        isa_.pack_right(right.block(col + first, k, std::min(piece, cols - first), depth), nullptr,
                        {scratch.shared + first * depth, depth});
      });
      const auto body = [&](size_t first, size_t count, double* own) {
        isa_.pack_left(left.block(top + first, k, count, depth), nullptr, {own, depth});
        isa_.multiply({.left = {own, depth},
                       .right = {scratch.shared, depth},
                       .target = target.block(top + first, col, count, cols),
                       .scale = scale,
                       .lower = entries == Entries::lower,
                       .diagonal = first,
                       .upper_left = upper_left,
                       .first_nonzero = signed_of(top + first) - signed_of(k)});
      };
      const size_t end = upper_left ? std::min(target.rows, k + depth) : target.rows;
      if (end > top) for_row_blocks(end - top, (end - top) * cols * depth, scratch, body);
    }
  }
}

void CpuAlgebra::solve(ConstView lower, View rows, bool upper) {
  if (rows.empty()) return;
  for (size_t first = 0; first < lower.rows; first += block_depth) {
    const size_t size = std::min(block_depth, lower.rows - first);
    const size_t depth = round_up(size, isa_.tile_cols);
    const View now = rows.block(0, first, upper ? first + size : rows.rows, size);
    const Scratch scratch = reserve(depth * depth, isa_.tile_rows * depth);
    isa_.pack_triangle(lower.block(first, first, size, size), {scratch.shared, depth});
    for_row_blocks(now.rows, now.rows * size * size / 2, scratch,
                   [&](size_t row, size_t count, double* own) {
                     isa_.solve({scratch.shared, depth}, now.some_rows(row, count),
                                upper ? signed_of(row) - signed_of(first) : -signed_of(count), own);
                   });
    const size_t rest = lower.rows - first - size;
    multiply(rows.block(0, first + size, now.rows, rest), -1, now,
             lower.block(first + size, first, rest, size), Entries::all);
  }
}

void CpuAlgebra::solve_lower(ConstView lower, View rows) { solve(lower, rows, false); }

// With its rows and columns in reverse order, an upper triangle is a lower one.
void CpuAlgebra::solve_upper(ConstView lower, View rows) {
  solve(lower.transposed().reversed_rows().reversed_cols(), rows.reversed_cols(), false);
}

bool CpuAlgebra::cholesky(View matrix) {
  [[maybe_unused]] const FlushDenormals flush;
  for (size_t first = 0; first < matrix.rows; first += block_depth) {
    const size_t size = std::min(block_depth, matrix.rows - first);
    const size_t depth = round_up(size, isa_.tile_cols);
    const View corner = matrix.block(first, first, size, size);
    const Scratch scratch = reserve(round_up(size, isa_.tile_rows) * depth, isa_.tile_cols * depth);
    if (!isa_.cholesky(corner, {scratch.shared, depth}, scratch.own)) return false;
    const size_t next = first + size;
    const size_t rest = matrix.rows - next;
    const View below = matrix.block(next, first, rest, size);
    solve(corner, below, false);
    multiply(matrix.block(next, next, rest, rest), -1, below, below, Entries::lower);
  }
  return true;
}

// The inverse is U U', where U is the upper triangle L'^-1.
void CpuAlgebra::invert(View lower, View work) {
  clear(work);
  for (size_t i = 0; i < work.rows; ++i) work(i, i) = 1;
  solve(lower, work, true);
  clear(lower);
  multiply(lower, 1, work, work, Entries::lower, true);
  mirror(lower);
}

}  // namespace sobbo::kernels::cpu

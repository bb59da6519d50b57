// The tuned dense algebra: it cuts matrices into blocks that fit the caches, and shares those out.
#pragma once

#include "kernels/cpu/machine.hpp"

namespace sobbo::kernels::cpu {

/// Its block sizes are constants, so that no result depends on a machine's caches.
class CpuAlgebra final : public Algebra {
 public:
  /// Both arguments must outlive this object.
  CpuAlgebra(const Isa& isa, ThreadPool& pool)
      : isa_(isa.dense), pool_(pool), memory_(pool.threads() + 1) {}

  void add_product(View target, double scale, ConstView a, ConstView b, Entries entries) override;
  bool cholesky(View matrix) override;
  void solve_lower(ConstView lower, View rows) override;
  void solve_upper(ConstView lower, View rows) override;
  void invert(View lower, View work) override;

  // covariance.cpp
  void covariance(std::span<const CovarianceTerm> terms, View target, Entries entries) override;
  void covariance_gradient(const CovarianceTerm& term, ConstView factors, View values,
                           View gradients) override;

 private:
  /// A strip of the right operand then fits in L1, and a block of the left one in L2.
  static constexpr size_t block_depth = 256;
  static constexpr size_t block_rows = 96;

  /// One call's memory: some that all its tasks read, and some for each thread.
  struct Scratch {
    double* shared;
    double* own;
    size_t own_step;  ///< from one thread to the next
  };

  Scratch reserve(size_t shared, size_t own);

  /// Calls `body(first, count, own scratch)` for blocks of at most `block_rows` that cover `rows`.
  template <class Body>
  void for_row_blocks(size_t rows, size_t work, const Scratch& scratch, const Body& body) {
    const size_t tasks = round_up(divide_up(rows, block_rows), pool_.threads_for(work));
    const size_t each = round_up(divide_up(rows, tasks), isa_.tile_rows);
    pool_.run(divide_up(rows, each), work, [&](size_t task, size_t thread) {
      body(task * each, std::min(each, rows - task * each),
           scratch.own + thread * scratch.own_step);
    });
  }

  /// target += scale * left * right'. With `upper_left`, row i of `left` starts with i zeros.
  void multiply(View target, double scale, ConstView left, ConstView right, Entries entries,
                bool upper_left = false);
  void multiply_vector(View target, double scale, ConstView matrix, ConstView vector);
  /// `covariance_gradient` for left points too few to fill a tile.
  void gradient_by_point(const CovarianceTerm& term, ConstView factors, View values,
                         View gradients);
  /// With `upper`, row i of `rows` starts with i zeros.
  void solve(ConstView lower, View rows, bool upper);

  const DenseIsa& isa_;
  ThreadPool& pool_;
  std::vector<Aligned<double>> memory_;  ///< for the tasks of each thread, and then for the caller
};

}  // namespace sobbo::kernels::cpu

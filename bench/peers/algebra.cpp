// sobbo-bench-algebra: the double-precision product and Cholesky factor beside OpenBLAS.
#include <cblas.h>
#include <f77blas.h>
#include <fmt/format.h>

#include <cmath>
#include <iostream>

#include "bench/timing.hpp"
#include "kernels/cpu/cpu.hpp"
#include "kernels/random.hpp"
#include "system/system.hpp"

namespace sobbo::bench {
namespace {

using kernels::column_major;
using List = std::vector<double>;

constexpr int repetitions = 9;
constexpr int turns = 3;

struct Side {
  std::function<void()> run;
  const List& result;
};

/// Each side's threads spin for a while after its work, so the sides take long turns.
void compare(std::string_view name, size_t size, size_t threads, double flops, const Side& ours,
             const Side& theirs) {
  std::array<List, 2> seconds;
  for (int turn = 0; turn < turns; ++turn) {
    seconds[0].push_back(median_seconds({{ours.run}}, repetitions)[0]);
    seconds[1].push_back(median_seconds({{theirs.run}}, repetitions)[0]);
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
  }
  for (List& own : seconds) std::ranges::sort(own);
  for (size_t col = 0; col < size; ++col) {
    for (size_t i = col * size + col; i < (col + 1) * size; ++i) {
      if (!(std::abs(ours.result[i] - theirs.result[i]) < 1e-9))
        throw std::runtime_error("OpenBLAS's result differs from sobbo's");
    }
  }
  fmt::print("{:<10}{:>6}{:>9}{:>10.1f}{:>10.1f}{:>8.0f}%\n", name, size, threads,
             flops / seconds[0][turns / 2] / 1e9, flops / seconds[1][turns / 2] / 1e9,
             100 * seconds[1][turns / 2] / seconds[0][turns / 2]);
}

void compare_at(size_t size, size_t threads) {
  const auto backend = kernels::make_cpu_backend(*kernels::supported_isas().front(), threads);
  kernels::Algebra& algebra = *backend->algebra();
  openblas_set_num_threads(static_cast<int>(threads));
  kernels::Random random(0);
  List matrix(size * size);
  for (double& value : matrix) value = random.between(-1, 1);
  for (size_t i = 0; i < size; ++i) matrix[i * size + i] += static_cast<double>(size);
  List ours(matrix.size());
  List theirs(matrix.size());
  const kernels::ConstView given = column_major(matrix.data(), size, size);
  const kernels::View target = column_major(ours.data(), size, size);
  auto n = static_cast<blasint>(size);
  const double cube = std::pow(static_cast<double>(size), 3);
  const double scale = 1 / static_cast<double>(size);

  const auto our_product = [&] {
    std::ranges::fill(ours, 0);
    algebra.add_product(target, scale, given, given, kernels::Entries::all);
  };
  const auto their_product = [&] {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, scale, matrix.data(), n,
                matrix.data(), n, 0, theirs.data(), n);
  };
  compare("product", size, threads, 2 * cube, {our_product, ours}, {their_product, theirs});

  const auto our_factor = [&] {
    ours = matrix;
    if (!algebra.cholesky(target)) throw std::runtime_error("the matrix has no Cholesky factor");
  };
  const auto their_factor = [&] {
    theirs = matrix;
    char lower = 'L';
    blasint failure = 0;
    dpotrf_(&lower, &n, theirs.data(), &n, &failure);
  };
  compare("Cholesky", size, threads, cube / 3, {our_factor, ours}, {their_factor, theirs});
}

}  // namespace
}  // namespace sobbo::bench

int main() {
  try {
    fmt::print("{}\nsobbo on {}, GFLOP/s\n\n{:>16}{:>9}{:>10}{:>10}{:>9}\n", openblas_get_config(),
               sobbo::kernels::supported_isas().front()->name, "size", "threads", "sobbo",
               "OpenBLAS", "ratio");
    for (const std::size_t threads : {std::size_t{1}, sobbo::system::usable_cores()}) {
      for (const std::size_t size : {256U, 2048U}) sobbo::bench::compare_at(size, threads);
    }
  } catch (const std::exception& error) {
    std::cerr << "sobbo-bench-algebra: " << error.what() << '\n';
    return 1;
  }
}

#include "engine/gp/condition.hpp"

#include "engine/gp/evidence.hpp"

namespace sobbo::engine::gp {
namespace {

constexpr size_t candidates = 2048;
constexpr size_t most_anchors = 512;
/// Runs in one product, and products between two reports of progress.
constexpr size_t piece = 512;
constexpr size_t pieces_at_once = 16;

/// Anchors are added until the rest of the prior is small beside what the runs could resolve.
Matrix choose_anchors(const Basis& basis, const Dataset& data,
                      std::span<const std::vector<Run>> parts, const Kernel& kernel, size_t runs) {
  std::vector<Run> some;
  for (const std::vector<Run>& part : parts) {
    const auto share =
        std::span(part).first(std::min(part.size(), part.size() * candidates / runs));
    some.insert(some.end(), share.begin(), share.end());
  }
  const Matrix inputs = inputs_of(data, some);
  const Sites sites = make_sites(basis, Side::both, inputs);
  const Dense prior = covariance(kernel, sites, sites);
  const double enough = std::max(std::exp(kernel.noise) / static_cast<double>(runs),
                                 1e-8 * prior.diagonal().maxCoeff());
  return inputs.pick(pivots(prior, most_anchors, enough));
}

/// The sum over runs of v v' / noise, where v is a run's whitened covariances with the anchors and
/// then its outcome. What the anchors miss of a run counts as its noise.
Dense summarise(const Kernel& kernel, const Sites& anchors, const Dense& factor,
                const Block& block) {
  const Dense white = solve_lower(factor, covariance(kernel, anchors, block.sites));
  const Vector kept = white.colwise().squaredNorm();
  const Vector noise = noise_of_means(kernel, block.sites, block.repeats) +
                       (variance(kernel, block.sites) - kept).cwiseMax(0);
  Dense both(white.rows() + 1, white.cols());
  both.topRows(white.rows()) = white;
  both.row(white.rows()) = block.means;
  return gram(both * noise.cwiseSqrt().cwiseInverse().asDiagonal());
}

Process from_summary(Process process, const Dense& factor, const Dense& summary) {
  const Index size = factor.rows();
  const Dense lower = cholesky(summary.topLeftCorner(size, size) + Dense::Identity(size, size));
  process.members[0].weights =
      to_list(solve_upper(factor, solve(lower, summary.col(size).head(size))));
  for (Index col = 0; col < size; ++col) {
    for (Index row = col; row < size; ++row) process.precision.push_back(lower(row, col));
  }
  return process;
}

}  // namespace

Process condition_exactly(const Runtime& runtime, const Basis& basis, const Dataset& data,
                          std::span<const Run> runs, std::span<const Kernel> kernels) {
  const Block block = make_block(basis, data, runs);
  Process process{basis, inputs_of(data, runs), to_list(block.repeats), {}, {}};
  process.members.resize(kernels.size());
  runtime.in_parallel(kernels.size(), [&](size_t k) {
    const Dense lower = factorise(kernels[k], block.sites, block.repeats);
    process.members[k] = {kernels[k], to_list(solve(lower, block.means))};
  });
  return process;
}

std::vector<Process> condition_sparsely(const Runtime& runtime, const Basis& basis,
                                        const Dataset& data,
                                        std::span<const std::vector<Run>> parts,
                                        const Kernel& kernel) {
  size_t total = 0;
  for (const std::vector<Run>& part : parts) total += part.size();
  const Process blank{
      basis, choose_anchors(basis, data, parts, kernel, total), {}, {}, {{kernel, {}}}};
  const Sites anchors = make_sites(basis, Side::both, blank.anchors);
  const Dense factor = cholesky(covariance(kernel, anchors, anchors));

  Dense all = Dense::Zero(factor.rows() + 1, factor.rows() + 1);
  std::vector<Dense> summaries(parts.size(), all);
  size_t done = 0;
  for (size_t part = 0; part < parts.size(); ++part) {
    for (std::span<const Run> left = parts[part]; !left.empty();) {
      const auto now = left.first(std::min(left.size(), piece * pieces_at_once));
      std::vector<Dense> sums((now.size() + piece - 1) / piece);
      runtime.in_parallel(sums.size(), [&](size_t k) {
        const auto runs = now.subspan(k * piece, std::min(piece, now.size() - k * piece));
        sums[k] = summarise(kernel, anchors, factor, make_block(basis, data, runs));
      });
      for (const Dense& sum : sums) summaries[part] += sum;
      left = left.subspan(now.size());
      runtime.report("Fitting the Gaussian process to all rows", done += now.size(), total);
    }
    all += summaries[part];
  }
  std::vector<Process> result = {from_summary(blank, factor, all)};
  for (size_t part = 0; part + 1 < parts.size(); ++part)
    result.push_back(from_summary(blank, factor, all - summaries[part]));
  return result;
}

}  // namespace sobbo::engine::gp

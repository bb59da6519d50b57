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
Matrix choose_anchors(Algebra& algebra, const Basis& basis, const Dataset& data,
                      std::span<const std::vector<Run>> parts, const Kernel& kernel, size_t runs) {
  std::vector<Run> some;
  for (const std::vector<Run>& part : parts) {
    const auto share =
        std::span(part).first(std::min(part.size(), part.size() * candidates / runs));
    some.insert(some.end(), share.begin(), share.end());
  }
  const Matrix inputs = inputs_of(data, some);
  const Sites sites = make_sites(basis, Side::both, view(inputs));
  const Covariance prior(kernel, sites);
  const double enough = std::max(std::exp(kernel.noise) / static_cast<double>(runs),
                                 1e-8 * prior.variances(algebra, sites).maxCoeff());
  return inputs.pick(pivots(algebra, prior.between(algebra, sites, sites), most_anchors, enough));
}

/// The lower triangle of the sum over runs of v v' / noise, where v is a run's whitened covariances
/// with the anchors and then its outcome. What the anchors miss of a run counts as its noise.
Dense summarise(Algebra& algebra, const Kernel& kernel, const Sites& anchors, const Dense& factor,
                const Block& block) {
  const Covariance prior(kernel, anchors);
  const Index size = factor.rows();
  Dense both(block.means.size(), size + 1);
  const View white = view(both).some_cols(0, count(anchors));
  prior.fill(algebra, block.sites, anchors, white, Entries::all);
  algebra.solve_lower(view(factor), white);
  both.col(size).setZero();
  const Vector missed = prior.variances(algebra, block.sites) - row_products(both, both);
  const Vector noise =
      noise_of_means(algebra, kernel, block.sites, block.repeats) + missed.cwiseMax(0);
  both.col(size) = block.means;
  both = scaled_rows(std::move(both), noise.cwiseSqrt().cwiseInverse());
  Dense sum = Dense::Zero(size + 1, size + 1);
  algebra.add_product(view(sum), 1, view(both).transposed(), view(both), Entries::lower);
  return sum;
}

Process from_summary(Algebra& algebra, Process process, const Dense& factor, const Dense& summary) {
  const Index size = factor.rows();
  Dense lower = summary.topLeftCorner(size, size);
  lower.diagonal().array() += 1;
  cholesky(algebra, view(lower));
  Vector weights = solve(algebra, view(lower), summary.row(size).head(size));
  algebra.solve_upper(view(factor), view(weights).transposed());
  process.members[0].weights = to_list(weights);
  for (Index col = 0; col < size; ++col) {
    for (Index row = col; row < size; ++row) process.precision.push_back(lower(row, col));
  }
  return process;
}

}  // namespace

Process anchored_at(const Basis& basis, const Dataset& data, std::span<const Run> runs) {
  Process process{basis, inputs_of(data, runs), {}, {}, {}};
  for (const Run& run : runs) process.repeats.push_back(run.repeats);
  return process;
}

Process condition_exactly(const Runtime& runtime, const Basis& basis, const Dataset& data,
                          std::span<const Run> runs, std::span<const Kernel> kernels) {
  const Block block = make_block(basis, data, runs);
  Process process = anchored_at(basis, data, runs);
  process.members.resize(kernels.size());
  runtime.in_parallel(kernels.size(), [&](size_t k) {
    const Dense lower = factorise(runtime.algebra(), kernels[k], block.sites, block.repeats);
    process.members[k] = {kernels[k], to_list(solve(runtime.algebra(), view(lower), block.means))};
  });
  return process;
}

std::vector<Process> condition_sparsely(const Runtime& runtime, const Basis& basis,
                                        const Dataset& data,
                                        std::span<const std::vector<Run>> parts,
                                        const Kernel& kernel) {
  size_t total = 0;
  for (const std::vector<Run>& part : parts) total += part.size();
  Algebra& algebra = runtime.algebra();
  const Process blank{
      basis, choose_anchors(algebra, basis, data, parts, kernel, total), {}, {}, {{kernel, {}}}};
  const Sites anchors = make_sites(basis, Side::both, view(blank.anchors));
  Dense factor = Covariance(kernel, anchors).between(algebra, anchors, anchors);
  cholesky(algebra, view(factor));

  Dense all = Dense::Zero(factor.rows() + 1, factor.rows() + 1);
  std::vector<Dense> summaries(parts.size(), all);
  size_t done = 0;
  for (size_t part = 0; part < parts.size(); ++part) {
    for (std::span<const Run> left = parts[part]; !left.empty();) {
      const auto now = left.first(std::min(left.size(), piece * pieces_at_once));
      std::vector<Dense> sums((now.size() + piece - 1) / piece);
      runtime.in_parallel(sums.size(), [&](size_t k) {
        const auto runs = now.subspan(k * piece, std::min(piece, now.size() - k * piece));
        sums[k] = summarise(algebra, kernel, anchors, factor, make_block(basis, data, runs));
      });
      for (const Dense& sum : sums) summaries[part] += sum;
      left = left.subspan(now.size());
      runtime.report("Fitting the Gaussian process to all rows", done += now.size(), total);
    }
    all += summaries[part];
  }
  std::vector<Process> result = {from_summary(algebra, blank, factor, all)};
  for (size_t part = 0; part + 1 < parts.size(); ++part)
    result.push_back(from_summary(algebra, blank, factor, all - summaries[part]));
  return result;
}

}  // namespace sobbo::engine::gp

#include "engine/surrogates/gp/condition.hpp"

#include "engine/surrogates/gp/policy.hpp"
#include "engine/surrogates/gp/shared_errors.hpp"

namespace sobbo::engine::gp {
namespace {

constexpr size_t candidates = 2048;
/// Runs in one product, and products between two reports of progress.
constexpr size_t longest_piece = 512;
constexpr size_t pieces_at_once = 16;

/// At most `candidates` that stand for all.
std::vector<Replicates> some_runs(const Dataset& data,
                                  std::span<const std::vector<Replicates>> parts, size_t runs) {
  if (is_dependent(data.occasions)) return pick(parts[0], sample(parts[0].size(), candidates));
  std::vector<Replicates> some;
  for (const std::vector<Replicates>& part : parts)
    append(some, std::span(part).first(std::min(part.size(), part.size() * candidates / runs)));
  return some;
}

/// Points are added until the rest of the prior is small beside what the runs could resolve.
Matrix choose_inducing(Algebra& algebra, const Basis& basis, const Dataset& data,
                       std::span<const Replicates> some, Hyperparameters theta, size_t runs) {
  const Matrix inputs = inputs_of(data, some);
  const Sites sites = make_sites(basis, Side::both, view(inputs));
  // No choice of points could resolve the own effects of so many designs.
  if (group_rows(inputs, 0, basis.design_inputs).size.size() > process_policy.most_inducing)
    theta.own_effect = 0;
  const Covariance prior(theta, sites);
  const double enough = std::max(std::exp(theta.noise) / static_cast<double>(runs),
                                 1e-8 * prior.variances(algebra, sites).maxCoeff());
  return inputs.pick(pivoted_cholesky(algebra, prior.between(algebra, sites, sites),
                                      process_policy.most_inducing, enough)
                         .pivots);
}

/// For each run, its whitened covariances with the inducing points and then its outcome. What they
/// leave of its variance counts as noise.
struct Projected {
  Dense rows;
  Vector noise;
};

Projected project(Algebra& algebra, const Hyperparameters& theta, const Sites& inducing,
                  const Dense& factor, const Block& block) {
  const Covariance prior(theta, inducing);
  const Index size = factor.rows();
  Dense both(block.means.size(), size + 1);
  const View white = view(both).some_cols(0, count(inducing));
  prior.fill(algebra, block.sites, inducing, white, Entries::all);
  algebra.solve_lower(view(factor), white);
  both.col(size).setZero();
  const Vector missed = prior.variances(algebra, block.sites) - row_products(both, both);
  both.col(size) = block.means;
  return {std::move(both), noise_of_means(algebra, theta, block) + missed.cwiseMax(0)};
}

/// The lower triangle of V' N^-1 V, where V are those rows and N is the covariance of their errors.
/// It comes as the shares of some equal stretches of the runs.
std::vector<Dense> summarise(const Runtime& runtime, const Dataset& data,
                             std::span<const Replicates> left, size_t stretches,
                             const Process& blank, const Sites& inducing, const Dense& factor,
                             const std::function<void(size_t)>& report) {
  Algebra& algebra = runtime.algebra();
  const Hyperparameters& theta = blank.samples[0].theta;
  const bool dependent = is_dependent(data.occasions);
  const Index size = factor.rows() + 1;
  const size_t count = left.size();
  const size_t piece = std::min(longest_piece, (count + stretches - 1) / stretches);
  std::vector<Dense> totals(stretches, Dense::Zero(size, size));
  Whitener whitener(theta.shared, occasions_of(data, left), size);
  while (!left.empty()) {
    const auto now = left.first(std::min(left.size(), piece * pieces_at_once));
    std::vector<Projected> pieces((now.size() + piece - 1) / piece);
    const auto add_up = [&](size_t k) {
      Dense sum = Dense::Zero(size, size);
      Dense& rows = pieces[k].rows;
      algebra.add_product(view(sum), 1, view(rows).transposed(), view(rows), Entries::lower);
      rows = std::move(sum);
    };
    runtime.in_parallel(pieces.size(), [&](size_t k) {
      const auto runs = now.subspan(k * piece, std::min(piece, now.size() - k * piece));
      Projected& own = pieces[k] =
          project(algebra, theta, inducing, factor, make_block(blank.basis, data, runs));
      if (dependent) return;
      own.rows = scaled_rows(std::move(own.rows), own.noise.cwiseSqrt().cwiseInverse());
      add_up(k);
    });
    if (dependent) {
      for (Projected& own : pieces) whitener.whiten(own.rows, own.noise);
      runtime.in_parallel(pieces.size(), add_up);
    }
    for (size_t k = 0; k < pieces.size(); ++k)
      totals[(count - left.size() + k * piece) * stretches / count] += pieces[k].rows;
    left = left.subspan(now.size());
    report(now.size());
  }
  return totals;
}

Dense total_of(std::span<const Dense> summaries) {
  Dense total = summaries[0];
  for (const Dense& summary : summaries.subspan(1)) total += summary;
  return total;
}

/// The projection of the runs' mean onto the inducing points.
Numbers past_weights(Algebra& algebra, const Covariance& prior, const Sites& inducing,
                     const Dense& factor, const Block& runs) {
  const Dense shared = prior.between(algebra, inducing, runs.sites);
  const Vector shares = runs.repeats / runs.repeats.sum();
  return to_list(solve(algebra, view(factor), times(algebra, view(shared), as_span(shares))));
}

Process from_summary(Algebra& algebra, Process process, const Dense& factor, const Dense& summary) {
  const Index size = factor.rows();
  Dense lower = summary.topLeftCorner(size, size);
  lower.diagonal().array() += 1;
  cholesky(algebra, view(lower));
  Vector weights = solve(algebra, view(lower), summary.row(size).head(size));
  algebra.solve_upper(view(factor), view(weights).transposed());
  process.samples[0].weights = to_list(weights);
  for (Index col = 0; col < size; ++col) {
    for (Index row = col; row < size; ++row) process.precision.push_back(lower(row, col));
  }
  return process;
}

/// The delete-a-block jackknife (Kunsch, 1989), as `Process::jackknife` holds it.
Matrix jackknife(const Runtime& runtime, const Process& blank, const Dense& factor,
                 std::span<const Dense> stretches) {
  const Dense all = total_of(stretches);
  std::vector<Numbers> weights(stretches.size());
  runtime.in_parallel(weights.size(), [&](size_t k) {
    weights[k] =
        from_summary(runtime.algebra(), blank, factor, all - stretches[k]).samples[0].weights;
  });
  const auto count = static_cast<double>(weights.size());
  const double scale = std::sqrt(1 - 1 / count);
  Matrix result(weights.size(), weights[0].size());
  for (size_t k = 0; k < weights.size(); ++k) {
    add_scaled(result.row(k), scale, weights[k]);
    for (const Numbers& other : weights) add_scaled(result.row(k), -scale / count, other);
  }
  return result;
}

}  // namespace

Process exact_process(const Basis& basis, const Dataset& data, std::span<const Replicates> runs) {
  Process process{basis, inputs_of(data, runs), {}, {}, {}};
  process.occasions = occasions_of(data, runs);
  for (const Replicates& run : runs) {
    process.repeats.push_back(run.repeats);
    if (!data.known_variances.empty()) process.known_variances.push_back(run.known_variance);
  }
  return process;
}

Process condition_exactly(const Runtime& runtime, const Basis& basis, const Dataset& data,
                          std::span<const Replicates> runs,
                          std::span<const Hyperparameters> thetas) {
  const Block block = make_block(basis, data, runs);
  Process process = exact_process(basis, data, runs);
  process.samples.resize(thetas.size());
  runtime.in_parallel(thetas.size(), [&](size_t k) {
    const Dense lower = factorise(runtime.algebra(), thetas[k], block);
    process.samples[k] = {thetas[k], to_list(solve(runtime.algebra(), view(lower), block.means))};
  });
  return process;
}

std::vector<Process> condition_sparsely(const Runtime& runtime, const Basis& basis,
                                        const Dataset& data,
                                        std::span<const std::vector<Replicates>> parts,
                                        const Hyperparameters& theta) {
  size_t total = 0;
  for (const std::vector<Replicates>& part : parts) total += part.size();
  Algebra& algebra = runtime.algebra();
  const std::vector<Replicates> some = some_runs(data, parts, total);
  Process blank{
      basis, choose_inducing(algebra, basis, data, some, theta, total), {}, {}, {{theta, {}}}};
  const Sites inducing = make_sites(basis, Side::both, view(blank.inducing));
  const Covariance prior(theta, inducing);
  Dense factor = prior.between(algebra, inducing, inducing);
  cholesky(algebra, view(factor));
  blank.past_weights =
      past_weights(algebra, prior, inducing, factor, make_block(basis, data, some));

  size_t done = 0;
  const auto report = [&](size_t runs) {
    runtime.report("Fitting the Gaussian process to all rows", done += runs, total);
  };
  std::vector<Dense> summaries;
  Matrix replicates;
  for (const std::vector<Replicates>& part : parts) {
    const bool whole = is_dependent(data.occasions) && summaries.empty();
    const std::vector<Dense> stretches =
        summarise(runtime, data, part, whole ? process_policy.jackknife_blocks : 1, blank, inducing,
                  factor, report);
    if (whole) replicates = jackknife(runtime, blank, factor, stretches);
    summaries.push_back(total_of(stretches));
  }
  if (!is_dependent(data.occasions)) {
    Dense all = total_of(summaries);
    summaries.pop_back();
    for (Dense& summary : summaries) summary = all - summary;
    summaries.insert(summaries.begin(), std::move(all));
  }
  std::vector<Process> result;
  result.reserve(summaries.size());
  for (const Dense& summary : summaries)
    result.push_back(from_summary(algebra, blank, factor, summary));
  result[0].jackknife = std::move(replicates);
  return result;
}

}  // namespace sobbo::engine::gp

#include "engine/methods/ensemble.hpp"

#include <algorithm>
#include <numeric>

namespace sobbo::engine {

double network_share(const Ensemble& ensemble) {
  const double sum = std::accumulate(ensemble.weights.begin(), ensemble.weights.end(), 0.0);
  return sum > 1 - 1e-9 ? 1 : sum;
}

Blend::Blend(const Runtime& runtime, const Ensemble& ensemble, const Contexts& past)
    : runtime_(runtime), ensemble_(ensemble), past_(past) {
  const double share = network_share(ensemble);
  const double trust = has_process(ensemble) ? ensemble.trust : 1;
  for (size_t k = 0; k < ensemble.networks.size(); ++k) {
    networks_.push_back(make_surrogate(runtime.backend(), ensemble.networks[k], &past));
    parts_.push_back(
        {networks_[k].get(), ensemble.weights[k], trust * ensemble.weights[k] / share});
  }
  if (!has_process(ensemble)) return;
  posterior_ = make_posterior(runtime, ensemble.process);
  parts_.push_back({posterior_.get(), 1 - share, 1 - trust});
}

size_t Blend::contexts_run(const Contexts& contexts) const {
  size_t most = 0;
  for (const FittedNetwork& network : ensemble_.networks) {
    const Contexts& own = stands_in(network, contexts, past_) ? network.stand_ins : contexts;
    most = std::max(most, own.weights.size());
  }
  return most;
}

std::vector<std::vector<double>> Blend::answers(const Ask& ask, bool weighted) {
  std::vector<std::vector<double>> all(parts_.size());
  runtime_.on_backend(networks_.size(), [&](size_t k) { all[k] = ask(*networks_[k]); });
  if (posterior_ && (!weighted || parts_.back().weight != 0)) all.back() = ask(*posterior_);
  return all;
}

std::vector<double> Blend::sum(const Ask& ask) {
  const std::vector<std::vector<double>> all = answers(ask, true);
  std::vector<double> total(all[0].size());
  for (size_t k = 0; k < all.size(); ++k) {
    for (size_t i = 0; i < all[k].size(); ++i) total[i] += parts_[k].weight * all[k][i];
  }
  return total;
}

std::vector<double> Blend::values(const Matrix& points) {
  return sum([&](Surrogate& part) { return part.values(points); });
}

std::vector<double> Blend::mean_values(const Matrix& designs, const Contexts& contexts) {
  return sum([&](Surrogate& part) { return part.mean_values(designs, contexts); });
}

Matrix Blend::sum(size_t rows, size_t cols, const std::function<Matrix(Surrogate&)>& ask) {
  Matrix result(rows, cols);
  const std::vector<double> total = sum([&](Surrogate& part) {
    const Matrix own = ask(part);
    return std::vector(own.values().begin(), own.values().end());
  });
  std::ranges::copy(total, result.values().begin());
  return result;
}

Matrix Blend::mean_gradients(const Matrix& designs, const Contexts& contexts) {
  return sum(designs.rows(), designs.cols(),
             [&](Surrogate& part) { return part.mean_gradients(designs, contexts); });
}

Matrix Blend::grid(const Matrix& designs, const Contexts& contexts) {
  return sum(designs.rows(), contexts.inputs.rows(),
             [&](Surrogate& part) { return part.grid(designs, contexts); });
}

Matrix Blend::weighted_gradients(const Matrix& designs, const Contexts& contexts,
                                 const Matrix& weights) {
  return sum(designs.rows(), designs.cols(),
             [&](Surrogate& part) { return part.weighted_gradients(designs, contexts, weights); });
}

std::vector<Blend::Opinion> Blend::opinions(
    const std::function<std::vector<double>(Surrogate&)>& ask) {
  const std::vector<std::vector<double>> all = answers(ask, false);
  std::vector<Opinion> result(all[0].size());
  for (size_t i = 0; i < result.size(); ++i) {
    auto& [value, centre, disagreement] = result[i];
    for (size_t k = 0; k < all.size(); ++k) {
      value += parts_[k].weight * all[k][i];
      centre += parts_[k].trust * all[k][i];
    }
    for (size_t k = 0; k < all.size(); ++k)
      disagreement += parts_[k].trust * (all[k][i] - centre) * (all[k][i] - centre);
  }
  return result;
}

}  // namespace sobbo::engine

#include "kernels/gpu/routes.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <tuple>

#include "kernels/check/compare.hpp"

namespace sobbo::kernels::gpu {
namespace {

/// In a narrower network, ranking paths is too small a part of a step to be worth any precision.
constexpr size_t least_tensor_width = 128;

std::string disagreement(Route route, const std::vector<std::string>& failed) {
  std::string list;
  for (const std::string& kernel : failed) list += (list.empty() ? "" : "; ") + kernel;
  return "the GPU's " + std::string(name(route)) + " route failed its self-test (" + list + ")";
}

}  // namespace

std::vector<std::string> failed_kernels(const Card& card, Route route) {
  static std::mutex mutex;
  static std::map<std::tuple<std::string, int, Route>, std::vector<std::string>> known;
  const std::scoped_lock lock(mutex);
  const std::tuple key(card.name, card.ordinal, route);
  if (!known.contains(key)) known.emplace(key, check::self_test(*make_backend(route)));
  return known.at(key);
}

void require_agreement(const Card& card, Route route) {
  const std::vector<std::string> failed = failed_kernels(card, route);
  if (!failed.empty()) throw Failure(disagreement(route, failed));
}

std::vector<Route> candidates(const Shape& shape, const Card& card) {
  std::vector<Route> order = {Route::fp32, Route::cublas};
  // Only a network with an output for each input is integrated along paths.
  if (shape.width >= least_tensor_width && shape.outputs == shape.inputs)
    order.insert(order.begin(), Route::tensor);
  std::erase_if(order, [&](Route route) { return !fits(route, shape, card); });
  return order;
}

std::unique_ptr<Backend> make_tested_backend(std::optional<Route> only,
                                             std::vector<std::string>& warnings) {
  return make_backend([card = find_card(), only, &warnings](const Shape& shape) {
    const std::vector<Route> order = only ? std::vector{*only} : candidates(shape, card);
    std::string problem;
    for (const Route route : order) {
      if (!problem.empty() && std::ranges::count(warnings, problem + ", so it was not used") == 0)
        warnings.push_back(problem + ", so it was not used");
      const std::vector<std::string> failed = failed_kernels(card, route);
      if (failed.empty()) return route;
      problem = disagreement(route, failed);
    }
    throw Failure(problem);
  });
}

}  // namespace sobbo::kernels::gpu

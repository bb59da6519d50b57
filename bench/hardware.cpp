#include "bench/hardware.hpp"

#include <fmt/format.h>

#include "kernels/cpu/cpu.hpp"
#include "kernels/gpu/routes.hpp"
#include "system/system.hpp"

namespace sobbo::bench {

namespace gpu = kernels::gpu;

std::size_t thread_count(const Hardware& hardware) {
  return hardware.threads > 0 ? hardware.threads : system::usable_cores();
}

const kernels::cpu::Isa& find_isa(const Hardware& hardware) {
  const std::string& name = hardware.isa;
  std::vector<std::string_view> names;
  for (const auto* isa : kernels::supported_isas()) {
    if (name.empty() || name == isa->name) return *isa;
    names.emplace_back(isa->name);
  }
  throw std::invalid_argument(
      fmt::format("this CPU runs {}, not '{}'", fmt::join(names, ", "), name));
}

bool times_cpu(const Hardware& hardware) {
  if (hardware.device == "cpu" && !hardware.route.empty())
    throw std::invalid_argument("--route is for a GPU, but --device is cpu");
  return hardware.device != "cuda" && hardware.route.empty();
}

void with_card(const Hardware& hardware, const std::function<void(const gpu::Card&)>& use,
               std::FILE* notes) {
  if (hardware.device == "cpu") return;
  try {
    use(gpu::find_card());
  } catch (const gpu::Failure& failure) {
    if (!times_cpu(hardware))
      throw std::runtime_error(fmt::format("cannot use CUDA: {}", failure.what()));
    fmt::print(notes, "No GPU times: {}.\n", failure.what());
  }
}

std::vector<WorkingRoute> working_routes(const gpu::Card& card, const Hardware& hardware) {
  std::vector<WorkingRoute> working;
  for (const gpu::Route route : gpu::routes) {
    if (!hardware.route.empty() && hardware.route != name(route)) continue;
    try {
      gpu::require_agreement(card, route);
      working.push_back({route, make_backend(route)});
    } catch (const gpu::Failure& failure) {
      fmt::print(stderr, "Not timed: {}.\n", failure.what());
    }
  }
  if (working.empty()) throw gpu::Failure("no route asked for works on this card");
  return working;
}

}  // namespace sobbo::bench

// gpu.hpp in a build without the CUDA toolkit.
#include "kernels/gpu/gpu.hpp"

namespace sobbo::kernels::gpu {
namespace {

constexpr const char* reason = "this sobbo was built without CUDA";

}  // namespace

Card find_card() { throw Absent(reason); }

bool fits(Route /*route*/, const Shape& /*shape*/, const Card& /*card*/) { return false; }

// NOLINTNEXTLINE(performance-unnecessary-value-param): the real one keeps it
std::unique_ptr<Backend> make_backend(std::function<Route(const Shape&)> /*choose*/) {
  throw Absent(reason);
}

}  // namespace sobbo::kernels::gpu

// Where a GPU back end plugs in, so that the engine need not link to one.
#pragma once

#include <atomic>

#include "kernels/backend.hpp"
#include "sobbo/devices.hpp"
#include "sobbo/options.hpp"

namespace sobbo::engine {

struct Accelerator {
  /// It, and the back end that it makes, may throw `kernels::gpu::Failure` and add to `warnings`.
  std::unique_ptr<kernels::Backend> (*open)(Route route, std::vector<std::string>& warnings);
  /// Adds a report for each route that can be tested, and a reason for each that cannot.
  void (*survey)(std::vector<DeviceReport>& reports, std::vector<std::string>& missing);
};

/// Null until `enable_cuda`.
extern std::atomic<const Accelerator*> accelerator;

inline constexpr const char* cuda_not_enabled =
    "this program has not called sobbo::enable_cuda(), from sobbo::cuda";

}  // namespace sobbo::engine

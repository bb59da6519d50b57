// What one call into the library runs on, and reports to.
#pragma once

#include "kernels/backend.hpp"
#include "sobbo/options.hpp"

namespace sobbo::engine {

class Runtime {
 public:
  /// On the CPU. `run` must outlive this object.
  explicit Runtime(const Run& run);
  Runtime(const Run& run, std::unique_ptr<kernels::Backend> backend)
      : run_(run), backend_(std::move(backend)) {}

  [[nodiscard]] kernels::Backend& backend() const { return *backend_; }

  /// Throws if the user cancels.
  void report(std::string_view stage, std::size_t done, std::size_t total) const;

 private:
  const Run& run_;
  std::unique_ptr<kernels::Backend> backend_;
};

/// Does `work` on the device that `run` asks for. If a GPU that was not insisted on fails, at any
/// point, `work` starts again on the CPU. Returns what the user should be told about the device.
std::vector<std::string> on_device(const Run& run, const std::function<void(const Runtime&)>& work);

}  // namespace sobbo::engine

// What one call into the library runs on, and reports to.
#pragma once

#include "kernels/backend.hpp"
#include "sobbo/options.hpp"

namespace sobbo::engine {

class Runtime {
 public:
  /// `run` must outlive this object.
  explicit Runtime(const Run& run);

  [[nodiscard]] kernels::Backend& backend() const { return *backend_; }

  /// Throws if the user cancels.
  void report(std::string_view stage, std::size_t done, std::size_t total) const;

 private:
  const Run& run_;
  std::unique_ptr<kernels::Backend> backend_;
};

}  // namespace sobbo::engine

// This build, and what it can run on here.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo {

struct DeviceReport {
  std::string device = {};           ///< "cpu"
  std::string instruction_set = {};  ///< "avx512", "avx2", "neon" or "portable"
  std::size_t threads = 0;
  /// The kernels that disagreed with the reference in a quick self-test.
  std::vector<std::string> failed_kernels = {};
};

/// Tests each way in which this machine can run the kernels. The first is the one that is used.
std::vector<DeviceReport> devices();

std::string_view version();

}  // namespace sobbo

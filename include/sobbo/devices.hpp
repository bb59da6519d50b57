// This build, and what it can run on here.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo {

struct DeviceReport {
  std::string device = {};  ///< "cpu" or "cuda"
  /// "avx512", "avx2", "neon" or "portable", or a card's architecture, such as "sm_89".
  std::string instruction_set = {};
  std::size_t threads = 0;  ///< 0 for a card
  /// The kernels that disagreed with the reference in a quick self-test.
  std::vector<std::string> failed_kernels = {};
  std::string card = {};   ///< its name; empty for the CPU
  std::string route = {};  ///< "fp32", "tensor" or "cublas"; empty for the CPU
};

/// Tests each way in which this machine can run the kernels. The first is the one that is used with
/// the default options.
std::vector<DeviceReport> devices();

/// Why a GPU, or one of its routes, is not among `devices()`.
std::vector<std::string> missing_devices();

std::string_view version();

}  // namespace sobbo

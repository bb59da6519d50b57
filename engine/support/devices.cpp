#include "sobbo/devices.hpp"

#include "kernels/check/compare.hpp"
#include "kernels/cpu/cpu.hpp"
#include "system/system.hpp"

namespace sobbo {

std::vector<DeviceReport> devices() {
  std::vector<DeviceReport> reports;
  const std::size_t threads = system::usable_cores();
  for (const kernels::cpu::Isa* isa : kernels::supported_isas()) {
    reports.push_back({"cpu", isa->name, threads,
                       kernels::check::self_test(*kernels::make_cpu_backend(*isa, threads))});
  }
  return reports;
}

std::string_view version() { return SOBBO_VERSION; }

}  // namespace sobbo

#include <algorithm>
#include <fstream>
#include <string>
#include <thread>

#include "system/system.hpp"

#ifdef __linux__
#include <sched.h>
#endif

namespace sobbo::system {
namespace {

/// `cores`, or the quota of the cgroup in `folder` if that is less. No quota reads "max" or -1.
std::size_t within_quota(std::size_t cores, const std::filesystem::path& folder) {
  long long quota = 0;
  long long period = 0;
  if (!(std::ifstream(folder / "cpu.max") >> quota >> period)) {
    std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return cores;
  return std::min(cores, static_cast<std::size_t>((quota + period - 1) / period));
}

}  // namespace

// Each line of the list is "id:controllers:path". Any ancestor's quota binds too.
std::size_t within_cgroups(std::size_t cores, const std::filesystem::path& list,
                           const std::filesystem::path& root) {
  std::ifstream lines(list);
  std::string id;
  std::string controllers;
  std::string path;
  while (std::getline(lines, id, ':') && std::getline(lines, controllers, ':') &&
         std::getline(lines, path)) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    std::filesystem::path folder = root / controllers;
    cores = within_quota(cores, folder);
    for (const auto& part : std::filesystem::path(path).relative_path()) {
      cores = within_quota(cores, folder /= part);
    }
  }
  return cores;
}

std::vector<int> affinity() {
#ifdef __linux__
  if (cpu_set_t mask; sched_getaffinity(0, sizeof mask, &mask) == 0) {
    std::vector<int> allowed(CPU_SETSIZE);
    for (std::size_t core = 0; core < allowed.size(); ++core)
      allowed[core] = CPU_ISSET(core, &mask) ? 1 : 0;
    return allowed;
  }
#endif
  std::vector<int> all(std::max(1U, std::thread::hardware_concurrency()), 1);
  return all;
}

double share_of_cores(std::span<const int> own, std::span<const int> sharers) {
  double share = 0;
  double cores = 0;
  for (std::size_t core = 0; core < own.size(); ++core) {
    if (own[core] == 0) continue;
    share += 1.0 / sharers[core];
    ++cores;
  }
  return share / cores;
}

std::size_t usable_cores() {
  auto cores = static_cast<std::size_t>(std::ranges::count(affinity(), 1));
#ifdef __linux__
  cores = within_cgroups(cores, "/proc/self/cgroup", "/sys/fs/cgroup");
#endif
  return std::max<std::size_t>(1, cores);
}

}  // namespace sobbo::system

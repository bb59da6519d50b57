#include "system/system.hpp"

#include <algorithm>
#include <string>
#include <thread>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

#ifdef __linux__
#include <sched.h>

#include <fstream>
#endif

namespace sobbo::system {
namespace {

#ifdef __linux__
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

/// Each line of the list is "id:controllers:path". Any ancestor's quota binds too.
std::size_t within_cgroups(std::size_t cores) {
  std::ifstream list("/proc/self/cgroup");
  std::string id;
  std::string controllers;
  std::string path;
  while (std::getline(list, id, ':') && std::getline(list, controllers, ':') &&
         std::getline(list, path)) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    std::filesystem::path folder = std::filesystem::path("/sys/fs/cgroup") / controllers;
    cores = within_quota(cores, folder);
    for (const auto& part : std::filesystem::path(path).relative_path()) {
      cores = within_quota(cores, folder /= part);
    }
  }
  return cores;
}
#endif

}  // namespace

std::size_t usable_cores() {
  std::size_t cores = std::thread::hardware_concurrency();
#ifdef __linux__
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask) == 0)
    cores = static_cast<std::size_t>(CPU_COUNT(&mask));
  cores = within_cgroups(cores);
#endif
  return std::max<std::size_t>(1, cores);
}

#ifdef _WIN32
std::FILE* open(const std::filesystem::path& path, const char* mode) {
  return _wfopen(path.c_str(), std::filesystem::path(mode).c_str());
}
bool is_terminal(std::FILE* stream) { return _isatty(_fileno(stream)) != 0; }
bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && _commit(_fileno(file)) == 0;
}
#else
std::FILE* open(const std::filesystem::path& path, const char* mode) {
  return std::fopen(path.c_str(), mode);
}
bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }
bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }
#endif

}  // namespace sobbo::system

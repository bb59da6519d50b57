#include "system/system.hpp"

#include <fcntl.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <string>
#include <thread>

#ifdef _WIN32
#define NOMINMAX
#include <io.h>
#include <windows.h>
// This one needs windows.h before it.
#include <psapi.h>
#else
#include <sys/resource.h>
#include <unistd.h>
#endif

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

std::size_t usable_cores() {
  std::size_t cores = std::thread::hardware_concurrency();
#ifdef __linux__
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask) == 0)
    cores = static_cast<std::size_t>(CPU_COUNT(&mask));
  cores = within_cgroups(cores, "/proc/self/cgroup", "/sys/fs/cgroup");
#endif
  return std::max<std::size_t>(1, cores);
}

#ifdef _WIN32
std::size_t peak_memory() {
  PROCESS_MEMORY_COUNTERS counters{};
  GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
  return counters.PeakWorkingSetSize;
}
std::FILE* open(const std::filesystem::path& path, const char* mode) {
  return _wfopen(path.c_str(), std::filesystem::path(mode).c_str());
}
std::FILE* binary_input() {
  _setmode(_fileno(stdin), _O_BINARY);
  return stdin;
}
void survive_size_limit() {}
bool is_terminal(std::FILE* stream) { return _isatty(_fileno(stream)) != 0; }
bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && _commit(_fileno(file)) == 0;
}
#else
std::size_t peak_memory() {
  // Linux's getrusage would include the program that this process was before exec.
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return 1024 * std::stoul(line.substr(6));
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss);  // in bytes on macOS
}
std::FILE* open(const std::filesystem::path& path, const char* mode) {
  return std::fopen(path.c_str(), mode);
}
std::FILE* binary_input() { return stdin; }
void survive_size_limit() { static_cast<void>(std::signal(SIGXFSZ, SIG_IGN)); }
bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }
bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }
#endif

#ifdef __linux__
std::FILE* open_unnamed(const std::filesystem::path& folder) {
  if (access("/proc/self/fd", X_OK) != 0) return nullptr;
  const int file = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  return file < 0 ? nullptr : fdopen(file, "wb");
}
bool give_name(std::FILE* unnamed, const std::filesystem::path& path) {
  const std::string link = "/proc/self/fd/" + std::to_string(fileno(unnamed));
  return linkat(AT_FDCWD, link.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}
#else
std::FILE* open_unnamed(const std::filesystem::path& /*folder*/) { return nullptr; }
bool give_name(std::FILE* /*unnamed*/, const std::filesystem::path& /*path*/) { return false; }
#endif

std::optional<std::string> variable(const char* name) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here sets one
  const char* const value = std::getenv(name);
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

}  // namespace sobbo::system

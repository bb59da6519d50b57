#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>

#include "system/system.hpp"

namespace sobbo::system {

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

std::optional<std::string> variable(const char* name) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here sets one
  const char* const value = std::getenv(name);
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

std::vector<std::string> arguments(std::span<char* const> given) {
  return {given.begin() + (given.empty() ? 0 : 1), given.end()};
}

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

bool print(std::FILE* stream, std::string_view text) {
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
         std::fflush(stream) == 0;
}

std::FILE* open(const std::filesystem::path& path, const char* mode) {
  return std::fopen(path.c_str(), mode);
}

std::FILE* open_new(const std::filesystem::path& path) { return open(path, "wbx"); }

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

std::FILE* binary_input() { return stdin; }

void survive_size_limit() { static_cast<void>(std::signal(SIGXFSZ, SIG_IGN)); }

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }

void flush_folder(const std::filesystem::path& folder) {
  const int opened = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (opened < 0) return;
  fsync(opened);
  close(opened);
}

}  // namespace sobbo::system

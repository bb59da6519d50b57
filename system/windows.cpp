#include "system/windows.hpp"

// These need windows.h before them.
#include <fcntl.h>
#include <io.h>
#include <psapi.h>
#include <shellapi.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdlib>

#include "system/system.hpp"

namespace sobbo::system {
namespace {

std::wstring widened(std::string_view text) {
  std::wstring wide(text.size(), 0);
  const auto size = static_cast<int>(text.size());
  wide.resize(static_cast<std::size_t>(
      MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size)));
  return wide;
}

HANDLE handle_of(std::FILE* stream) {
  return reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream)));
}

}  // namespace

std::string narrowed(std::wstring_view text) {
  std::string narrow(3 * text.size(), 0);
  narrow.resize(static_cast<std::size_t>(
      WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), narrow.data(),
                          static_cast<int>(narrow.size()), nullptr, nullptr)));
  return narrow;
}

std::size_t peak_memory() {
  PROCESS_MEMORY_COUNTERS counters{};
  GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
  return counters.PeakWorkingSetSize;
}

std::optional<std::string> variable(const char* name) {
  const wchar_t* const value = _wgetenv(widened(name).c_str());
  return value != nullptr ? std::optional(narrowed(value)) : std::nullopt;
}

// Those that `main` is given have lost every letter that the ANSI code page lacks.
std::vector<std::string> arguments(std::span<char* const> /*given*/) {
  int count = 0;
  wchar_t** const words = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> all;
  for (int word = 1; word < count; ++word) all.push_back(narrowed(words[word]));
  LocalFree(words);
  return all;
}

// _isatty also holds for NUL.
bool is_terminal(std::FILE* stream) {
  DWORD mode = 0;
  return GetConsoleMode(handle_of(stream), &mode) != 0;
}

bool print(std::FILE* stream, std::string_view text) {
  if (!is_terminal(stream)) {
    _setmode(_fileno(stream), _O_BINARY);
    return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
           std::fflush(stream) == 0;
  }
  const std::wstring wide = widened(text);
  for (std::wstring_view rest = wide; !rest.empty();) {
    DWORD written = 0;
    if (WriteConsoleW(handle_of(stream), rest.data(), static_cast<DWORD>(rest.size()), &written,
                      nullptr) == 0) {
      errno = EIO;
      return false;
    }
    rest.remove_prefix(written);
  }
  return true;
}

std::FILE* open(const std::filesystem::path& path, const char* mode) {
  return _wfopen(path.c_str(), widened(mode).c_str());
}

// The C runtime that every Windows has does not know fopen's mode "x".
std::FILE* open_new(const std::filesystem::path& path) {
  const int file =
      _wopen(path.c_str(), _O_CREAT | _O_EXCL | _O_WRONLY | _O_BINARY, _S_IREAD | _S_IWRITE);
  return file < 0 ? nullptr : _fdopen(file, "wb");
}

std::FILE* open_unnamed(const std::filesystem::path& /*folder*/) { return nullptr; }
bool give_name(std::FILE* /*unnamed*/, const std::filesystem::path& /*path*/) { return false; }

std::FILE* binary_input() {
  _setmode(_fileno(stdin), _O_BINARY);
  return stdin;
}

void survive_size_limit() {}

bool flush_to_disk(std::FILE* file) {
  return std::fflush(file) == 0 && _commit(_fileno(file)) == 0;
}

// NTFS keeps a journal of its renames.
void flush_folder(const std::filesystem::path& /*folder*/) {}

}  // namespace sobbo::system

// Cores, terminals and files, where operating systems differ.
#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>

namespace sobbo::system {

/// The cores that this process may use, given its affinity mask and its cgroup's quota.
std::size_t usable_cores();

/// `cores`, or fewer if a cgroup in `list` (as /proc/self/cgroup) has a quota under `root` (as
/// /sys/fs/cgroup).
std::size_t within_cgroups(std::size_t cores, const std::filesystem::path& list,
                           const std::filesystem::path& root);

/// The most bytes that this process has had in RAM.
std::size_t peak_memory();

/// Of the environment.
std::optional<std::string> variable(const char* name);

bool is_terminal(std::FILE* stream);

/// `std::fopen` for a path in any script.
std::FILE* open(const std::filesystem::path& path, const char* mode);

/// A new file in `folder` with no name, so that nothing is left of it if the process dies. Null
/// where the system has no such files.
std::FILE* open_unnamed(const std::filesystem::path& folder);
/// Returns false on failure, with `errno` set.
bool give_name(std::FILE* unnamed, const std::filesystem::path& path);

/// Standard input, with no change to its line ends.
std::FILE* binary_input();

/// Makes a write past the limit on a file's size fail, where it would end the process.
void survive_size_limit();

/// Waits until the file's contents are on the disk. Returns false on failure, with `errno` set.
bool flush_to_disk(std::FILE* file);

}  // namespace sobbo::system

// Cores, terminals and files, where operating systems differ.
#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo::system {

/// The cores that this process may use, given its affinity mask and its cgroup's quota.
std::size_t usable_cores();

/// For each core of the machine, 1 if this process may run on it, and else 0.
std::vector<int> affinity();

/// The fraction of its `own` cores that falls to a process, if each is split evenly among its
/// `sharers`: the sum of the affinities of all the processes.
double share_of_cores(std::span<const int> own, std::span<const int> sharers);

/// `cores`, or fewer if a cgroup in `list` (as /proc/self/cgroup) has a quota under `root` (as
/// /sys/fs/cgroup).
std::size_t within_cgroups(std::size_t cores, const std::filesystem::path& list,
                           const std::filesystem::path& root);

/// The most bytes that this process has had in RAM.
std::size_t peak_memory();

/// Of the environment.
std::optional<std::string> variable(const char* name);

/// The words after the program's name, as UTF-8, from those that `main` was given.
std::vector<std::string> arguments(std::span<char* const> given);

bool is_terminal(std::FILE* stream);

/// Writes UTF-8 so that a terminal shows it and a file holds it unchanged. Returns false on
/// failure, with `errno` set.
bool print(std::FILE* stream, std::string_view text);

/// `std::fopen` for a path in any script.
std::FILE* open(const std::filesystem::path& path, const char* mode);

/// For writing. Null if it cannot be made, or is there already.
std::FILE* open_new(const std::filesystem::path& path);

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

/// Waits until the names in a folder are on the disk, where its file system allows that.
void flush_folder(const std::filesystem::path& folder);

}  // namespace sobbo::system

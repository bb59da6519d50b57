// The stated limits: see docs/files.md and docs/cli.md.
#pragma once

#include <cstddef>
#include <cstdint>

namespace sobbo::engine::limits {

inline constexpr std::uint64_t file_bytes = std::uint64_t{4} << 30U;
inline constexpr std::size_t columns = 16'384;
inline constexpr std::size_t levels = 500;
/// One for each numeric column, and one for each level of a category.
inline constexpr std::size_t inputs = 1000;
/// Rows times inputs.
inline constexpr std::size_t cells = 500'000'000;
inline constexpr std::size_t width = 4096;
inline constexpr std::size_t depth = 16;
inline constexpr std::size_t parameters = 20'000'000;
/// The numbers that one training step keeps for its backward pass.
inline constexpr std::size_t step_numbers = 1'000'000'000;
inline constexpr std::size_t threads = 1024;
inline constexpr std::size_t starts = 4096;
inline constexpr double caution = 100;

}  // namespace sobbo::engine::limits

// Counter-based random numbers. A draw is a function of its name alone, so no thread, tile size or
// back end changes it.
#pragma once

#include <Random123/philox.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "kernels/types.hpp"

namespace sobbo::kernels {

using Words = std::array<std::uint32_t, 4>;

/// Philox4x32-10 with key = seed and counter = {block, item, step, stream}.
inline Words philox(std::uint64_t seed, Stream stream, size_t step, size_t item, size_t block) {
  using Word = std::uint32_t;
  const r123::Philox4x32::ctr_type counter = {{static_cast<Word>(block), static_cast<Word>(item),
                                               static_cast<Word>(step), static_cast<Word>(stream)}};
  const r123::Philox4x32::key_type key = {
      {static_cast<Word>(seed), static_cast<Word>(seed >> 32U)}};
  const auto words = r123::Philox4x32()(counter, key);
  return {words[0], words[1], words[2], words[3]};
}

/// An index below `bound`, which is at most 2^32.
inline size_t below(std::uint32_t word, size_t bound) {
  return static_cast<size_t>((std::uint64_t{word} * bound) >> 32U);
}

/// Inside (0, 1). It uses 23 bits, so that float and double hold the same number.
inline float uniform(std::uint32_t word) {
  return (static_cast<float>(word >> 9U) + 0.5F) * 0x1p-23F;
}

/// Box-Muller: words 0 and 1 give normals 0 and 1, words 2 and 3 the others.
inline std::array<double, 4> normals(const Words& words) {
  std::array<double, 4> values{};
  for (size_t i = 0; i < 4; i += 2) {
    const double radius = std::sqrt(-2 * std::log(double{uniform(words[i])}));
    const double angle = 2 * std::numbers::pi * (double{uniform(words[i + 1])} - 0.5);
    values[i] = radius * std::cos(angle);
    values[i + 1] = radius * std::sin(angle);
  }
  return values;
}

/// A sequence of draws for host code, the same on every standard library.
class Random {
 public:
  /// Different `purpose`s give independent sequences from one seed.
  explicit Random(std::uint64_t seed, size_t purpose = 0) : seed_(seed), purpose_(purpose) {}

  size_t index(size_t bound) { return below(next()[0], bound); }
  double between(double low, double high) { return low + (high - low) * uniform(next()[0]); }
  double normal() { return normals(next())[0]; }

  std::uint64_t seed() {
    const Words words = next();
    return (std::uint64_t{words[1]} << 32U) | words[0];
  }

 private:
  Words next() { return philox(seed_, Stream::host, purpose_, 0, block_++); }

  std::uint64_t seed_;
  size_t purpose_;
  size_t block_ = 0;
};

}  // namespace sobbo::kernels

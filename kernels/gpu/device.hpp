// One stream on a card, with its memory. All work on it runs in the order of the calls.
#pragma once

#include <cuda_runtime_api.h>

#include <map>
#include <mutex>
#include <vector>

#include "kernels/gpu/gpu.hpp"

namespace sobbo::kernels::gpu {

/// For the APIs that count in int. Throws where the count would wrap.
int to_int(size_t count);

/// Throws a `Failure` that names the call, unless it went well.
void check(cudaError_t status, const char* call);

/// A call that waits for the whole card would spoil another thread's recording. Both hold this.
std::recursive_mutex& recording_mutex();

class Device {
 public:
  Device();
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  [[nodiscard]] const Card& card() const { return card_; }
  [[nodiscard]] cudaStream_t stream() const { return stream_; }

  /// `gpu::check`, which also throws what a destructor has put off.
  void check(cudaError_t status, const char* call);
  /// For a destructor, which cannot throw: the next `check` does.
  void check_later(bool went_well, const char* call) noexcept;

  /// Room for `count` floats. It may be let go while work that uses it is still queued.
  Memory allocate(size_t count);
  void clear(void* target, size_t count);
  /// These two wait for the stream.
  void write(void* target, std::span<const double> values);
  void read(const void* source, std::span<double> values);

  /// `Backend::record`, as a CUDA graph.
  std::function<void()> record(const std::function<void()>& calls);

  /// The floats of scratch memory that a kernel should keep within, by working in pieces.
  [[nodiscard]] size_t scratch_floats() const;

 private:
  void copy(float* target, const float* source, size_t count, cudaMemcpyKind kind);
  void release(void* memory, size_t bytes) noexcept;
  void free_spare() noexcept;

  Card card_;
  cudaStream_t stream_ = nullptr;
  const char* failed_call_ = nullptr;
  /// Blocks that were let go, by size. cudaFree may wait for the whole card, so it is rare.
  std::multimap<size_t, void*> spare_;
  size_t spare_bytes_ = 0;
};

/// A buffer that grows. Those that it outgrew stay, since a graph may still use them.
class Scratch {
 public:
  explicit Scratch(Device& device) : device_(device) {}

  float* reserve(size_t count);

 private:
  Device& device_;
  std::vector<Memory> buffers_;
  size_t count_ = 0;
};

}  // namespace sobbo::kernels::gpu

#include "kernels/gpu/device.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace sobbo::kernels::gpu {
namespace {

/// Numbers cross in pieces of this many, so that converting a large table takes little memory.
constexpr size_t staged_floats = size_t{1} << 20U;

std::string mebibytes(size_t bytes) { return std::to_string(((bytes - 1) >> 20U) + 1) + " MiB"; }

/// The runtime remembers a thread's last error. Ours must not surface in a host program's checks.
void forget_error() { static_cast<void>(cudaGetLastError()); }

}  // namespace

int to_int(size_t count) {
  if (std::cmp_less_equal(count, std::numeric_limits<int>::max())) return static_cast<int>(count);
  throw Failure("a size of " + std::to_string(count) + " is more than CUDA can count");
}

void check(cudaError_t status, const char* call) {
  if (status == cudaSuccess) return;
  forget_error();
  const std::string detail = std::string(call) + ": " + cudaGetErrorString(status);
  if (status == cudaErrorMemoryAllocation)
    throw Failure("the GPU has too little free memory (" + detail + ")");
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorUnsupportedPtxVersion) {
    throw Failure(
        "this build has no kernels that the card's driver can load; update the driver, or rebuild "
        "for the card (" +
        detail + ")");
  }
  throw Failure("a CUDA call failed (" + detail + ")");
}

std::recursive_mutex& recording_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

Device::Device() : card_(find_card()) {
  // Not blocking: a host program's work on the default stream must not join a recording.
  check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "cudaStreamCreateWithFlags");
}

// Every result has been read, and so checked, by now. No one is left to tell of a later failure.
Device::~Device() {
  free_spare();
  check_later(cudaStreamDestroy(stream_) == cudaSuccess, "cudaStreamDestroy");
}

void Device::check(cudaError_t status, const char* call) {
  gpu::check(status, call);
  if (failed_call_ != nullptr)
    throw Failure(std::string("a CUDA call failed (") + failed_call_ + ")");
}

void Device::check_later(bool went_well, const char* call) noexcept {
  if (went_well) return;
  forget_error();
  if (failed_call_ == nullptr) failed_call_ = call;
}

Memory Device::allocate(size_t count) {
  const size_t bytes = sizeof(float) * std::max<size_t>(1, count);
  void* memory = nullptr;
  if (const auto spare = spare_.find(bytes); spare != spare_.end()) {
    memory = spare_.extract(spare).mapped();
    spare_bytes_ -= bytes;
  } else {
    const cudaError_t status = cudaMalloc(&memory, bytes);
    if (status != cudaSuccess) check(status, ("cudaMalloc of " + mebibytes(bytes)).c_str());
  }
  return {memory, [this, bytes](void* used) { release(used, bytes); }};
}

void Device::release(void* memory, size_t bytes) noexcept {
  spare_.emplace(bytes, memory);
  spare_bytes_ += bytes;
  if (spare_bytes_ > sizeof(float) * scratch_floats()) free_spare();
}

void Device::free_spare() noexcept {
  check_later(cudaStreamSynchronize(stream_) == cudaSuccess, "cudaStreamSynchronize");
  const std::scoped_lock lock(recording_mutex());
  for (const auto& [bytes, memory] : spare_)
    check_later(cudaFree(memory) == cudaSuccess, "cudaFree");
  spare_.clear();
  spare_bytes_ = 0;
}

void Device::clear(void* target, size_t count) {
  check(cudaMemsetAsync(target, 0, sizeof(float) * count, stream_), "cudaMemsetAsync");
}

void Device::write(void* target, std::span<const double> values) {
  for (size_t first = 0; first < values.size(); first += staged_floats) {
    const auto piece = values.subspan(first, std::min(staged_floats, values.size() - first));
    const std::vector<float> staged(piece.begin(), piece.end());
    copy(static_cast<float*>(target) + first, staged.data(), staged.size(), cudaMemcpyHostToDevice);
  }
}

void Device::read(const void* source, std::span<double> values) {
  for (size_t first = 0; first < values.size(); first += staged_floats) {
    std::vector<float> staged(std::min(staged_floats, values.size() - first));
    copy(staged.data(), static_cast<const float*>(source) + first, staged.size(),
         cudaMemcpyDeviceToHost);
    std::ranges::copy(staged, values.subspan(first).begin());
  }
}

void Device::copy(float* target, const float* source, size_t count, cudaMemcpyKind kind) {
  // Nothing may throw between the two calls, while the copy can still touch the host's buffer.
  gpu::check(cudaMemcpyAsync(target, source, sizeof(float) * count, kind, stream_),
             "cudaMemcpyAsync");
  check(cudaStreamSynchronize(stream_), "cudaStreamSynchronize");
}

std::function<void()> Device::record(const std::function<void()>& calls) {
  const auto destroy = [this](cudaGraph_t graph) {
    check_later(cudaGraphDestroy(graph) == cudaSuccess, "cudaGraphDestroy");
  };
  using Graph = std::unique_ptr<std::remove_pointer_t<cudaGraph_t>, decltype(destroy)>;
  const std::scoped_lock lock(recording_mutex());
  // Thread-local: other threads of the program may go on allocating meanwhile.
  gpu::check(cudaStreamBeginCapture(stream_, cudaStreamCaptureModeThreadLocal),
             "cudaStreamBeginCapture");
  std::exception_ptr thrown;
  try {
    calls();
  } catch (...) {
    thrown = std::current_exception();  // the capture must end even so
  }
  cudaGraph_t captured = nullptr;
  const cudaError_t ended = cudaStreamEndCapture(stream_, &captured);
  const Graph graph(captured, destroy);
  if (thrown) {
    forget_error();
    std::rethrow_exception(thrown);
  }
  check(ended, "cudaStreamEndCapture");

  cudaGraphExec_t made = nullptr;
  gpu::check(cudaGraphInstantiateWithFlags(&made, captured, 0), "cudaGraphInstantiateWithFlags");
  // A graph that is still running is freed when it ends.
  const std::shared_ptr<std::remove_pointer_t<cudaGraphExec_t>> ready(
      made, [this](cudaGraphExec_t old) {
        check_later(cudaGraphExecDestroy(old) == cudaSuccess, "cudaGraphExecDestroy");
      });
  return [this, ready] { check(cudaGraphLaunch(ready.get(), stream_), "cudaGraphLaunch"); };
}

// 1/512 of the card: 16 MiB on a small one, and on a large one enough for pieces that fill it.
size_t Device::scratch_floats() const { return card_.memory_bytes / 512 / sizeof(float); }

float* Scratch::reserve(size_t count) {
  if (buffers_.empty() || count > count_) {
    const size_t grown = std::max(count, 2 * count_);
    buffers_.push_back(device_.allocate(grown));
    count_ = grown;
  }
  return static_cast<float*>(buffers_.back().get());
}

}  // namespace sobbo::kernels::gpu

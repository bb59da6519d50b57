// What the emulator's own files share.
#pragma once

#include <cuda_runtime_api.h>

#include <array>
#include <functional>
#include <mutex>

#include "tests/cuda/emulator/emulator.hpp"

namespace emulator {

/// For what would be undefined on a card.
[[noreturn]] void crash(const std::string& reason);

// runtime.cpp

/// Held by every API call.
std::recursive_mutex& api_mutex();
/// Counts a call, and tells whether it is the one that should fail.
bool fails(const char* call);
void enqueue(cudaStream_t stream, std::function<void()> work);

// memory.cpp

void* allocate(size_t bytes);
bool release(const void* memory);
/// Whether the bytes lie within one allocation.
bool on_device(const void* memory, size_t bytes);
/// Device memory can be touched only while this is on.
void open_memory(bool open);
/// A block's shared memory.
void prepare_shared(size_t bytes);
void check_shared(size_t bytes);

// threads.cpp

void run_grid(unsigned blocks, unsigned threads, size_t shared_bytes,
              const std::function<void()>& kernel);

using Lanes = std::array<void*, 32>;
/// Waits until the whole warp is here, and then runs `operation` once on all the lanes' `data`.
void with_warp(void* data, void (*operation)(const Lanes&));

}  // namespace emulator

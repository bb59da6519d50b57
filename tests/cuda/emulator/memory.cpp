// Global and shared memory, with guards.
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "tests/cuda/emulator/parts.hpp"

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) (static_cast<void>(start), static_cast<void>(bytes))
#define ASAN_UNPOISON_MEMORY_REGION ASAN_POISON_MEMORY_REGION
#endif

namespace sobbo::kernels::cuda {
// NOLINTNEXTLINE(misc-use-internal-linkage): kernels/cuda/launch.cuh declares it
float4 dynamic_shared[(size_t{256} << 10U) / sizeof(float4)];
}  // namespace sobbo::kernels::cuda

namespace emulator {
namespace {

/// NaN both as a float and as a half.
constexpr unsigned char blank = 0xff;
constexpr size_t shared_guard = 1024;

/// A buffer ends where its pages end, and a closed page lies on each side.
struct Allocation {
  char* pages;
  size_t page_bytes;
  size_t bytes;
};

std::map<const char*, Allocation, std::greater<>> allocations;

size_t page() { return static_cast<size_t>(sysconf(_SC_PAGESIZE)); }

void protect(const Allocation& allocation, bool open) {
  if (mprotect(allocation.pages, allocation.page_bytes,
               open ? PROT_READ | PROT_WRITE : PROT_NONE) != 0)
    crash("mprotect failed");
}

unsigned char* shared() {
  return reinterpret_cast<unsigned char*>(sobbo::kernels::cuda::dynamic_shared);
}

}  // namespace

void* allocate(size_t bytes) {
  const size_t page_bytes = (bytes + page() - 1) / page() * page();
  void* const mapped =
      mmap(nullptr, page_bytes + 2 * page(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) crash("mmap failed");
  const Allocation allocation{static_cast<char*>(mapped) + page(), page_bytes, bytes};
  protect(allocation, true);
  std::memset(allocation.pages, blank, page_bytes);
  ASAN_POISON_MEMORY_REGION(allocation.pages, page_bytes - bytes);
  protect(allocation, false);
  char* const memory = allocation.pages + page_bytes - bytes;
  allocations.emplace(memory, allocation);
  counts().bytes += bytes;
  return memory;
}

bool release(const void* memory) {
  const auto entry = allocations.extract(static_cast<const char*>(memory));
  if (entry.empty()) return false;
  const Allocation& allocation = entry.mapped();
  ASAN_UNPOISON_MEMORY_REGION(allocation.pages, allocation.page_bytes);
  munmap(allocation.pages - page(), allocation.page_bytes + 2 * page());
  counts().bytes -= allocation.bytes;
  return true;
}

bool on_device(const void* memory, size_t bytes) {
  const auto* const first = static_cast<const char*>(memory);
  const auto entry = allocations.lower_bound(first);
  return entry != allocations.end() && first + bytes <= entry->first + entry->second.bytes;
}

void open_memory(bool open) {
  for (const auto& [memory, allocation] : allocations) protect(allocation, open);
}

void prepare_shared(size_t bytes) {
  std::memset(shared(), blank, bytes + shared_guard);
  ASAN_POISON_MEMORY_REGION(shared() + bytes, sizeof sobbo::kernels::cuda::dynamic_shared - bytes);
}

void check_shared(size_t bytes) {
  ASAN_UNPOISON_MEMORY_REGION(shared(), sizeof sobbo::kernels::cuda::dynamic_shared);
  if (!std::all_of(shared() + bytes, shared() + bytes + shared_guard,
                   [](auto byte) { return byte == blank; }))
    crash("a block wrote past its shared memory");
}

}  // namespace emulator

// A block's threads, each on a fiber. A warp runs on to its next block barrier before the next warp
// starts, so that a missing barrier shows at once.
#include <cuda_runtime.h>

#include <boost/context/fiber.hpp>
#include <numbers>
#include <numeric>
#include <random>
#include <vector>

#include "tests/cuda/emulator/parts.hpp"

uint3 threadIdx;
uint3 blockIdx;
dim3 blockDim;

namespace emulator {
namespace {

namespace context = boost::context;

enum class State : std::uint8_t { done, at_barrier, with_warp };

struct Thread {
  context::fiber own;
  context::fiber scheduler;
  State state = State::done;
  int barrier = 0;  ///< its line in the source
  void* data = nullptr;
  void (*operation)(const Lanes&) = nullptr;
};

struct Block {
  std::array<Thread, 1024> threads;
  const std::function<void()>* kernel = nullptr;
  bool votes = false;
  bool verdict = false;  ///< of the last barrier
};

/// The fibers are made once and never end.
Block& block = *new Block;  // NOLINT(bugprone-unhandled-exception-at-new)

void suspend(State state) {
  Thread& thread = block.threads[threadIdx.x];
  thread.state = state;
  thread.scheduler = std::move(thread.scheduler).resume();
}

void resume(unsigned index) {
  Thread& thread = block.threads[index];
  if (!thread.own) {
    // Stacks of unlike sizes do not all fall on the same cache sets.
    context::fixedsize_stack stack((size_t{64} << 10U) + size_t{index} % 64 * 320);
    thread.own = {std::allocator_arg, stack,
                  [&thread](context::fiber&& scheduler) -> context::fiber {
                    thread.scheduler = std::move(scheduler);
                    while (true) {
                      (*block.kernel)();
                      suspend(State::done);
                    }
                  }};
  }
  threadIdx.x = index;
  thread.own = std::move(thread.own).resume();
}

std::vector<unsigned> in_order(unsigned count, std::mt19937& random) {
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), 0U);
  if (machine().order == Order::reverse) std::ranges::reverse(order);
  if (machine().order == Order::shuffled) std::ranges::shuffle(order, random);
  return order;
}

void run_warp(unsigned first, const std::vector<unsigned>& lanes) {
  const Thread& leader = block.threads[first];
  while (true) {
    for (const unsigned lane : lanes) resume(first + lane);
    Lanes data{};
    for (unsigned lane = 0; lane < data.size(); ++lane) {
      const Thread& thread = block.threads[first + lane];
      if (thread.state != leader.state || thread.operation != leader.operation)
        crash("a warp's lanes wait for different things");
      data[lane] = thread.data;
    }
    if (leader.state != State::with_warp) return;
    leader.operation(data);
  }
}

void run_block(unsigned threads, std::mt19937& random) {
  const Thread& leader = block.threads[0];
  const std::vector<unsigned> lanes = in_order(32, random);
  do {
    for (const unsigned warp : in_order(threads / 32, random)) run_warp(32 * warp, lanes);
    for (unsigned i = 0; i < threads; ++i) {
      if (block.threads[i].state != leader.state || block.threads[i].barrier != leader.barrier)
        crash("a block's threads wait at different barriers");
    }
    block.verdict = std::exchange(block.votes, false);
  } while (leader.state != State::done);
}

}  // namespace

void run_grid(unsigned blocks, unsigned threads, size_t shared_bytes,
              const std::function<void()>& kernel) {
  if (threads % 32 != 0) crash("the emulator runs whole warps only");
  std::mt19937 random(static_cast<unsigned>(counts().launches));
  block.kernel = &kernel;
  blockDim = dim3(threads);
  for (const unsigned index : in_order(blocks, random)) {
    blockIdx.x = index;
    prepare_shared(shared_bytes);
    run_block(threads, random);
    check_shared(shared_bytes);
  }
}

void with_warp(void* data, void (*operation)(const Lanes&)) {
  Thread& thread = block.threads[threadIdx.x];
  thread.data = data;
  thread.operation = operation;
  suspend(State::with_warp);
  thread.operation = nullptr;
}

}  // namespace emulator

// NOLINTBEGIN(bugprone-reserved-identifier): these are CUDA's names
int __syncthreads_or(int vote, int line) {
  auto& block = emulator::block;
  block.votes = block.votes || vote != 0;
  block.threads[threadIdx.x].barrier = line;
  emulator::suspend(emulator::State::at_barrier);
  block.threads[threadIdx.x].barrier = 0;
  return block.verdict ? 1 : 0;
}

unsigned __shfl_down_sync(unsigned mask, unsigned value, unsigned gap) {
  if (mask != 0xffffffffU) emulator::crash("the emulator shuffles whole warps only");
  struct Slot {
    unsigned given, gap, taken;
  } slot{value, gap, value};
  emulator::with_warp(&slot, [](const emulator::Lanes& lanes) {
    for (size_t lane = 0; lane < lanes.size(); ++lane) {
      Slot& own = *static_cast<Slot*>(lanes[lane]);
      if (lane + own.gap < lanes.size())
        own.taken = static_cast<Slot*>(lanes[lane + own.gap])->given;
    }
  });
  return slot.taken;
}
// NOLINTEND(bugprone-reserved-identifier)

void sincospif(float half_turns, float* sine, float* cosine) {
  const double angle = std::numbers::pi * half_turns;
  *sine = emulator::machine().wrong_sines ? 0 : static_cast<float>(std::sin(angle));
  *cosine = static_cast<float>(std::cos(angle));
}

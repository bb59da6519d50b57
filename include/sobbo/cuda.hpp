// NVIDIA GPUs. Link `sobbo::cuda` for this header.
#pragma once

#include <cstddef>

namespace sobbo {

/// Lets all later calls in this process use a GPU, as `Run::device` says. It does not touch the
/// driver, and is harmless where there is no card or sobbo was built without CUDA.
void enable_cuda();

/// The same for one of several processes on a machine, counted from 0. They take its cards in turn.
void enable_cuda(std::size_t process);

}  // namespace sobbo

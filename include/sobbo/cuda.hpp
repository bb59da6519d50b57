// NVIDIA GPUs. Link `sobbo::cuda` for this header.
#pragma once

namespace sobbo {

/// Lets all later calls in this process use a GPU, as `Run::device` says. It does not touch the
/// driver, and is harmless where there is no card or sobbo was built without CUDA.
void enable_cuda();

}  // namespace sobbo

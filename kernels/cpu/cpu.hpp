// The tuned CPU back end.
#pragma once

#include <vector>

#include "kernels/backend.hpp"
#include "kernels/cpu/isa.hpp"
#include "kernels/cpu/thread_pool.hpp"

namespace sobbo::kernels {

/// The instruction sets that this CPU and operating system can run, fastest first.
std::vector<const cpu::Isa*> supported_isas();

std::unique_ptr<Backend> make_cpu_backend(const cpu::Isa& isa, size_t threads);
/// On threads that the caller may use too.
std::unique_ptr<Backend> make_cpu_backend(const cpu::Isa& isa,
                                          std::shared_ptr<cpu::ThreadPool> pool);

}  // namespace sobbo::kernels

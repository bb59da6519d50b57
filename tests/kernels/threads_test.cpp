#include <doctest/doctest.h>

#include <stdexcept>

#include "kernels/cpu/cpu.hpp"
#include "kernels/cpu/thread_pool.hpp"

using namespace sobbo::kernels;

TEST_CASE("threads run each task once in jobs of changing sizes") {
  cpu::ThreadPool pool(5);
  for (size_t job = 0; job < 3000; ++job) {
    std::vector<int> calls(job % 23);
    pool.run(calls.size(), job % 7 * 400'000, [&](size_t task, size_t) { ++calls[task]; });
    REQUIRE((calls == std::vector<int>(calls.size(), 1)));
  }
}

TEST_CASE("threads side by side give each job its rounds one at a time and pass on a failure") {
  for (const size_t threads : {1U, 2U, 3U, 8U}) {
    const auto backend = make_cpu_backend(cpu::portable_isa, threads);
    CHECK_THROWS_AS(backend->side_by_side(5, 2, 0,
                                          [](size_t job) {
                                            if (job == 4) throw std::length_error("");
                                          }),
                    std::length_error);
    for (const size_t work : {size_t{0}, size_t{1} << 40U}) {
      std::vector<int> rounds(5);
      backend->side_by_side(5, 1001, work, [&](size_t job) {
        const int before = rounds[job];
        std::this_thread::yield();
        rounds[job] = before + 1;
      });
      CHECK((rounds == std::vector<int>(5, 1001)));
    }
  }
}

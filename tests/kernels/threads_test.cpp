#include <doctest/doctest.h>

#include <numeric>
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

TEST_CASE("threads take each background series in order while other jobs run") {
  for (const size_t threads : {1U, 2U, 5U}) {
    cpu::ThreadPool pool(threads);
    std::vector<std::vector<int>> taken(3);
    std::vector<cpu::Background::Series> series(3);
    for (int step = 0; step < 600; ++step) {
      std::vector<int>& own = taken[static_cast<size_t>(step % 3)];
      series[static_cast<size_t>(step % 3)].emplace_back([&own, &pool, step] {
        pool.run(1, 0, [&](size_t, size_t) { own.push_back(step / 3); });
      });
    }
    cpu::Background background(pool, series);
    for (int job = 0; job < 50; ++job) {
      std::vector<int> calls(7);
      pool.run(calls.size(), SIZE_MAX, [&](size_t task, size_t) { ++calls[task]; });
      REQUIRE((calls == std::vector<int>(7, 1)));
    }
    size_t reported = 0;
    background.finish([&](size_t, size_t total) { reported = total; });
    CHECK(reported == 600);
    std::vector<int> in_order(200);
    std::iota(in_order.begin(), in_order.end(), 0);
    for (const auto& own : taken) CHECK((own == in_order));
  }
}

TEST_CASE("threads pass on a background's failure, and drop its steps when it is cancelled") {
  for (const size_t threads : {1U, 3U}) {
    cpu::ThreadPool pool(threads);
    std::atomic<int> calls = 0;
    const auto count = [&] { ++calls; };
    const auto fail = [] { throw std::length_error(""); };
    CHECK_THROWS_AS(cpu::Background(pool, {{count, fail, count}}).finish([](size_t, size_t) {}),
                    std::length_error);
    CHECK(calls == 1);

    const auto slow = [&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      ++calls;
    };
    CHECK_THROWS_AS(
        cpu::Background(pool, {cpu::Background::Series(100'000, slow)}).finish([](size_t, size_t) {
          throw std::range_error("");
        }),
        std::range_error);
    const int after = calls;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    CHECK(calls == after);
    CHECK(after < 100'000);
  }
}

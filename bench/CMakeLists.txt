find_package(benchmark REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_library(sobbo_bench_objects OBJECT card.cpp jobs.cpp kernels.cpp main.cpp timing.cpp)
sobbo_configure(sobbo_bench_objects)
target_link_libraries(sobbo_bench_objects PUBLIC sobbo::sobbo benchmark::benchmark
                      PRIVATE CLI11::CLI11 fmt::fmt-header-only)

add_executable(sobbo-bench)
target_link_libraries(sobbo-bench PRIVATE sobbo_bench_objects sobbo_gpu)

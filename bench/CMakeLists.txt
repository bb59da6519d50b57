find_package(benchmark REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_executable(sobbo-bench main.cpp kernels.cpp)
sobbo_configure(sobbo-bench)
target_link_libraries(sobbo-bench PRIVATE sobbo::sobbo benchmark::benchmark CLI11::CLI11
                                          fmt::fmt-header-only)

find_package(benchmark REQUIRED)

# The paper's tasks, and the studies on them.
add_library(sobbo_studies STATIC
  studies/archive.cpp
  studies/figure.cpp
  studies/judge.cpp
  studies/least_squares.cpp
  studies/plan.cpp
  studies/summary.cpp
  studies/trial.cpp
  tasks/catalogue.cpp
  tasks/functions.cpp
  tasks/instance.cpp
  tasks/networks.cpp
  tasks/simulators.cpp
  tasks/truth.cpp)
sobbo_configure(sobbo_studies)
target_link_libraries(sobbo_studies PUBLIC sobbo::io sobbo_tools sobbo_random123
                      PRIVATE sobbo_eigen nlohmann_json::nlohmann_json)

add_library(sobbo_bench_objects OBJECT
  bowl.cpp card.cpp default_job.cpp default_step.cpp gpu_report.cpp hardware.cpp jobs.cpp kernels.cpp main.cpp
  paper_job.cpp policies.cpp
  ranking.cpp studies/commands.cpp timing.cpp)
sobbo_front_end(sobbo_bench_objects)
include(${PROJECT_SOURCE_DIR}/cmake/Policies.cmake)
sobbo_list_policies(generated/policy_members.hpp)
target_include_directories(sobbo_bench_objects SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(sobbo_bench_objects PUBLIC sobbo_studies sobbo_world benchmark::benchmark
                      PRIVATE CLI11::CLI11 sobbo_random123)

add_executable(sobbo-bench)
target_link_libraries(sobbo-bench PRIVATE sobbo_bench_objects sobbo_world sobbo::cuda sobbo_gpu)

# The peers are optional, and start threads as they load: hence programs apart.
find_package(OpenMP QUIET COMPONENTS CXX)
find_library(DNNL_LIBRARY dnnl)
find_path(DNNL_INCLUDE_DIR oneapi/dnnl/dnnl.hpp)
find_library(OPENBLAS_LIBRARY openblas)
find_path(OPENBLAS_INCLUDE_DIR openblas_config.h PATH_SUFFIXES openblas)
if(OPENBLAS_LIBRARY AND OPENBLAS_INCLUDE_DIR)
  add_executable(sobbo-bench-algebra EXCLUDE_FROM_ALL peers/algebra.cpp timing.cpp)
  sobbo_configure(sobbo-bench-algebra)
  target_include_directories(sobbo-bench-algebra SYSTEM PRIVATE ${OPENBLAS_INCLUDE_DIR})
  target_link_libraries(sobbo-bench-algebra PRIVATE sobbo::sobbo benchmark::benchmark sobbo_random123
                        ${OPENBLAS_LIBRARY})
endif()
if(OpenMP_CXX_FOUND AND DNNL_LIBRARY AND DNNL_INCLUDE_DIR AND OPENBLAS_LIBRARY AND OPENBLAS_INCLUDE_DIR)
  add_executable(sobbo-bench-forward EXCLUDE_FROM_ALL
    peers/forward.cpp peers/onednn.cpp peers/openblas.cpp timing.cpp)
  sobbo_configure(sobbo-bench-forward)
  # The shared header was compiled without OpenMP.
  set_target_properties(sobbo-bench-forward PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  target_include_directories(sobbo-bench-forward SYSTEM PRIVATE ${DNNL_INCLUDE_DIR} ${OPENBLAS_INCLUDE_DIR})
  target_link_libraries(sobbo-bench-forward PRIVATE sobbo::sobbo benchmark::benchmark
                        sobbo_random123 OpenMP::OpenMP_CXX ${DNNL_LIBRARY} ${OPENBLAS_LIBRARY})
endif()

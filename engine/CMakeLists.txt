find_package(Threads REQUIRED)
add_library(sobbo STATIC autodiff/tape.cpp autodiff/operations.cpp
  $<TARGET_OBJECTS:sobbo_kernels> $<TARGET_OBJECTS:sobbo_system>)
add_library(sobbo::sobbo ALIAS sobbo)
sobbo_configure(sobbo)
target_link_libraries(sobbo PRIVATE Threads::Threads)

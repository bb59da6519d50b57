find_package(doctest REQUIRED)
find_path(SIMDE_INCLUDE_DIR simde/x86/avx512.h REQUIRED)

add_library(sobbo_test_main OBJECT main.cpp)
sobbo_configure(sobbo_test_main)
target_link_libraries(sobbo_test_main PUBLIC doctest::doctest sobbo_random123)

# The shipped AVX-512 source once more, with SIMDe in place of the real instructions.
add_library(sobbo_emulated OBJECT ../kernels/cpu/simd/avx512.cpp)
sobbo_configure(sobbo_emulated)
target_include_directories(sobbo_emulated SYSTEM PRIVATE kernels/emulated ${SIMDE_INCLUDE_DIR})
target_compile_definitions(sobbo_emulated PRIVATE avx512_isa=emulated_avx512_isa)
target_compile_options(sobbo_emulated PRIVATE -Wno-psabi)

add_executable(sobbo-kernel-tests kernels/agreement_test.cpp kernels/reference_test.cpp)
sobbo_configure(sobbo-kernel-tests)
target_link_libraries(sobbo-kernel-tests PRIVATE sobbo_test_main sobbo_emulated sobbo::sobbo)

add_library(sobbo_random123 INTERFACE)
target_include_directories(sobbo_random123 SYSTEM INTERFACE ${RANDOM123_INCLUDE_DIR})
target_compile_definitions(sobbo_random123 INTERFACE R123_USE_SSE=0 R123_USE_AES_NI=0)
add_library(sobbo_boost INTERFACE)
target_include_directories(sobbo_boost SYSTEM INTERFACE ${BOOST_INCLUDE_DIR})
# Boost 1.74 would use a class that libc++ has removed.
target_compile_definitions(sobbo_boost INTERFACE $<$<CXX_COMPILER_ID:Clang,AppleClang>:BOOST_NO_CXX98_FUNCTION_BASE=>)

add_library(sobbo_kernels OBJECT
  quadrature.cpp
  check/algebra.cpp
  check/compare.cpp
  check/steps.cpp
  check/workloads.cpp
  cpu/algebra.cpp
  cpu/covariance.cpp
  cpu/cpu.cpp
  cpu/curves.cpp
  cpu/detect.cpp
  cpu/machine.cpp
  cpu/mean_gradient.cpp
  cpu/mlp.cpp
  cpu/parameters.cpp
  cpu/paths.cpp
  cpu/rounded.cpp
  cpu/screen.cpp
  cpu/simd/portable.cpp
  cpu/sketch.cpp
  cpu/thread_pool.cpp
  cpu/tiles.cpp
  host/host_backend.cpp
  reference/algebra.cpp
  reference/perceptron.cpp
  reference/reference.cpp)
sobbo_configure_kernels(sobbo_kernels)
sobbo_use_headers(sobbo_kernels sobbo_boost sobbo_random123)

# Only these files get an instruction set's flags, so the binary starts on any CPU of its family.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_definitions(sobbo_kernels PRIVATE SOBBO_X86)
  target_sources(sobbo_kernels PRIVATE cpu/simd/avx2.cpp cpu/simd/avx512.cpp cpu/simd/avx512_vnni.cpp)
  if(MSVC)
    set_source_files_properties(cpu/simd/avx2.cpp PROPERTIES COMPILE_OPTIONS /arch:AVX2)
    set_source_files_properties(cpu/simd/avx512.cpp cpu/simd/avx512_vnni.cpp PROPERTIES COMPILE_OPTIONS /arch:AVX512)
  else()
    set_source_files_properties(cpu/simd/avx2.cpp PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
    set_source_files_properties(cpu/simd/avx512.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma")
    set_source_files_properties(cpu/simd/avx512_vnni.cpp PROPERTIES COMPILE_OPTIONS "-mavx512f;-mavx512vnni")
  endif()
  # On Windows GCC spills vectors to a stack that it has not aligned for them (its bug 54412).
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_compile_options(sobbo_kernels PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64|ARM64)$")
  target_compile_definitions(sobbo_kernels PRIVATE SOBBO_ARM)
  target_sources(sobbo_kernels PRIVATE cpu/simd/neon.cpp)
endif()

# Checks on a register block's own array would move it to the stack, and make every test a hundred
# times slower. These files keep the checks on all other memory.
if(SOBBO_SANITIZE AND NOT MSVC)
  set_property(SOURCE cpu/simd/avx2.cpp cpu/simd/avx512.cpp cpu/simd/avx512_vnni.cpp cpu/simd/neon.cpp
                      cpu/simd/portable.cpp
    APPEND PROPERTY COMPILE_OPTIONS -O3 -fno-sanitize-address-use-after-scope
                                    -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
endif()

add_subdirectory(gpu)

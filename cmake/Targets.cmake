# The settings that all of sobbo's own targets share. None reaches a project that links to them.
include(${CMAKE_CURRENT_LIST_DIR}/Fmt.cmake)

# `level` is that of an optimised build's -O flag.
function(sobbo_set_flags target level)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON
                                             CXX_VISIBILITY_PRESET hidden)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  if(MSVC)
    target_compile_options(${target} PRIVATE /W4 /utf-8 $<$<BOOL:${SOBBO_WERROR}>:/WX>)
    return()
  endif()
  # Without contraction, a sum rounds the same way in every copy that the compiler makes of it.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion $<$<BOOL:${SOBBO_WERROR}>:-Werror>)
  # A parent with no build type would get an engine too slow to use.
  target_compile_options(${target} PRIVATE $<$<OR:$<CONFIG:>,$<CONFIG:Release>,$<EQUAL:${level},0>>:-O${level}>)
  target_compile_definitions(${target} PRIVATE $<$<CONFIG:>:NDEBUG>)
  if(SOBBO_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${SOBBO_SANITIZE} -fno-sanitize-recover=all
                                             -fno-omit-frame-pointer)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=${SOBBO_SANITIZE})
  endif()
endfunction()

# Gives `target` fmt, and a precompiled header that all targets of its level share.
function(sobbo_configure_at target level)
  set(header sobbo_header_O${level})
  if(NOT TARGET ${header})
    file(CONFIGURE OUTPUT ${header}.cpp CONTENT "")
    add_library(${header} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${header}.cpp)
    sobbo_set_flags(${header} ${level})
    sobbo_use_headers(${header} sobbo_fmt)
    target_precompile_headers(${header} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/precompiled.hpp)
  endif()
  sobbo_set_flags(${target} ${level})
  sobbo_use_headers(${target} sobbo_fmt)
  # A program would otherwise get -fPIE, which does not go with a library's header.
  target_compile_options(${target} PRIVATE ${CMAKE_CXX_COMPILE_OPTIONS_PIC})
  target_precompile_headers(${target} REUSE_FROM ${header})
endfunction()

# Most code. -O3 would make it slower to build, and no faster.
function(sobbo_configure target)
  sobbo_configure_at(${target} 2)
endfunction()

# Tests, and code that only reads flags: the library does their work.
function(sobbo_configure_unoptimised target)
  sobbo_configure_at(${target} 0)
endfunction()

function(sobbo_configure_kernels target)
  sobbo_set_flags(${target} 3)
endfunction()

# For a target that mostly prints: optimising it under the sanitizers takes minutes.
function(sobbo_front_end target)
  if(SOBBO_SANITIZE)
    sobbo_configure_unoptimised(${target})
  else()
    sobbo_configure(${target})
  endif()
endfunction()

# Links header-only libraries, which a user of the built library then does not need.
function(sobbo_use_headers target)
  foreach(library IN LISTS ARGN)
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${library}>)
  endforeach()
endfunction()

# Under a name of our own, Eigen's inline functions cannot be swapped for those of a program that
# uses another version of it, or other vector instructions.
add_library(sobbo_eigen INTERFACE)
target_link_libraries(sobbo_eigen INTERFACE Eigen3::Eigen)
target_compile_definitions(sobbo_eigen INTERFACE Eigen=sobbo_eigen EIGEN_MPL2_ONLY)

# ccache takes a precompiled header only with these two settings.
find_program(SOBBO_CCACHE ccache)
if(SOBBO_CCACHE AND PROJECT_IS_TOP_LEVEL AND UNIX AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${SOBBO_CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${SOBBO_CCACHE})
  add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,Clang,AppleClang>:SHELL:-Xclang -fno-pch-timestamp>")
endif()

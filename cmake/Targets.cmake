# The settings that all of sobbo's own targets share. None reaches a project that links to them.
function(sobbo_configure target)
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
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O3>)
  target_compile_definitions(${target} PRIVATE $<$<CONFIG:>:NDEBUG>)
  if(SOBBO_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${SOBBO_SANITIZE} -fno-sanitize-recover=all
                                             -fno-omit-frame-pointer)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=${SOBBO_SANITIZE})
  endif()
endfunction()

# Instrumenting fmt anew in every file would add minutes to a sanitized build.
if(SOBBO_SANITIZE)
  set(SOBBO_FMT fmt::fmt)
else()
  set(SOBBO_FMT fmt::fmt-header-only)
endif()

# For a target that mostly reads flags and prints: optimising CLI11 under the sanitizers takes minutes.
function(sobbo_front_end target)
  sobbo_configure(${target})
  if(SOBBO_SANITIZE AND NOT MSVC)
    target_compile_options(${target} PRIVATE -O0)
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
find_package(Eigen3 REQUIRED NO_MODULE)
add_library(sobbo_eigen INTERFACE)
target_link_libraries(sobbo_eigen INTERFACE Eigen3::Eigen)
target_compile_definitions(sobbo_eigen INTERFACE Eigen=sobbo_eigen EIGEN_MPL2_ONLY)

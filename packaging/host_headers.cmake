# For CMAKE_PROJECT_INCLUDE in a build for Windows. Debian's header-only libraries serve any system,
# but glibc's headers stand beside them and must stay out of sight.
list(APPEND CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES /usr/include)
set(headers ${PROJECT_BINARY_DIR}/host_headers)
file(MAKE_DIRECTORY ${headers})
foreach(library boost CLI doctest fast_float fmt nlohmann Random123 simde)
  file(CREATE_LINK /usr/include/${library} ${headers}/${library} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${headers})
list(APPEND CMAKE_PREFIX_PATH /usr /usr/lib/x86_64-linux-gnu/cmake)

include(${PROJECT_SOURCE_DIR}/cmake/BuildId.cmake)
add_custom_command(OUTPUT build_id.cpp DEPENDS ${SOBBO_HASHED_SOURCES} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=build_id.cpp "-DSALT=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
          -P ${PROJECT_SOURCE_DIR}/cmake/BuildId.cmake)

# The engine: tables in memory, results out. It links to nothing but the standard library.
file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "^(io/|api/cuda)")
add_library(sobbo STATIC
  ${sources}
  ${CMAKE_CURRENT_BINARY_DIR}/build_id.cpp
  $<TARGET_OBJECTS:sobbo_kernels>
  $<TARGET_OBJECTS:sobbo_system>)
add_library(sobbo::sobbo ALIAS sobbo)
sobbo_configure(sobbo)
target_include_directories(sobbo PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_source_files_properties(api/c.cpp api/devices.cpp PROPERTIES COMPILE_DEFINITIONS SOBBO_VERSION="${PROJECT_VERSION}")
target_link_libraries(sobbo PRIVATE Threads::Threads)
sobbo_use_headers(sobbo sobbo_eigen FastFloat::fast_float nlohmann_json::nlohmann_json sobbo_boost
                        sobbo_random123)

# The C API as a shared library, for Julia and others that load one. It exports nothing else.
add_library(sobbo_c SHARED api/c.cpp)
add_library(sobbo::c ALIAS sobbo_c)
sobbo_configure(sobbo_c)
set_target_properties(sobbo_c PROPERTIES SOVERSION 0 WINDOWS_EXPORT_ALL_SYMBOLS ON INTERFACE_COMPILE_FEATURES ""
                                         LIBRARY_OUTPUT_DIRECTORY "${CMAKE_ARCHIVE_OUTPUT_DIRECTORY}")
target_include_directories(sobbo_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
sobbo_use_headers(sobbo_c sobbo)
target_link_options(sobbo_c PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)

if(SOBBO_BUILD_IO)
  add_subdirectory(io)
endif()

# NVIDIA GPUs, for a program that calls enable_cuda().
add_library(sobbo_cuda_entry OBJECT api/cuda.cpp)
sobbo_configure(sobbo_cuda_entry)
target_link_libraries(sobbo_cuda_entry PRIVATE sobbo)
add_library(sobbo_cuda STATIC $<TARGET_OBJECTS:sobbo_cuda_entry>)
add_library(sobbo::cuda ALIAS sobbo_cuda)
target_link_libraries(sobbo_cuda PUBLIC sobbo PRIVATE sobbo_gpu)

# A parent builds only what it links to.
if(NOT PROJECT_IS_TOP_LEVEL AND NOT SOBBO_INSTALL)
  set_target_properties(sobbo_c sobbo_cuda sobbo_cuda_entry sobbo_gpu sobbo_gpu_routes PROPERTIES EXCLUDE_FROM_ALL ON)
  if(TARGET sobbo_io)
    set_target_properties(sobbo_io PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endif()

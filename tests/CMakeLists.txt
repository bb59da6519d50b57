find_package(doctest REQUIRED)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
find_path(SIMDE_INCLUDE_DIR simde/x86/avx512.h REQUIRED)
include(${doctest_DIR}/doctest.cmake)

add_library(sobbo_test_main OBJECT main.cpp)
sobbo_configure_unoptimised(sobbo_test_main)
target_link_libraries(sobbo_test_main PUBLIC doctest::doctest sobbo_random123 Threads::Threads)

# A case whose name starts with "slow:" runs only in `./dev test --full`.
function(sobbo_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${ARG_SOURCES})
  sobbo_configure_unoptimised(${name})
  target_link_libraries(${name} PRIVATE sobbo_test_main ${ARG_LIBRARIES})
  doctest_discover_tests(${name} PROPERTIES LABELS ${name} SKIP_REGULAR_EXPRESSION "skipped, for want")
endfunction()

# A Python script as a test, with any arguments. It skips by ending with status 77.
function(sobbo_add_script name script)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  if(TARGET sobbo_cli)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT SOBBO_BIN=$<TARGET_FILE_DIR:sobbo_cli>)
  endif()
endfunction()

# The shipped AVX-512 source once more, with SIMDe in place of the real instructions.
add_library(sobbo_emulated OBJECT ../kernels/cpu/simd/avx512.cpp ../kernels/cpu/simd/avx512_vnni.cpp)
sobbo_configure_kernels(sobbo_emulated)
target_include_directories(sobbo_emulated SYSTEM PRIVATE kernels/emulated ${SIMDE_INCLUDE_DIR})
target_compile_definitions(sobbo_emulated PRIVATE avx512_isa=emulated_avx512_isa avx512_words=emulated_avx512_words)
if(NOT MSVC)
  target_compile_options(sobbo_emulated PRIVATE -O1 -Wno-psabi -fno-sanitize=all)
endif()

sobbo_add_tests(sobbo-kernel-tests
  SOURCES kernels/agreement_test.cpp kernels/reference_test.cpp kernels/threads_test.cpp
  LIBRARIES sobbo_kernels sobbo_emulated)

if(NOT SOBBO_BUILD_IO)
  return()
endif()

file(GLOB_RECURSE engine_tests RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS engine/*_test.cpp)
list(REMOVE_ITEM engine_tests engine/allocation_test.cpp)
sobbo_add_tests(sobbo-engine-tests SOURCES ${engine_tests} system/cores_test.cpp
  LIBRARIES sobbo::io sobbo_eigen nlohmann_json::nlohmann_json)

sobbo_add_tests(sobbo-allocation-tests SOURCES engine/allocation_test.cpp LIBRARIES sobbo::sobbo)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_compile_definitions(sobbo-allocation-tests PRIVATE SOBBO_WRAPS_MALLOC)
  target_link_options(sobbo-allocation-tests PRIVATE LINKER:--wrap=malloc)
endif()

# So that they get the compiler's warnings and the linter. tools/test_install.py runs them.
add_library(sobbo_examples OBJECT ../examples/embed/oven.cpp)
sobbo_set_flags(sobbo_examples 0)
target_link_libraries(sobbo_examples PRIVATE sobbo)

if(SOBBO_BUILD_BENCH)
  sobbo_add_tests(sobbo-study-tests SOURCES bench/judge_test.cpp bench/quality_test.cpp bench/tasks_test.cpp
                  LIBRARIES sobbo_studies)
endif()

sobbo_add_script(layers tools/test_layers.py)

add_subdirectory(cuda)
add_subdirectory(fuzz)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  add_test(NAME "AVX code cannot be linked into the path of an older CPU"
           COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} "-DOBJECTS=$<TARGET_OBJECTS:sobbo_kernels>"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/kernels/no_shared_symbols.cmake)
endif()

if(SOBBO_BUILD_TOOLS AND SOBBO_BUILD_BENCH AND UNIX)
  sobbo_add_script(cli tools/test_cli.py)
  sobbo_add_script(faults tools/test_faults.py)
  sobbo_add_script(files tools/test_files.py)
  sobbo_add_script(exports tools/test_exports.py)
  sobbo_add_script(workbooks tools/test_workbooks.py)
  sobbo_add_script(suggest tools/test_suggest.py)
  if(NOT SOBBO_SANITIZE)  # whose shadow memory no cap would allow
    sobbo_add_script(limits tools/test_limits.py)
  endif()
  sobbo_add_script("search flags" tools/test_search_flags.py)
  sobbo_add_script("quality: guide" tools/test_guide.py)
  sobbo_add_script(studies tools/test_studies.py)
  sobbo_add_script("quality: real tables" tools/test_real_tables.py)
  sobbo_add_script("lint units" tools/test_lint_units.py)
  sobbo_add_script(report tools/test_report.py)
  if(SOBBO_HAS_MPI)
    sobbo_add_script("slow: mpi" tools/test_mpi.py Ranks)
  else()
    sobbo_add_script("no mpi" tools/test_mpi.py NoMpi)
  endif()
  if(NOT SOBBO_SANITIZE)
    sobbo_add_script(install tools/test_install.py)
    sobbo_add_script(python tools/test_python.py)
    sobbo_add_script("slow: LibreOffice" tools/test_libreoffice.py)
    sobbo_add_script("slow: browser" tools/test_browser.py)
    sobbo_add_script("slow: packages" tools/test_packages.py)
    set_tests_properties("slow: packages" PROPERTIES TIMEOUT 2400 RUN_SERIAL ON)
  endif()
endif()

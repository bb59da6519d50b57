# All that the command and the Python module share.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/profiler.js)
file(READ report/profiler.js script)
file(CONFIGURE OUTPUT profiler_source.cpp @ONLY CONTENT [[
#include <string_view>
namespace sobbo::tools {
extern const std::string_view profiler_source;
constexpr std::string_view profiler_source = R"script(@script@)script";
}
]])

add_library(sobbo_tools STATIC
  cli/arguments.cpp
  cli/commands.cpp
  cli/console.cpp
  cli/inputs.cpp
  cli/jobs.cpp
  cli/search_flags.cpp
  cli/values.cpp
  output/effects.cpp
  output/inspection.cpp
  output/json.cpp
  output/layout.cpp
  output/next_runs.cpp
  output/outcomes.cpp
  output/printable.cpp
  output/sheet.cpp
  output/text.cpp
  output/wording.cpp
  output/workbook.cpp
  report/charts.cpp
  report/html.cpp
  report/plot.cpp
  report/profiler.cpp
  report/report.cpp
  report/surface.cpp
  report/traces.cpp
  report/verdict.cpp
  ${CMAKE_CURRENT_BINARY_DIR}/profiler_source.cpp)
sobbo_front_end(sobbo_tools)
target_link_libraries(sobbo_tools PUBLIC sobbo::io
                      PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json PkgConfig::SOBBO_READERS)

add_library(sobbo_cli_objects OBJECT cli/main.cpp)
sobbo_front_end(sobbo_cli_objects)
target_link_libraries(sobbo_cli_objects PUBLIC sobbo_tools)

add_executable(sobbo_cli)
set_target_properties(sobbo_cli PROPERTIES OUTPUT_NAME sobbo)
target_link_libraries(sobbo_cli PRIVATE sobbo_cli_objects sobbo_world sobbo::cuda)

if(NOT SKBUILD AND NOT CMAKE_CROSSCOMPILING)
  add_executable(sobbo-manual manual/main.cpp)
  sobbo_configure_unoptimised(sobbo-manual)
  target_link_libraries(sobbo-manual PRIVATE sobbo_tools CLI11::CLI11)
  set(manual ${PROJECT_BINARY_DIR}/sobbo.1 ${PROJECT_BINARY_DIR}/sobbo.bash ${PROJECT_BINARY_DIR}/_options.py)
  add_custom_command(OUTPUT ${manual} COMMAND sobbo-manual ${PROJECT_BINARY_DIR} DEPENDS sobbo-manual)
  add_custom_target(sobbo_manual ALL DEPENDS ${manual})
endif()

if(SOBBO_BUILD_PYTHON)
  add_subdirectory(python)
endif()

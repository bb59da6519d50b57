find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_library(sobbo_cli_objects OBJECT
  cli/arguments.cpp
  cli/commands.cpp
  cli/console.cpp
  cli/inputs.cpp
  cli/inspection.cpp
  cli/json.cpp
  cli/layout.cpp
  cli/main.cpp
  cli/result_text.cpp
  cli/search_flags.cpp
  cli/text.cpp
  cli/values.cpp)
sobbo_front_end(sobbo_cli_objects)
target_link_libraries(sobbo_cli_objects PUBLIC sobbo::io
                      PRIVATE CLI11::CLI11 ${SOBBO_FMT} nlohmann_json::nlohmann_json PkgConfig::SOBBO_READERS)

add_executable(sobbo_cli)
set_target_properties(sobbo_cli PROPERTIES OUTPUT_NAME sobbo)
target_link_libraries(sobbo_cli PRIVATE sobbo_cli_objects sobbo::cuda)

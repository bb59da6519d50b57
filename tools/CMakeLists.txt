find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(sobbo_cli
  cli/arguments.cpp
  cli/commands.cpp
  cli/console.cpp
  cli/inspection.cpp
  cli/json.cpp
  cli/main.cpp
  cli/text.cpp)
set_target_properties(sobbo_cli PROPERTIES OUTPUT_NAME sobbo)
sobbo_configure(sobbo_cli)
target_link_libraries(sobbo_cli PRIVATE sobbo::io CLI11::CLI11 fmt::fmt-header-only
                                        nlohmann_json::nlohmann_json)

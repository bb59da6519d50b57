# The target sobbo_zip: the command, its manual and its licences, for a user with no compiler.
set(name sobbo-${PROJECT_VERSION}-Windows-x86_64)
add_custom_target(sobbo_zip VERBATIM
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${name} ${name}.zip
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${SOBBO_STATIC_READERS}/licences ${name}/licences
  COMMAND ${CMAKE_COMMAND} --install . --component manual --prefix ${name}
  COMMAND ${CMAKE_STRIP} -o ${name}/sobbo.exe $<TARGET_FILE:sobbo_cli>
  COMMAND ${CMAKE_COMMAND} -E tar cf ${name}.zip --format=zip ${name})

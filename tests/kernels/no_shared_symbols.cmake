# Fails if an object built for a wider instruction set exports anything but its table. The linker
# could hand any other symbol, such as an inline function, to code that runs on an older CPU.
list(FILTER OBJECTS INCLUDE REGEX "avx")
if(NOT OBJECTS)
  message(FATAL_ERROR "no AVX object to check")
endif()
foreach(object IN LISTS OBJECTS)
  execute_process(COMMAND ${NM} --defined-only ${object} OUTPUT_VARIABLE symbols
                  COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL " [TW] [^\n]*" functions "${symbols}")
  if(functions)
    message(FATAL_ERROR "${object} exports functions:${functions}")
  endif()
endforeach()

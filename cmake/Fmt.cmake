# fmt's functions are compiled once, in engine/support/format.cpp, so that neither an embedder nor a
# cross-build needs its library. Under a name of our own, they cannot clash with a program's copy.
add_library(sobbo_fmt INTERFACE)
target_include_directories(sobbo_fmt SYSTEM INTERFACE
                           $<TARGET_PROPERTY:fmt::fmt-header-only,INTERFACE_INCLUDE_DIRECTORIES>)
target_compile_definitions(sobbo_fmt INTERFACE fmt=sobbo_fmt)
# That file names templates that later versions have moved.
if(fmt_VERSION VERSION_LESS 9 OR fmt_VERSION VERSION_GREATER_EQUAL 11)
  target_compile_definitions(sobbo_fmt INTERFACE FMT_HEADER_ONLY)
endif()

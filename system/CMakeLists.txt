add_library(sobbo_system OBJECT cores.cpp $<IF:$<PLATFORM_ID:Windows>,windows.cpp,posix.cpp>)
sobbo_configure(sobbo_system)

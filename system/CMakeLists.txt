add_library(sobbo_system OBJECT system.cpp)
sobbo_configure(sobbo_system)

# zlib's own CMakeLists.txt needs a file that Debian's source leaves out.
cmake_minimum_required(VERSION 3.21)
project(zlib C)
file(GLOB sources ${SOURCE}/*.c)
list(FILTER sources EXCLUDE REGEX "/gz[a-z]*\\.c$")
add_library(z STATIC ${sources})
install(TARGETS z)
install(FILES ${SOURCE}/zlib.h ${SOURCE}/zconf.h TYPE INCLUDE)

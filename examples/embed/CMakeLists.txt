cmake_minimum_required(VERSION 3.21)
project(embed LANGUAGES C CXX)

find_package(sobbo REQUIRED)

add_executable(oven oven.cpp)
target_link_libraries(oven PRIVATE sobbo::sobbo)

add_executable(oven-c oven.c)
target_link_libraries(oven-c PRIVATE sobbo::sobbo)

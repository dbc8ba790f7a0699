cmake_minimum_required(VERSION 3.19)
project(locate CXX)

find_package(Eigen3 REQUIRED NO_MODULE)

find_program(SRES_EXECUTABLE sres REQUIRED)
execute_process(COMMAND "${SRES_EXECUTABLE}" cmake
    OUTPUT_FILE "${CMAKE_CURRENT_BINARY_DIR}/Sres.cmake" COMMAND_ERROR_IS_FATAL ANY)
include("${CMAKE_CURRENT_BINARY_DIR}/Sres.cmake")

sres_add_solver(marker PROBLEM marker.toml OPTIONS --effort 3)

add_executable(locate main.cpp)
target_compile_features(locate PRIVATE cxx_std_11)
target_link_libraries(locate PRIVATE marker Eigen3::Eigen)

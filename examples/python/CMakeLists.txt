cmake_minimum_required(VERSION 3.21...3.30)
project(eccmodes_python LANGUAGES CXX)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
add_subdirectory(../.. eccmodes)

nanobind_add_module(_core NOMINSIZE module.cpp)
target_link_libraries(_core PRIVATE eccmodes::eccmodes)
install(TARGETS _core LIBRARY DESTINATION eccmodes)

cmake_minimum_required(VERSION 3.21...3.30)
project(eccmodes_python LANGUAGES CXX)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# A source distribution holds its own copy of the library.
set(root ${PROJECT_SOURCE_DIR})
if(NOT EXISTS ${root}/include/eccmodes)
  set(root ${PROJECT_SOURCE_DIR}/../..)
endif()
include(${root}/.cmake/boost_math.cmake)
if(NOT eccmodes_boost_target)
  message(FATAL_ERROR "${eccmodes_boost_advice}")
endif()

set(all_levels baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES arm64)
  list(APPEND all_levels avx2 avx512)
endif()
set(ECCMODES_LEVELS "${all_levels}" CACHE STRING "The builds of the module, of which the best is chosen on import")
set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
set(avx512_flags ${avx2_flags} -mavx512f -mavx512dq -mavx512vl -mavx512bw)

# Each level is a module of its own, so the linker cannot hand one of them code that was compiled for another.
foreach(level IN LISTS ECCMODES_LEVELS)
  nanobind_add_module(_${level} NOMINSIZE src/module.cpp)
  target_compile_features(_${level} PRIVATE cxx_std_20)
  target_compile_definitions(_${level} PRIVATE ECCMODES_MODULE=_${level})
  target_compile_options(_${level} PRIVATE ${${level}_flags} -Wno-psabi)
  target_include_directories(_${level} PRIVATE ${root}/include)
  target_link_libraries(_${level} PRIVATE ${eccmodes_boost_target})
  install(TARGETS _${level} LIBRARY DESTINATION eccmodes)
endforeach()

nanobind_add_module(_cpu src/cpu.cpp)
install(TARGETS _cpu LIBRARY DESTINATION eccmodes)
install(FILES ${root}/LICENSE DESTINATION eccmodes)

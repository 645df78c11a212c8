cmake_minimum_required(VERSION 3.21...3.30)

file(READ ${CMAKE_CURRENT_LIST_DIR}/include/eccmodes/version.hpp version_header)
string(REGEX MATCH "MAJOR ([0-9]+).*MINOR ([0-9]+).*PATCH ([0-9]+)" _ "${version_header}")
project(eccmodes VERSION ${CMAKE_MATCH_1}.${CMAKE_MATCH_2}.${CMAKE_MATCH_3} LANGUAGES CXX
        DESCRIPTION "Fourier amplitudes of the gravitational waves from eccentric binaries")

include(.cmake/boost_math.cmake)
if(NOT eccmodes_boost_target)
  message(FATAL_ERROR "${eccmodes_boost_advice}")
endif()

set(tests_by_default OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED ECCMODES_BUILD_TESTS)
  find_package(Catch2 QUIET)
  if(Catch2_FOUND AND TARGET Boost::headers)
    set(tests_by_default ON)
  else()
    message(NOTICE "eccmodes: no tests, because Catch2 or the whole of Boost was not found. Install them (Debian: "
                   "catch2 libboost-dev), and configure again with -DECCMODES_BUILD_TESTS=ON.")
  endif()
endif()

option(ECCMODES_BUILD_TESTS "Build the tests; they need Catch2" ${tests_by_default})
option(ECCMODES_BUILD_EXAMPLES "Build the examples" OFF)
option(ECCMODES_BUILD_BENCHMARKS "Build the benchmark and the accuracy report; they need GSL and FFTW" OFF)
option(ECCMODES_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

add_library(eccmodes INTERFACE)
add_library(eccmodes::eccmodes ALIAS eccmodes)
target_compile_features(eccmodes INTERFACE cxx_std_20)
target_include_directories(eccmodes INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# The installed package looks for Boost.Math again, on the machine where it is used.
target_link_libraries(eccmodes INTERFACE $<BUILD_INTERFACE:${eccmodes_boost_target}>)

include(.cmake/compiled.cmake)

if(ECCMODES_INSTALL)
  include(.cmake/install.cmake)
endif()

if(ECCMODES_BUILD_TESTS OR ECCMODES_BUILD_EXAMPLES OR ECCMODES_BUILD_BENCHMARKS)
  include(.cmake/development.cmake)
  enable_testing()
endif()
if(ECCMODES_BUILD_TESTS)
  add_subdirectory(tests)
endif()
if(ECCMODES_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(ECCMODES_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()

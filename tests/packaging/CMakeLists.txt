# A project that uses eccmodes. tests/packaging/run copies it out of the checkout and builds it each way.
cmake_minimum_required(VERSION 3.21...3.30)
project(consumer LANGUAGES CXX)
enable_testing()

if(WAY STREQUAL find_package)
  find_package(eccmodes 1.0 REQUIRED)
  find_package(eccmodes REQUIRED)
elseif(WAY STREQUAL add_subdirectory)
  add_subdirectory(${FROM} eccmodes)
elseif(WAY STREQUAL FetchContent)
  include(FetchContent)
  FetchContent_Declare(eccmodes GIT_REPOSITORY ${FROM} GIT_TAG ${TAG})
  FetchContent_MakeAvailable(eccmodes)
endif()

add_executable(consumer consumer.cpp)
set(TARGET eccmodes CACHE STRING "eccmodes or compiled")
target_link_libraries(consumer PRIVATE eccmodes::${TARGET})

enable_language(C)

function(eccmodes_example name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE eccmodes::compiled eccmodes_development)
endfunction()

eccmodes_example(harmonics harmonics.cpp)
eccmodes_example(inspiral inspiral.cpp)
eccmodes_example(merger merger.cpp)
eccmodes_example(space_detector space_detector.cpp)
eccmodes_example(figures figures/data.cpp)

eccmodes_example(population population.cpp)
find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(population PRIVATE OpenMP::OpenMP_CXX)
endif()

add_library(eccmodes_c STATIC c/eccmodes_c.cpp)
target_include_directories(eccmodes_c PUBLIC c)
target_link_libraries(eccmodes_c PRIVATE eccmodes::compiled)
add_executable(from_c c/main.c)
target_link_libraries(from_c PRIVATE eccmodes_c)

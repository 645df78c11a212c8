find_package(Catch2 REQUIRED)
find_package(Threads REQUIRED)

# Every test links this.
add_library(test_options INTERFACE)
target_link_libraries(test_options INTERFACE eccmodes::eccmodes eccmodes_development)
target_include_directories(test_options INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CXX_FLAGS MATCHES "-O")
  add_compile_options(-O1)  # unoptimised, the tests would run for an hour
endif()

add_library(test_references STATIC support/references.cpp support/second_order_reference.cpp)
target_link_libraries(test_references PUBLIC test_options)
target_compile_options(test_references PRIVATE -O1 -fno-sanitize=all)  # none of the library is in it

# One file for each public header. They are built in groups, so that each real type is instantiated few times.
set(amplitude_tests amplitudes batches binary harmonic_list list_error modes numerics physics second_order selection selection_types
                    track version weights)
set(other_tests asymptotics debye derivatives estimates moments norms orbit parameters population sky strain time_domain units)
set(waveform_tests bodies examples inspiral inspiral_derivatives merger merger_circular merger_priors spectra spectra_edges spectrum_derivatives
                   sums waveform waveform_priors)
add_executable(unit_tests)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(group amplitude other waveform)
  list(TRANSFORM ${group}_tests APPEND .cpp)
  target_sources(unit_tests PRIVATE ${${group}_tests})
  set_source_files_properties(${${group}_tests} PROPERTIES UNITY_GROUP ${group})
endforeach()
target_compile_definitions(unit_tests PRIVATE ECCMODES_CATCH_MAJOR=${Catch2_VERSION_MAJOR}
                                              ECCMODES_TEST_VERSION="${PROJECT_VERSION}"
                                              ECCMODES_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

target_include_directories(unit_tests PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(unit_tests PRIVATE test_references eccmodes::compiled)
if(Catch2_VERSION_MAJOR GREATER_EQUAL 3)
  target_link_libraries(unit_tests PRIVATE Catch2::Catch2WithMain)
else()
  add_library(catch_main STATIC support/catch_main.cpp)
  target_compile_options(catch_main PRIVATE -O0 -fno-sanitize=all)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  target_link_libraries(unit_tests PRIVATE catch_main)
endif()
list(APPEND CMAKE_MODULE_PATH ${Catch2_DIR})
include(Catch)
catch_discover_tests(unit_tests TEST_SPEC "~[slow]")
catch_discover_tests(unit_tests TEST_SPEC "[slow]" PROPERTIES LABELS slow)

foreach(program threads no_allocation mixed_flags)
  add_executable(${program} programs/${program}.cpp)
  target_link_libraries(${program} PRIVATE test_options Threads::Threads)
  add_test(NAME ${program} COMMAND ${program})
  set_tests_properties(${program} PROPERTIES LABELS program)
endforeach()

# It calls every function, so it is also the test of the compiled target. Under ThreadSanitizer it runs in float too.
target_link_libraries(threads PRIVATE eccmodes::compiled)
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize=thread")
  target_compile_definitions(threads PRIVATE ONLY_DOUBLE)
endif()

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native ECCMODES_HAVE_MARCH_NATIVE)
set(baseline_flags -O1)
set(native_flags -O2 $<$<BOOL:${ECCMODES_HAVE_MARCH_NATIVE}>:-march=native>)
set(fast_math_flags -O2 -ffast-math)
set(reordered_flags -O2 -fassociative-math -fno-signed-zeros -fno-trapping-math)
foreach(part native fast_math reordered baseline)
  add_library(${part}_part OBJECT programs/mixed_flags_part.cpp)
  target_compile_definitions(${part}_part PRIVATE PART_NAME=${part}_part)
  target_compile_options(${part}_part PRIVATE ${${part}_flags})
  target_link_libraries(${part}_part PRIVATE test_options)
  target_link_libraries(mixed_flags PRIVATE ${part}_part)
endforeach()

set(wrong_types int)
if(ECCMODES_HAVE_FLOAT128)
  list(APPEND wrong_types __float128)
endif()
foreach(type IN LISTS wrong_types)
  add_library(wrong_${type} OBJECT EXCLUDE_FROM_ALL programs/wrong_type.cpp)
  target_compile_definitions(wrong_${type} PRIVATE WRONG_TYPE=${type})
  target_link_libraries(wrong_${type} PRIVATE test_options)
  set_target_properties(wrong_${type} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_test(NAME "${type} is a readable compile error"
           COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target wrong_${type})
  set_tests_properties("${type} is a readable compile error" PROPERTIES
                       PASS_REGULAR_EXPRESSION "use boost::multiprecision::float128" RESOURCE_LOCK build_tree LABELS program)
endforeach()

add_library(no_derivative OBJECT EXCLUDE_FROM_ALL programs/no_derivative.cpp)
target_compile_definitions(no_derivative PRIVATE WITH_DERIVATIVE)
target_link_libraries(no_derivative PRIVATE test_options)
add_test(NAME "a derivative that cannot be carried is a readable compile error"
         COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target no_derivative)
set_tests_properties("a derivative that cannot be carried is a readable compile error" PROPERTIES
                     PASS_REGULAR_EXPRESSION "cannot carry a derivative" RESOURCE_LOCK build_tree LABELS program)

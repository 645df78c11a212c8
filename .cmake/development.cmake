# Warnings and quad precision for this project's own programs. Consumers get none of it.
add_library(eccmodes_development INTERFACE)
target_compile_options(eccmodes_development INTERFACE -Wall -Wextra -Wno-psabi)

# boost::multiprecision::float128 needs libquadmath, whose header clang does not find by itself.
find_program(ECCMODES_GCC gcc)
if(ECCMODES_GCC AND CMAKE_CXX_COMPILER_ID MATCHES Clang)
  execute_process(COMMAND ${ECCMODES_GCC} -print-file-name=include
                  OUTPUT_VARIABLE gcc_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(CMAKE_REQUIRED_FLAGS -idirafter${gcc_headers})
endif()
set(CMAKE_REQUIRED_LIBRARIES quadmath)
set(CMAKE_CXX_STANDARD 20)
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("
  #include <quadmath.h>
  int main() { return static_cast<int>(sqrtq(0)); }" ECCMODES_HAVE_FLOAT128)
if(ECCMODES_HAVE_FLOAT128)
  target_compile_definitions(eccmodes_development INTERFACE ECCMODES_HAVE_FLOAT128)
  target_compile_options(eccmodes_development INTERFACE ${CMAKE_REQUIRED_FLAGS})
  target_link_libraries(eccmodes_development INTERFACE quadmath)
endif()
unset(CMAKE_REQUIRED_FLAGS)
unset(CMAKE_REQUIRED_LIBRARIES)

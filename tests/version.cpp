// The version macros.
#include "support/catch.hpp"

TEST_CASE("the headers and the CMake package have one version", "[version]") {
  CHECK(std::to_string(ECCMODES_VERSION / 10000) + "." + std::to_string(ECCMODES_VERSION / 100 % 100) + "." +
            std::to_string(ECCMODES_VERSION % 100) ==
        ECCMODES_TEST_VERSION);
}

// With WRONG_TYPE defined this must not compile, and the message must name the type to use.
#include <eccmodes/binary.hpp>

#ifndef WRONG_TYPE
#define WRONG_TYPE double
#endif

int main() { return static_cast<int>(eccmodes::Binary<WRONG_TYPE>{}.e); }

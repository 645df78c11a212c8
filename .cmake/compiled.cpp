// The source of eccmodes::compiled: the functions that the headers mark, for double.
#define ECCMODES_DETAIL_BUILDING
#include <eccmodes/derivatives.hpp>

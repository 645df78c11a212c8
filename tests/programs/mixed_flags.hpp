// Functions that mixed_flags_part.cpp defines once for each set of compiler flags.
#pragma once

#include <eccmodes/eccmodes.hpp>

struct Part {
  eccmodes::Selection<double> (*select)(const eccmodes::Binary<double>&, eccmodes::Order);
  /// By the batch and then one by one, so twice the length of the list.
  std::vector<std::complex<double>> (*evaluate)(const eccmodes::Binary<double>&, const eccmodes::HarmonicList&,
                                                eccmodes::Order);
};

extern const Part baseline_part, native_part, fast_math_part, reordered_part;

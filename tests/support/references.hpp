// Amplitudes by routes that share nothing with the library, good to 50 digits.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "printed_amplitudes.hpp"
#include "real_types.hpp"

/// J_order(x) from Boost.Math.
Precise precise_bessel(int order, const Precise& x);

/// The printed formulas at harmonics p > 0 and -p, over Boost's Bessel function.
std::array<PrintedAmplitudes<Precise>, 2> printed_at(const eccmodes::Binary<Precise>& binary, int p);

struct ReferenceTerms {
  std::array<std::complex<Precise>, 4> through;  ///< by order
  std::complex<Precise> tail;                    ///< of any mode, at x0 = x
  std::complex<Precise> spin_orbit;
};

/// For all 15 modes at +p and -p: quadrature of the multipole moments, and the tail and spin terms as printed.
std::map<eccmodes::Harmonic, ReferenceTerms> reference_amplitudes(const eccmodes::Binary<Precise>& binary,
                                                                  const std::vector<int>& magnitudes);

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

/// All 22 modes through y^4, at +p and -p, good to 35 digits. Those with m = 0 come at +p only.
std::map<eccmodes::Harmonic, std::complex<Fifty>> second_order_amplitudes(const eccmodes::Binary<Fifty>& binary,
                                                                          const std::vector<int>& magnitudes);

/// What turns a moment, times the l-th power of its frequency, into x N.
std::complex<Precise> radiation_constant(eccmodes::Mode mode);

/// Eq. (56) over the instantaneous amplitude.
std::complex<Precise> tail_factor(const eccmodes::Binary<Precise>& binary, eccmodes::Mode mode, int p);

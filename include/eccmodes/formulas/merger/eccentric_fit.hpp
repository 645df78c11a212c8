// The fitted numbers of a whole signal. eccentric_terms.hpp says where each one enters.
#pragma once

#include "../rates/matter_terms.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The digits number the shapes of Nearness, and a final e marks a further factor e^2.
template <class Real>
struct EccentricFit {
  Real w8, w10, w8e;                      ///< of the radial frequency
  Real a1, a2, a1e;                       ///< of the pace
  Real b1, b2, b1e;                       ///< of the decay of e
  Real v1, v2, v3, vm1, vm2;              ///< of the phase modulation, and its change with m
  Real r1, r2, rm1;                       ///< of the amplitude modulation, likewise
  Real lead;                              ///< of the anomaly that forces the plunge
  Real us, tc, ts, t0, tc2;               ///< of the forcing of the time
  Real oc, os, pc, ps, pc2, ps2, qc, qs;  ///< of the forcing of the phase
  /// From docs/derivation/merger/fit_tides.py.
  TidalFit tides = {9730, 450};
  /// The 3PN terms of the spins in the plane have the factor 1 + c y^2. This is c in hundredths, near the broad minimum
  /// that fit_precession.py finds.
  int in_plane = -800;
};

/// What a row of eccentric_table.hpp multiplies: its numbers, in millionths, go with these functions of the bodies.
template <class Real>
class FitRow {
 public:
  explicit FitRow(const Symbols<Real>& b) {
    const Real d = 1 - 4 * b.nu, chi = b.chi_eff;
    basis_ = {1, d, chi, d * chi, chi * chi, d * d, d * chi * chi, b.dmu * (b.dchi - b.dmu * chi)};
  }

  Real operator()(const std::array<std::int32_t, 8>& row) const {
    Real sum = 0;
    for (std::size_t k = 0; k < row.size(); ++k) sum += static_cast<Real>(row[k]) * basis_[k];
    return sum / 1'000'000;
  }

 private:
  std::array<Real, 8> basis_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

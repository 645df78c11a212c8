// The modes at one point of the orbit.
#pragma once

#include "../../formulas/amplitudes/orbit_modes.hpp"
#include "../../numerics/special/spin_weighted.hpp"
#include "../input/binary.hpp"
#include "../orbit/orbit.hpp"
#include "symmetry.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// One point of the orbit, shared by all modes.
template <class Real>
class Instant {
 public:
  /// At an eccentric anomaly.
  Instant(const Binary<Real>& binary, int order, const Real& u)
      : b_(symbols_of(binary)),
        order_(order),
        u_(u),
        at_{radial_factor(b_.e, Real(1 - b_.e), u), b_.e * cos(u), b_.e * sin(u)} {}

  /// At a mean anomaly, with the phase that F needs.
  Instant(const Caller& caller, const Binary<Real>& binary, int order, const Real& ell, PhaseFactor form)
      : Instant(binary, order, solve_kepler(binary.e, principal_angle(ell))) {
    Real ahead = v_minus_ell(b_.e, b_.e, b_.s, u_);
    if (form == PhaseFactor::exact) {
      const auto angular = checked_e_phi(caller, b_, order);
      ahead = (1 + periastron_advance(b_, order)) * v_minus_ell(b_.e, angular.e, Real(sqrt(angular.s2)), u_);
    } else if (form == PhaseFactor::expanded) {
      phase_correction_ = y2_at(b_, order) * phase_correction(b_, at_, ahead);
    } else {
      refuse(caller, "form", static_cast<int>(form), "a value of PhaseFactor");
    }
    phase_ = principal_angle(ell) + ahead;
  }

  /// F, or K if there is no phase, for a row of the mode table.
  [[nodiscard]] std::complex<Real> mode(std::size_t row) const {
    std::complex<Real> k;
    for_each_mode<2>(ModeSet{1} << row & modes_through(order_), [&]<int l, int m>(Lm<l, m> lm, std::size_t /*row*/) {
      k = amplitude_factor(lm, b_, order_) * k_leading(lm, b_, at_);
      if constexpr (ModeRow{l, m}.correction_order() <= 2) {
        k = k * std::complex<Real>(1, -m * phase_correction_) + y2_at(b_, order_) * k_correction(lm, b_, at_);
      }
    });
    return k * unit_phasor(Real(-static_cast<Real>(mode_table[row].m) * phase_));
  }

 private:
  Symbols<Real> b_;
  int order_;
  Real u_;
  OrbitPoint<Real> at_;
  Real phase_ = 0;
  Real phase_correction_ = 0;
};

/// lambda - ell, within two turns.
template <class Real>
Real periastron_angle(const Phases<Real>& phases) {
  return principal_angle(phases.mean_phase) - principal_angle(phases.mean_anomaly);
}

/// Eq. (8).
template <class Real>
std::complex<Real> for_sign_of_m(Mode mode, const std::complex<Real>& at_positive_m) {
  return mode.m < 0 ? mirror_image(mode.l, at_positive_m) : at_positive_m;
}

template <class Real>
std::complex<Real> direct_mode(const Caller& caller, const Binary<Real>& binary, Mode mode, const Phases<Real>& phases,
                               Order order, PhaseFactor form) {
  check(caller, binary);
  check(caller, phases);
  const std::size_t row = checked(caller, mode);
  const Instant<Real> now(caller, binary, checked(caller, order, Order::one_pn), phases.mean_anomaly, form);
  return for_sign_of_m(mode, now.mode(row)) * unit_phasor(Real(-static_cast<Real>(mode.m) * periastron_angle(phases)));
}

ECCMODES_DETAIL_COMPILED(std::complex<double> direct_mode(const Caller&, const Binary<double>&, Mode,
                                                          const Phases<double>&, Order, PhaseFactor))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

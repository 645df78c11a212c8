// Debye's expansion of the Bessel functions J_p(pe), Appendix E.
#pragma once

#include "engine/amplitudes/debye.hpp"

namespace eccmodes {

template <class Real>
struct DebyeExpansion {
  Real leading = 0;     ///< D^LO, Eq. (E1c)
  Real value = 0;       ///< J_p(pe), Eq. (E1a) through u_4
  Real derivative = 0;  ///< J'_p(pe), Eq. (E1b) through v_4
};

}  // namespace eccmodes

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// alpha(e) of Eq. (48): every mode decays as exp(-alpha |p|). It is infinite at e = 0.
template <detail::Supported Real>
[[nodiscard]] Real decay_exponent(const Real& e) {
  detail::check_eccentricity("decay_exponent", e);
  return e == 0 ? std::numeric_limits<Real>::infinity() : Real(detail::exact_decay_rate(detail::Wide<Real>(e)));
}

/// Eq. (E1), for p other than 0.
template <detail::Supported Real>
[[nodiscard]] DebyeExpansion<Real> debye_expansion(const Real& e, int p) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "debye_expansion";
  check_eccentricity(caller, e);
  check_large_p(caller, p);
  const W s = minor_axis(W(e));
  const W size = abs(static_cast<W>(p));
  const W scale = debye_scale(s, size);
  const W t = 1 / s;
  const W slope = (p < 0 ? -s : s) * scale * debye_v(t, W(t / size));
  return {narrow_result<Real>(caller, times_decay(scale, W(e), size, 0)),
          narrow_result<Real>(caller, times_decay(W(scale * debye_u(t, W(t / size))), W(e), size, 0)),
          narrow_result<Real>(caller, times_decay(slope, W(e), size, 1))};
}

/// J_{p+n}(pe) / J_{p+n0}(pe) at large |p|, Eq. (E6), for e > 0.
template <detail::Supported Real>
[[nodiscard]] Real debye_ratio(const Real& e, int p, int n, int n0 = 0) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "debye_ratio";
  check_not_circular(caller, e);
  check_large_p(caller, p);
  const W s = minor_axis(W(e));
  return narrow_result<Real>(caller, exp(log_bessel_ratio(s, W(-exact_decay_rate(W(e)) - s), W(p), W(n), W(n0))));
}

ECCMODES_DETAIL_COMPILED(DebyeExpansion<double> debye_expansion(const double&, int))
ECCMODES_DETAIL_COMPILED(double debye_ratio(const double&, int, int, int))
ECCMODES_DETAIL_COMPILED(double decay_exponent(const double&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes

// Debye's expansion of the Bessel functions J_p(pe), Appendix E.
#pragma once

#include "checks.hpp"
#include "formulas/debye.hpp"

namespace eccmodes {

template <class Real>
struct DebyeExpansion {
  Real leading = 0;     ///< D^LO, Eq. (E1c)
  Real value = 0;       ///< J_p(pe), Eq. (E1a) through u_4
  Real derivative = 0;  ///< J'_p(pe), Eq. (E1b) through v_4
};

}  // namespace eccmodes

namespace eccmodes::detail::inline ECCMODES_TARGET {

inline void check_large_p(const Caller& caller, int p) {
  if (p == 0) refuse(caller, "p", p, "other than 0 in an expansion in 1/p");
}

template <class Real>
void check_not_circular(const Caller& caller, const Real& e) {
  require(e > 0 && e < 1, caller, "e", e, "in (0, 1)");
}

/// factor exp(-alpha |p|) / e^k, in one exponential, so that neither part overflows or underflows by itself.
template <class Real>
Real times_decay(const Real& factor, const Real& e, const Real& abs_p, int k) {
  if (e == 0) {  // exp(-alpha) tends to e exp(1) / 2
    return abs_p == static_cast<Real>(k) ? factor * power(Real(exp(Real(1)) / 2), k) : Real(0);
  }
  const Real half = exp(-(exact_decay_rate(e) * abs_p + static_cast<Real>(k) * log(e)) / 2);
  return factor * half * half;
}

/// Asymptotic series are huge where they do not apply.
template <class Real>
Real narrow_result(const Caller& caller, const Wide<Real>& value) {
  const bool fits = abs(value) <= Wide<Real>(std::numeric_limits<Real>::max());
  require(fits, caller, "the result", value, "finite: the expansion does not apply to these arguments");
  return static_cast<Real>(value);
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

namespace eccmodes::inline ECCMODES_TARGET {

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

}  // namespace eccmodes::inline ECCMODES_TARGET

// The checks of the bodies, and the forms in which the formulas take them.
#pragma once

#include "../../formulas/rates/neutron_stars.hpp"
#include "../../types/bodies.hpp"
#include "../../types/outside_model.hpp"
#include "units.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Of a Source or of InspiralNodes, in the working type.
template <class Given, class W = Wide<decltype(Given::m1)>>
Bodies<W> bodies_of(const Given& given, const BodyOptions<W>& more = {}) {
  return {W(given.m1), W(given.m2), W(given.chi1), W(given.chi2), more};
}

/// In seconds.
template <class Real>
Real total_mass(const Bodies<Real>& bodies) {
  return in_seconds(Real(bodies.m1 + bodies.m2));
}

/// With e = y = 0.
template <class Real>
Binary<Real> binary_of(const Bodies<Real>& bodies) {
  return {0, 0, bodies.m2 / bodies.m1, bodies.chi1, bodies.chi2};
}

/// The spins in the plane are given about the line of the bodies, which lies at the mean phase.
template <class Real>
BodyPair<Real> pair_of(const Bodies<Real>& bodies, const Given<Real>& mean_phase = 0) {
  const auto body = [&](const Real& m, const Real& lambda, const std::optional<Real>& kappa, const Vector<Real>& chi) {
    const Real X = m / (bodies.m1 + bodies.m2);
    return Body<Real>{X, lambda, kappa ? *kappa : quadrupole_of(lambda), X * about_z(mean_phase).turn(chi)};
  };
  const BodyOptions<Real>& more = bodies.more;
  return {body(bodies.m1, more.lambda1, more.kappa1, {more.chi1x, more.chi1y, bodies.chi1}),
          body(bodies.m2, more.lambda2, more.kappa2, {more.chi2x, more.chi2y, bodies.chi2})};
}

template <class Real>
void check(const Caller& caller, const Bodies<Real>& bodies) {
  require_positive(caller, "m1", bodies.m1);
  require_positive(caller, "m2", bodies.m2);
  require_positive(caller, "m1 + m2", total_mass(bodies));
  check(caller, binary_of(bodies));
  const BodyOptions<Real>& more = bodies.more;
  const auto check_spin = [&](const char* name, const Vector<Real>& chi) {
    const Real size = sqrt(dot(chi, chi));
    require(size <= 1 + 4 * epsilon<Real>(), caller, name, size, "at most 1");
  };
  check_spin("the size of (chi1x, chi1y, chi1)", {more.chi1x, more.chi1y, bodies.chi1});
  check_spin("the size of (chi2x, chi2y, chi2)", {more.chi2x, more.chi2y, bodies.chi2});
  const auto check_lambda = [&](const char* name, const Real& lambda) {
    require(lambda >= 0, caller, name, lambda, "finite and >= 0");
    if (lambda > 1'000'000) refuse<OutsideModel>(caller, name, lambda, "at most 1e6, for the fits to neutron stars");
  };
  check_lambda("lambda1", more.lambda1);
  check_lambda("lambda2", more.lambda2);
  if (more.kappa1) require_finite(caller, "kappa1", *more.kappa1);
  if (more.kappa2) require_finite(caller, "kappa2", *more.kappa2);
}

template <class Real>
void check_apart(const Caller& caller, const Bodies<Real>& bodies, const Real& e, const Real& y) {
  if (!bodies.have_tides()) return;
  const Real contact = 1 / sqrt((1 + e) * contact_distance(pair_of(bodies)));
  if (y >= contact) {
    refuse<OutsideModel>(
        caller, "the source's y", y,
        Text("below ") << contact << ", where the bodies are in contact: lower the frequency, e or lambda");
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// The checks of the bodies, and the forms in which the formulas take them.
#pragma once

#include <functional>

#include "../../formulas/rates/neutron_stars.hpp"
#include "../../types/bodies.hpp"
#include "../../types/outside_model.hpp"
#include "units.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// `range` says what the parameter must be, and `limit` is its end, if that is known.
template <class Real>
[[noreturn, gnu::cold, gnu::noinline]] void refuse_outside(const Caller& caller, Cause cause, const char* parameter,
                                                           const Real& value, const Given<std::optional<Real>>& limit,
                                                           const Text& range) {
  try {
    refuse<OutsideModel>(caller, parameter, value, range);
  } catch (OutsideModel& error) {
    error.cause = cause;
    error.parameter = parameter;
    error.value = static_cast<double>(value);
    if (limit) error.limit = static_cast<double>(*limit);
    throw;
  }
}

/// x to three digits, and no larger in size.
template <class Real>
Real rounded_down(const Real& x) {
  if (x == 0) return x;
  const auto exponent = static_cast<int>(floor(log(abs(x)) / log(Real(10)))) - 2;
  const Real unit = raised(Real(10), std::abs(exponent)), size = abs(x), sign = x < 0 ? -1 : 1;
  return sign * (exponent < 0 ? Real(floor(size * unit) / unit) : Real(floor(size / unit) * unit));
}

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
  // The spectrum takes the eighth power of a time in seconds, which must stay within the range of double.
  const Real mass = bodies.m1 + bodies.m2, widest = power(Real(10), 25);
  require(mass * widest >= 1 && mass <= widest, caller, "m1 + m2", mass, "in [1e-25, 1e25]");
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
    constexpr int largest = 1'000'000;
    if (lambda > largest)
      refuse_outside(caller, Cause::deformability, name, lambda, largest, "at most 1e6, for the fits to neutron stars");
  };
  check_lambda("lambda1", more.lambda1);
  check_lambda("lambda2", more.lambda2);
  if (more.kappa1) require_finite(caller, "kappa1", *more.kappa1);
  if (more.kappa2) require_finite(caller, "kappa2", *more.kappa2);
}

/// Whether a neutron star touches the other body at periastron.
template <class Real>
bool touch(const Bodies<Real>& bodies, const Real& e, const Real& y) {
  return bodies.have_tides() && y * y * (1 + e) * contact_distance(pair_of(bodies)) >= 1;
}

/// The value of a parameter nearest to `refused` that is known to be accepted, to three digits. `accepted` is tried
/// first, and is multiplied by the factor until it works. So the advice of a refusal has been tried.
template <class Real>
std::optional<Real> nearest_accepted(const std::function<bool(const Given<Real>&)>& accepts, Real accepted,
                                     Real refused, const Given<Real>& factor = Real(1) / 2) {
  constexpr int most_tries = 24, bisections = 6;
  for (int k = 0; !accepts(accepted = rounded_down(accepted)); ++k) {
    if (k == most_tries) return {};
    refused = std::exchange(accepted, Real(accepted * factor));
  }
  for (int k = 0; k < bisections; ++k) {
    const Real middle = rounded_down(Real((accepted + refused) / 2));
    (accepts(middle) ? accepted : refused) = middle;
  }
  return accepted;
}

/// For a source that lies too late. accepts(frequency) tries it at another one.
template <class Real>
[[noreturn]] void refuse_frequency(const Caller& caller, Cause cause, const Real& frequency, const Text& why,
                                   const std::function<bool(const Given<Real>&)>& accepts) {
  const std::optional<Real> limit = nearest_accepted(accepts, Real(frequency / 2), frequency);
  refuse_outside(caller, cause, "orbital_frequency", frequency, limit,
                 (limit ? Text("at most ") << *limit : Text("far lower")) << " at these masses and e: " << why);
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

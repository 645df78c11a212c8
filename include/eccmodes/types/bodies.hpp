// What describes the two bodies. The engine passes it whole, and the bindings read it by the names here.
#pragma once

#include "body_options.hpp"

namespace eccmodes::detail {

/// Plain data, the same for every instruction set.
template <class Real>
struct Bodies {
  Real m1 = 0;  ///< in solar masses
  Real m2 = 0;
  Real chi1 = 0;  ///< along the orbital angular momentum
  Real chi2 = 0;
  BodyOptions<Real> more{};

  /// Calls f(name, member) for each.
  template <class F>
  void for_each(F f) {
    f("m1", m1), f("m2", m2), f("chi1", chi1), f("chi2", chi2);
    f("chi1x", more.chi1x), f("chi1y", more.chi1y), f("chi2x", more.chi2x), f("chi2y", more.chi2y);
    f("lambda1", more.lambda1), f("lambda2", more.lambda2), f("kappa1", more.kappa1), f("kappa2", more.kappa2);
  }

  [[nodiscard]] bool precess() const {
    return more.chi1x != 0 || more.chi1y != 0 || more.chi2x != 0 || more.chi2y != 0;
  }
  [[nodiscard]] bool have_tides() const { return more.lambda1 > 0 || more.lambda2 > 0; }
  [[nodiscard]] bool have_matter() const { return have_tides() || more.kappa1 || more.kappa2; }
};

}  // namespace eccmodes::detail

// What describes the two bodies. The engine passes it whole, and the bindings read it by the names here.
#pragma once

namespace eccmodes::detail {

/// Plain data, the same for every instruction set.
template <class Real>
struct Bodies {
  Real m1 = 0;  ///< in solar masses
  Real m2 = 0;
  Real chi1 = 0;  ///< along the orbital angular momentum
  Real chi2 = 0;

  /// Calls f(name, member) for each.
  template <class F>
  void for_each(F f) {
    f("m1", m1), f("m2", m2), f("chi1", chi1), f("chi2", chi2);
  }
};

}  // namespace eccmodes::detail

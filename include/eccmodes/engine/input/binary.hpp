// The checks of a binary, and its symbols.
#pragma once

#include "../../formulas/orbit/symbols.hpp"
#include "../../types/source.hpp"
#include "checks.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
inline void check(const Caller& caller, const Binary<Real>& binary) {
  check_eccentricity(caller, binary.e);
  require(binary.y >= 0 && 3 * binary.y * binary.y < 1, caller, "y", binary.y, "in [0, 1/sqrt(3))");
  require(binary.q >= 0, caller, "q", binary.q, "finite and >= 0");
  require(abs(binary.chi1) <= 1, caller, "chi1", binary.chi1, "in [-1, 1]");
  require(abs(binary.chi2) <= 1, caller, "chi2", binary.chi2, "in [-1, 1]");
}

/// Functions that carry derivatives check this in place of the binary.
template <class Real>
decltype(auto) plain(const Binary<Real>& b) {
  if constexpr (Differentiable<Real>) {
    return Binary<typename Real::root_type>{plain(b.e), plain(b.y), plain(b.q), plain(b.chi1), plain(b.chi2)};
  } else {
    return b;
  }
}

template <class Real>
Symbols<Real> symbols_of(const Binary<Real>& b, int order = 0, Effects effects = {}) {
  return make_symbols(b.e, minor_axis(b.e), b.y, b.q, b.chi1, b.chi2, order, effects);
}

template <class Real>
Binary<Wide<Real>> widened(const Binary<Real>& b) {
  using W = Wide<Real>;
  return {W(b.e), W(b.y), W(b.q), W(b.chi1), W(b.chi2)};
}

/// For closed forms, which cost little and would overflow a float on the way.
template <class Real>
Symbols<Wide<Real>> wide_symbols_of(const Binary<Real>& b, int order = 0, Effects effects = {}) {
  return symbols_of(widened(b), order, effects);
}

template <class Real>
Real q_of_nu(const Caller& caller, const Real& nu) {
  require(nu >= 0 && 4 * nu <= 1 + 8 * epsilon<Real>(), caller, "nu", nu, "in [0, 1/4]");
  return 4 * nu >= 1 ? Real(1) : 4 * nu / square(1 + sqrt(1 - 4 * nu));
}

template <class B>
struct RealOf {};

template <class Real>
struct RealOf<Binary<Real>> {
  using Type = Real;
};

template <class Real>
struct RealOf<Source<Real>> {
  using Type = Real;
};

/// The real type of a contiguous container of binaries or sources.
template <class Binaries>
using RealOfAll = typename RealOf<std::remove_cvref_t<decltype(*std::data(std::declval<const Binaries&>()))>>::Type;

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

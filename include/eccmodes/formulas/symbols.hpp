// The paper's symbols, and exact constants.
#pragma once

#include "../numerics/ellipse.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

/// Picks the overload of a formula that belongs to mode (l, m).
template <int l, int m>
struct Lm {};

/// Fractions and their roots, rounded once to the working type.
template <class S>
struct Exact {
  using Real = ScalarOf<S>;

  constexpr Exact() = default;
  Real operator()(std::int64_t a, std::int64_t b) const { return static_cast<Real>(a) / static_cast<Real>(b); }
  [[nodiscard]] Real root(std::int64_t a, std::int64_t b = 1) const { return sqrt((*this)(a, b)); }
};

/// S is a real, or lanes with one binary each.
template <class S>
struct Symbols {
  S e;
  S s;   ///< sqrt(1 - e^2)
  S s2;  ///< 1 - e^2
  S y;
  S nu;
  S dmu;      ///< (m1 - m2) / M
  S dchi;     ///< Eq. (13)
  S chi_eff;  ///< Eq. (F2)
};

template <class S>
Symbols<S> make_symbols(const S& e, const S& s, const S& y, const S& q, const S& chi1, const S& chi2) {
  const S x1 = 1 / (1 + q);
  const S x2 = q * x1;
  return {e, s, (1 - e) * (1 + e), y, x1 * x2, (1 - q) * x1, (chi1 - q * chi2) * x1, (chi1 + q * chi2) * x1};
}

/// The factor sigma_k = X2^(k-1) + (-1)^k X1^(k-1) that the masses give a multipole moment, without its sign (-1)^k.
template <int k, class S>
S mass_factor(const Symbols<S>& b) {
  static_assert(2 <= k && k <= 5);
  if constexpr (k == 2) return S(1);
  if constexpr (k == 3) return b.dmu;
  if constexpr (k == 4) return 1 - 3 * b.nu;
  if constexpr (k == 5) return b.dmu * (1 - 2 * b.nu);
}

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

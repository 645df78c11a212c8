// The paper's symbols, and exact constants.
#pragma once

#include "../../numerics/base/double_word.hpp"
#include "../../numerics/special/ellipse.hpp"
#include "../../types/harmonic.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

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
  S dmu;           ///< (m1 - m2) / M
  S chi_eff;       ///< Eq. (F2)
  S dmu_dchi;      ///< with dchi of Eq. (13)
  S nu_chi_sum;    ///< (chi_eff - dmu dchi) / 2, which is nu (chi1 + chi2)
  S quadrupole;    ///< dmu - (3/2) y dchi, in the current quadrupole, Eq. (C2b)
  S octupole;      ///< 1 - 3 nu + y (chi_eff - dmu dchi), in the current octupole, Eqs. (F1b) and (F1c)
  S dchi;          ///< Eq. (13)
  S hexadecapole;  ///< dmu (1 - 2 nu) and the spin term of the current hexadecapole; set at 2PN order only
  S tail_shift;    ///< 3 log(x / x0)
  bool memory;
};

/// The factor sigma_k = X2^(k-1) + (-1)^k X1^(k-1) that the masses give a multipole moment, without its sign (-1)^k.
template <int k, class S>
S mass_factor(const Symbols<S>& b) {
  static_assert(2 <= k && k <= 6);
  if constexpr (k == 2) return S(1);
  if constexpr (k == 3) return b.dmu;
  if constexpr (k == 4) return Exact<S>()(1, 4) * (1 + 3 * b.dmu * b.dmu);      // 1 - 3 nu, which would cancel
  if constexpr (k == 5) return Exact<S>()(1, 2) * b.dmu * (1 + b.dmu * b.dmu);  // dmu (1 - 2 nu)
  if constexpr (k == 6) return Exact<S>()(1, 16) * (1 + 5 * b.dmu * b.dmu * (2 + b.dmu * b.dmu));  // 1 - 5 nu + 5 nu^2
}

template <class S>
Symbols<S> make_symbols(const S& e, const S& s, const S& y, const S& q, const S& chi1, const S& chi2, int order = 0,
                        Effects effects = {}) {
  const S x1 = 1 / (1 + q);
  const S x2 = q * x1;
  const S nu = x1 * x2;
  const S dmu = (1 - q) * x1;
  const S dchi = x1 * chi1 - x2 * chi2;
  Symbols<S> b{e,
               s,
               one_minus_square(e),
               y,
               nu,
               dmu,
               x1 * chi1 + x2 * chi2,
               dmu * dchi,
               nu * (chi1 + chi2),
               dmu,
               S(0),
               dchi,
               S(0),
               S(0),
               effects.memory};
  b.octupole = mass_factor<4>(b);
  if (order >= 4) b.hexadecapole = mass_factor<5>(b);
  if (effects.tail_scale == TailScale::periastron) b.tail_shift = 3 * log(b.s2);
  if (Differentiable<S> || highest(greater(magnitude(chi1), magnitude(chi2))) > 0) {
    // The spins can cancel the masses in these, and each is a factor of whole modes. Past the cap, q changes
    // nothing.
    using Word = DoubleWord<S>;
    const auto eps = epsilon<ScalarOf<S>>();
    const S r = lesser(q, order >= 4 ? 256 / eps : 1 / square(eps));
    const Word difference = Word{S(1)} + Word{-r};
    const S unit = 1 / (1 + r);
    b.quadrupole = (difference + (Word{r} * chi2 + Word{-chi1}) * y * S(ScalarOf<S>(3) / 2)).value() * unit;
    b.octupole = (difference + (Word{r} + (Word{chi1} + Word{chi2}) * (2 * y)) * r).value() * unit * unit;
    if (order >= 4) {
      const Word spins = (Word{r} * chi1 + Word{-chi2}) * y * S(ScalarOf<S>(-5) / 2);
      b.hexadecapole = (difference + (difference * r + spins) * r).value() * unit * unit * unit;
    }
  }
  return b;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

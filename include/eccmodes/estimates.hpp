// The paper's estimates of how many harmonics are needed, and which. select_harmonics does not rely on them.
#pragma once

#include <optional>

#include "debye.hpp"
#include "engine/amplitudes/estimates.hpp"
#include "formulas/amplitudes/leading_forms.hpp"
#include "moments.hpp"

namespace eccmodes {

template <class Real>
struct CountEstimate {
  Mode mode{};
  Real count = 0;
};

}  // namespace eccmodes

namespace eccmodes {
inline namespace ECCMODES_TARGET {

/// How many harmonics each mode needs by Chebyshev's inequality, Eq. (45): many times more than the optimum.
template <class Real>
[[nodiscard]] std::vector<CountEstimate<Real>> estimate_counts(const Binary<Real>& binary,
                                                               const detail::Given<Real>& tolerance,
                                                               const std::vector<Mode>& modes = {},
                                                               Order order = Order::one_pn) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "estimate_counts";
  check(caller, binary);
  check_tolerance(caller, tolerance);
  const int y_order = checked(caller, order, Order::one_pn);
  std::vector<CountEstimate<W>> terms;  // (2 - delta_m0) times the cube root of sigma^2 |H|^2, Eq. (43)
  W norm = 0;
  W sum = 0;
  for_each_mode<2>(checked(caller, std::span(modes), y_order), [&]<int l, int m>(Lm<l, m> mode, std::size_t /*row*/) {
    const Moments<W> f = moments_of(mode, wide_symbols_of(binary), y_order);
    const W images = m == 0 ? 1 : 2;
    terms.push_back({{l, m}, images * cube_root(W(square(f.standard_deviation) * f.m0))});
    norm += images * f.m0;
    sum += terms.back().count;
  });
  std::vector<CountEstimate<Real>> counts;
  counts.reserve(terms.size());
  for (const auto& [mode, term] : terms) {
    counts.push_back({mode, norm > 0 ? Real(term * sqrt(sum / norm / W(tolerance))) : Real(0)});
  }
  return counts;
}

/// The sum of p^(2n-1) exp(-2 alpha p) from p0 on, through order 1/p0: Eq. (49).
template <detail::Supported Real>
[[nodiscard]] Real estimate_tail_sum(int n, const Real& alpha, const detail::Given<Real>& p0) {
  using namespace detail;
  using W = Wide<Real>;
  check_decay_rate("estimate_tail_sum", alpha);
  require_positive("estimate_tail_sum", "p0", p0);
  if (!is_finite(alpha)) return 0;
  const W exponent = 2 * static_cast<W>(n) - 1;
  const W rate = 2 * W(alpha);
  const W gap = -expm1(-rate);
  return Real(exp(exponent * log(W(p0)) - rate * W(p0)) / gap * (1 + exponent * exp(-rate) / (gap * W(p0))));
}

/// The p_n at which that sum has fallen to the tolerance: Eqs. (50) and (51).
template <detail::Supported Real>
[[nodiscard]] Real estimate_tail_start(int n, const Real& alpha, const detail::Given<Real>& tolerance) {
  detail::check_decay_rate("estimate_tail_start", alpha);
  detail::check_tolerance("estimate_tail_start", tolerance);
  return detail::is_finite(alpha) ? detail::start_of_decay(n, alpha, tolerance) : Real(0);
}

/// The window of Eq. (52), for modes of Table I; none means all ten. It is an estimate and no bound.
template <detail::Supported Real>
[[nodiscard]] PRange estimate_p_range(const Real& e, const detail::Given<Real>& tolerance,
                                      const std::vector<Mode>& modes = {}) {
  using namespace detail;
  using W = Wide<Real>;
  constexpr Caller caller = "estimate_p_range";
  check_eccentricity(caller, e);
  check_tolerance(caller, tolerance);
  for (std::size_t i = 0; i < modes.size(); ++i) checked({caller.function, "modes", i}, modes[i], modes_through(2));
  int m_min = std::numeric_limits<int>::max();
  int m_max = 0;
  int n_above = 0;
  std::optional<int> n_below;  // the modes with m = 0 have no harmonics of their own at p < 0
  const Symbols<W> any = symbols_of(Binary<W>{});
  for_each_mode<2>(checked(caller, std::span(modes), 2), [&]<int l, int m>(Lm<l, m> mode, std::size_t /*row*/) {
    constexpr int corrected = ModeRow{l, m}.correction_order() <= 2 ? 1 : 0;
    m_min = std::min(m_min, m);
    m_max = std::max(m_max, m);
    n_above = std::max(n_above, form_above(mode, any).n + corrected);
    const int below = form_below(mode, any).n + corrected;
    if (m > 0) n_below = std::max(n_below.value_or(below), below);
  });
  const auto start = [&](int n) {
    return e == 0 ? W(0) : greater(start_of_decay(n, exact_decay_rate(W(e)), W(tolerance)), 0);
  };
  const W high = ceil(m_max + start(n_above));
  const W low = floor(std::max(m_min, 1) - (n_below ? start(*n_below) : W(0)));
  if (high > std::numeric_limits<int>::max())
    refuse<std::length_error>(caller, "the highest p", high, "within the range of int");
  return {static_cast<int>(low), std::max(static_cast<int>(high), 1)};
}

ECCMODES_DETAIL_COMPILED(std::vector<CountEstimate<double>> estimate_counts(const Binary<double>&, const double&,
                                                                            const std::vector<Mode>&, Order))
ECCMODES_DETAIL_COMPILED(PRange estimate_p_range(const double&, const double&, const std::vector<Mode>&))
ECCMODES_DETAIL_COMPILED(double estimate_tail_sum(int, const double&, const double&))
ECCMODES_DETAIL_COMPILED(double estimate_tail_start(int, const double&, const double&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes

// Hansen coefficients, the Fourier coefficients of r^n exp(-imv) on a Kepler orbit, evaluated from a Bessel window.
#pragma once

#include "bessel_window.hpp"
#include "hansen_plan.hpp"

namespace eccmodes::detail::inline ECCMODES_TARGET {

/// The integrals of a plan at +p or at -p. Like the window, they are reduced.
template <const HansenPlan& plan, class V, class S>
class HansenTable {
  using Real = ScalarOf<V>;

 public:
  V p;          ///< with its sign
  V inverse_p;  ///< 1 / p

  /// Harmonic p or, if `negative`, -p, from the window at p.
  HansenTable(const Ellipse<S>& orbit, const BesselWindow<V>& window, const V& magnitude, bool negative)
      : p(negative ? -magnitude : magnitude),
        inverse_p(1 / p),
        orbit_(orbit),
        window_(window),
        sign_(negative ? -1 : 1),
        kappa_((1 + orbit.beta2) * inverse_p),
        radius_unit_((1 + orbit.s) / 2) {}

  /// Evaluates steps first ... last - 1. The earlier ones must have been evaluated.
  template <std::size_t first, std::size_t last>
  [[gnu::noinline]] void evaluate() {
    const Constants c{orbit_.beta, orbit_.gamma, kappa_};
    if constexpr (Vectorised<Real>) {
      [&]<std::size_t... i>(std::index_sequence<i...>) __attribute__((always_inline)) {
        ((values_[first + i] = fixed_step<first + i>(c)), ...);
      }
      (std::make_index_sequence<last - first>{});
    } else {
      for (std::size_t i = first; i < last; ++i) values_[i] = any_step(plan.steps[i], c);
    }
  }

  /// p^n times the average of r^n exp(-imv + ip ell).
  template <int n, int m>
  [[nodiscard]] ECCMODES_DETAIL_INLINE V X() const {
    return scaled<n, plan.find(hansen_integral(n, m))>();
  }

  /// The same with the weight i (v - u).
  template <int n, int m>
  [[nodiscard]] ECCMODES_DETAIL_INLINE V L() const {
    return scaled<n, plan.find(hansen_integral(n, m, true))>();
  }

  /// J_p(pe) and e J'_p(pe), for p > 0.
  [[nodiscard]] V J() const { return window_.j.plain[0]; }
  [[nodiscard]] V edJ() const { return orbit_.s * window_.j.plain[0] - orbit_.e * window_.j.up[-1]; }

 private:
  struct Constants {  // copies, which the compiler may keep in registers
    S beta;
    S gamma;
    V kappa;
  };

  template <int n, std::size_t i>
  [[nodiscard]] ECCMODES_DETAIL_INLINE V scaled() const {
    static_assert(i < plan.size, "a formula uses a Hansen coefficient that its row of the mode table does not list");
    const V factor = radius_unit_ * p;
    V value = radius_unit_ * values_[i];
#pragma GCC unroll 8
    for (int k = 0; k < n; ++k) value = value * factor;  // p^n alone could overflow a float
    return value;
  }

  /// At -p the window is read backward, and its two differences trade places.
  template <int half>
  ECCMODES_DETAIL_INLINE static const Centred<V, half>& sequence(const WithDifferences<V, half>& f, const Integral& x,
                                                                 int sign) {
    if (x.a == x.b) return f.plain;
    return (x.a > x.b) == (sign > 0) ? f.down : f.up;
  }

  [[nodiscard]] ECCMODES_DETAIL_INLINE const WindowTail<V>& tail(int sign) const {
    return sign > 0 ? window_.lower : window_.higher;
  }

  /// The sum of beta^k f[n + k] / k over k >= 1, with indices counted in the direction `side`.
  [[nodiscard]] ECCMODES_DETAIL_INLINE V log_sum(const Integral& x, int side, const S& beta) const {
    const int direction = side * sign_;
    const int n = side * x.n;
    const Centred<V>& f = sequence(window_.j, x, sign_);
    V sum = sequence(tail(direction).logs, x, side)[n];
#pragma GCC unroll 8
    for (int k = reach - 1; k > n; --k) sum = beta * sum + (1 / static_cast<Real>(k - n)) * f[direction * k];
    return sum;
  }

  [[nodiscard]] ECCMODES_DETAIL_INLINE V from_window(const Integral& x, const Constants& c) const {
    if (!x.log) return sequence(window_.j, x, sign_)[sign_ * x.n];
    return c.beta * (log_sum(x, -1, c.beta) - log_sum(x, 1, c.beta));
  }

  /// 1 / t' or 1 / t as a power series.
  [[nodiscard]] ECCMODES_DETAIL_INLINE V geometric_sum(const Integral& x, const Constants& c) const {
    const int side = x.a - x.b;
    V sum = tail(side * sign_).sum;
#pragma GCC unroll 10
    for (int k = reach - 1; k >= side * x.n; --k) sum = c.beta * sum + window_.j.plain[side * sign_ * k];
    return sum;
  }

  [[nodiscard]] ECCMODES_DETAIL_INLINE V by_parts(const Step& step, const Constants& c) const {
    const Integral& x = step.integral;
    V sum = x.n != 0 ? static_cast<Real>(x.n) * values_[step.from[0]] : V(0);
    if (x.a > 1) sum = sum + (static_cast<Real>(x.a - 1) * c.beta) * values_[step.from[1]];
    if (x.b > 1) sum = sum - (static_cast<Real>(x.b - 1) * c.beta) * values_[step.from[2]];
    if (x.log) sum = sum - c.beta * (values_[step.from[3]] + values_[step.from[4]]);
    return c.kappa * sum;
  }

  [[nodiscard]] ECCMODES_DETAIL_INLINE V split(const Step& step, const Constants& c) const {
    return c.gamma * values_[step.from[0]] - c.beta * values_[step.from[1]];
  }

  template <std::size_t i>
  [[nodiscard]] ECCMODES_DETAIL_INLINE V fixed_step(const Constants& c) const {
    constexpr Step step = plan.steps[i];
    if constexpr (step.rule == Rule::window) {
      constexpr int limit = step.integral.log ? log_reach : reach;
      static_assert(-limit <= step.integral.n && step.integral.n <= limit, "this mode needs a wider Bessel window");
      return from_window(step.integral, c);
    } else if constexpr (step.rule == Rule::geometric_sum) {
      return geometric_sum(step.integral, c);
    } else if constexpr (step.rule == Rule::by_parts) {
      return by_parts(step, c);
    } else {
      return split(step, c);
    }
  }

  /// Unrolling the plan for a multiprecision type would only lengthen the compile.
  [[nodiscard]] [[gnu::noinline]] V any_step(const Step& step, const Constants& c) const {
    if (step.rule == Rule::window) return from_window(step.integral, c);
    if (step.rule == Rule::geometric_sum) return geometric_sum(step.integral, c);
    return step.rule == Rule::by_parts ? by_parts(step, c) : split(step, c);
  }

  const Ellipse<S>& orbit_;
  const BesselWindow<V>& window_;
  int sign_;
  V kappa_;
  S radius_unit_;  ///< 1 / (1 + beta^2)
  std::array<V, plan.size> values_;
};

}  // namespace eccmodes::detail::inline ECCMODES_TARGET

// Hansen coefficients, the Fourier coefficients of r^n exp(-imv) on a Kepler orbit, evaluated from a Bessel window.
#pragma once

#include "second_logs.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The integrals of a plan at +p or at -p. Like the window, they are reduced.
/// The plan comes as Holder::plan, since nvcc mistranslates template parameters that are references.
template <class Holder, int reach, class V, class S>
class HansenTable {
  using Real = ScalarOf<V>;
  static constexpr const auto& plan = Holder::plan;
  static constexpr bool has_squared_logs = plan.has_squared_logs();
  static_assert(plan.fits(reach, log_reach_of(reach)), "a mode needs a wider Bessel window");

 public:
  V p;          ///< with its sign
  V inverse_p;  ///< 1 / p

  /// Harmonic p or, if `negative`, -p, from the window at p. A plan with a squared weight needs `logs`.
  HansenTable(const Ellipse<S>& orbit, const BesselWindow<V, reach>& window, const V& magnitude, bool negative,
              const SecondLogs<V>* logs = nullptr)
      : p(negative ? -magnitude : magnitude),
        inverse_p(1 / p),
        orbit_(orbit),
        window_(window),
        logs_(logs),
        sign_(negative ? -1 : 1),
        kappa_((1 + orbit.beta2) * inverse_p),
        radius_unit_(1 - orbit.e * orbit.beta * (Real(1) / 2)) {}

  /// Evaluates steps first ... last - 1. The earlier ones must have been evaluated.
  template <std::size_t first, std::size_t last>
  void evaluate() {
    if constexpr (width_of<V> == 1) {
      interpret(first, last);
    } else if constexpr (last - first > 200) {  // clang folds no more than 256 expressions
      evaluate<first, (first + last) / 2>();
      evaluate<(first + last) / 2, last>();
    } else {
      for (int k = 0; k < (V::two ? 2 : 1); ++k) unrolled<first>(k, std::make_index_sequence<last - first>{});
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
    return scaled<n, plan.find(hansen_integral(n, m, 1))>();
  }

  /// The same with the square of that weight.
  template <int n, int m>
  [[nodiscard]] ECCMODES_DETAIL_INLINE V M() const {
    return scaled<n, plan.find(hansen_integral(n, m, 2))>();
  }

  /// J_p(pe) and e J'_p(pe), for p > 0.
  [[nodiscard]] V J() const { return window_.j.plain[0]; }
  [[nodiscard]] V edJ() const { return orbit_.s * window_.j.plain[0] - orbit_.e * window_.j.up[-1]; }

 private:
  /// The steps work on one register at a time, so that more of the table stays in registers.
  using Part = std::remove_reference_t<decltype(part_of(std::declval<V&>(), 0))>;

  struct Constants {  // copies, which the stores to the table cannot change
    int k;
    int sign;
    Part beta;
    Part gamma;
    Part kappa;
  };

  [[nodiscard]] ECCMODES_DETAIL_INLINE Constants constants(int k) const {
    return {k, sign_, part_of(orbit_.beta, k) - Part{}, part_of(orbit_.gamma, k) - Part{}, part_of(kappa_, k)};
  }

  template <int n, std::size_t i>
  [[nodiscard]] ECCMODES_DETAIL_INLINE V scaled() const {
    static_assert(i < plan.size, "a formula uses a Hansen coefficient that its row of the mode table does not list");
    const V factor = radius_unit_ * p;
    V value = radius_unit_ * values_[i];
    ECCMODES_DETAIL_UNROLL(8)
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

  [[nodiscard]] ECCMODES_DETAIL_INLINE const WindowSide<V, reach>& outer(int sign) const {
    return sign > 0 ? window_.lower : window_.higher;
  }

  /// The sum of beta^(j-1) f[n + j] / j over j >= 1, with indices counted in the direction `side`.
  [[nodiscard]] ECCMODES_DETAIL_INLINE Part log_sum(const Integral& x, int side, const Constants& c) const {
    const int direction = side * c.sign;
    const int n = side * x.n;
    const auto& f = sequence(window_.j, x, c.sign);
    Part sum = part_of(sequence(outer(direction).logs, x, side)[n], c.k);
    ECCMODES_DETAIL_UNROLL(9)
    for (int j = reach - 1; j > n; --j)
      sum = c.beta * sum + (1 / static_cast<Real>(j - n)) * part_of(f[direction * j], c.k);
    return sum;
  }

  /// 1 / t' or 1 / t as a power series.
  [[nodiscard]] ECCMODES_DETAIL_INLINE Part geometric_sum(const Integral& x, const Constants& c) const {
    const int side = x.a - x.b;
    Part sum = part_of(outer(side * c.sign).sum, c.k);
    ECCMODES_DETAIL_UNROLL(12)
    for (int j = reach - 1; j >= side * x.n; --j) sum = c.beta * sum + part_of(window_.j.plain[side * c.sign * j], c.k);
    return sum;
  }

  template <Rule rule>
  [[nodiscard]] ECCMODES_DETAIL_INLINE Part apply(const Step& step, const Constants& c) const {
    const Integral& x = step.integral;
    const V* v = values_.data();
    if constexpr (rule == Rule::window) {
      return part_of(sequence(window_.j, x, c.sign)[c.sign * x.n], c.k);
    } else if constexpr (rule == Rule::log_sum) {
      return c.beta * (log_sum(x, -1, c) - log_sum(x, 1, c));
    } else if constexpr (rule == Rule::geometric_sum) {
      return geometric_sum(x, c);
    } else if constexpr (rule == Rule::squared_log_sum) {
      return part_of(logs_->squared[c.sign * x.n], c.k);
    } else if constexpr (rule == Rule::inverse_log_sum) {
      return static_cast<Real>(c.sign) * part_of((x.a < 0) == (c.sign > 0) ? logs_->over_t : logs_->over_t_prime, c.k);
    } else if constexpr (rule == Rule::plus_beta || rule == Rule::minus_beta) {
      return part_of(v[step.from[0]], c.k) +
             (rule == Rule::plus_beta ? c.beta : -c.beta) * part_of(v[step.from[1]], c.k);
    } else if constexpr (rule == Rule::split) {
      return c.gamma * part_of(v[step.from[0]], c.k) - c.beta * part_of(v[step.from[1]], c.k);
    } else {
      Part sum = x.a > 1 ? static_cast<Real>(x.a - 1) * part_of(v[step.from[1]], c.k) : Part{};
      if (x.b > 1) sum -= static_cast<Real>(x.b - 1) * part_of(v[step.from[2]], c.k);
      if (x.log > 0) {
        const Part from_log = part_of(v[step.from[3]], c.k) + part_of(v[step.from[4]], c.k);
        sum -= has_squared_logs && x.log == 2 ? Part(from_log + from_log) : from_log;
      }
      sum *= c.beta;
      if (x.n != 0) sum += static_cast<Real>(x.n) * part_of(v[step.from[0]], c.k);
      return c.kappa * sum;
    }
  }

  template <std::size_t first, std::size_t... i>
  [[gnu::noinline]] void unrolled(int k, std::index_sequence<i...> /*offsets*/) {
    const Constants c = constants(k);
    V* v = values_.data();
    ((v[first + i].part[k] = apply<plan.steps[first + i].rule>(plan.steps[first + i], c)), ...);
  }

  /// For one lane, unrolling would gain little and lengthen the compile.
  [[gnu::noinline]] void interpret(std::size_t first, std::size_t last) {
    const Constants c = constants(0);
    for (std::size_t i = first; i < last; ++i) {
      const Step& step = plan.steps[i];
      values_[i] = step.rule == Rule::split      ? apply<Rule::split>(step, c)
                   : step.rule == Rule::by_parts ? apply<Rule::by_parts>(step, c)
                   : step.rule == Rule::window   ? apply<Rule::window>(step, c)
                   : step.rule == Rule::log_sum  ? apply<Rule::log_sum>(step, c)
                                                 : apply_rare(step, c);
    }
  }

  [[nodiscard]] ECCMODES_DETAIL_INLINE Part apply_rare(const Step& step, const Constants& c) const {
    if constexpr (has_squared_logs) {
      if (step.rule == Rule::squared_log_sum) return apply<Rule::squared_log_sum>(step, c);
      if (step.rule == Rule::inverse_log_sum) return apply<Rule::inverse_log_sum>(step, c);
      if (step.rule == Rule::plus_beta) return apply<Rule::plus_beta>(step, c);
      if (step.rule == Rule::minus_beta) return apply<Rule::minus_beta>(step, c);
    }
    return apply<Rule::geometric_sum>(step, c);
  }

  const Ellipse<S>& orbit_;
  const BesselWindow<V, reach>& window_;
  const SecondLogs<V>* logs_;
  int sign_;
  V kappa_;
  S radius_unit_;  ///< 1 / (1 + beta^2)
  std::array<V, plan.size> values_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

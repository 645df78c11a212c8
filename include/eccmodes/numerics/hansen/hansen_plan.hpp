// The compile-time plan that reduces Hansen coefficients to the Bessel window.
//
// With z = exp(iu), t = 1 - beta z and t' = 1 - beta / z, the radius is t t' / (1 + beta^2), and
//
//     M(a, b, n) = (1 / 2 pi) integral of z^-n t^a t'^b exp(ip ell) du,
//
// or the same with a power of the weight i (v - u) = log(t' / t).
// Two rules lower a and b until only the window is left:
//
//     by parts:   M(a+1, b+1, n) = kappa [n M(a, b, n) + a beta M(a-1, b, n-1) - b beta M(a, b-1, n+1)]
//     splitting:  t = gamma - beta z t',   t' = gamma - beta t / z
//
// Each factor t or t' is small at periastron as e -> 1, and both rules keep that smallness explicit, in kappa or
// gamma. Neither divides by e. So one form serves where Eq. (C2) cancels (e -> 1) and where Eq. (E3) does (e -> 0).
#pragma once

#include <cstddef>

#include "../base/target.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// With the weight squared, M(0, 0, n) is summed for |n| up to this.
inline constexpr int squared_log_reach = 2;

/// With a single weight, M(-1, 0, -n) and M(0, -1, n) are summed for this n.
inline constexpr int inverse_log_shift = 3;

struct Integral {
  int a;
  int b;
  int n;
  int log;  ///< the power of the weight

  constexpr bool operator==(const Integral&) const = default;
};

/// The integral behind the average of r^n exp(-imv) over the mean anomaly.
constexpr Integral hansen_integral(int n, int m, int log = 0) { return {n + 1 + m, n + 1 - m, m, log}; }

enum class Rule {
  window,
  log_sum,
  geometric_sum,
  by_parts,
  split,
  squared_log_sum,
  inverse_log_sum,
  plus_beta,
  minus_beta
};

struct Step {
  Integral integral;
  Rule rule;
  // Earlier steps, in the order of the rule's terms.
  std::size_t from[5];  // NOLINT(modernize-avoid-c-arrays): with std::array the plan takes longer to compile
};

/// Steps in an order in which they can be evaluated.
template <std::size_t capacity>
struct HansenPlan {
  Step steps[capacity]{};  // NOLINT(modernize-avoid-c-arrays): as above
  std::size_t size = 0;

  /// The position of an integral, or `size` if the plan lacks it.
  [[nodiscard]] constexpr std::size_t find(const Integral& x) const {
    std::size_t i = 0;
    for (const Step* step = steps; i < size; ++i, ++step) {
      if (step->integral.a == x.a && step->integral == x) break;
    }
    return i;
  }

  [[nodiscard]] constexpr bool has_squared_logs() const {
    std::size_t i = 0;
    while (i < size && steps[i].integral.log < 2) ++i;
    return i < size;
  }

  [[nodiscard]] constexpr bool fits(int plain_reach, int log_reach) const {
    for (std::size_t i = 0; i < size; ++i) {
      const Integral& x = steps[i].integral;
      const int limit = x.log == 2 ? squared_log_reach : x.log == 1 ? log_reach : plain_reach;
      if (x.a + x.b <= 1 && (x.n < -limit || x.n > limit)) return false;
    }
    return true;
  }

  /// Appends the integral after whatever it needs, unless it is there already.
  constexpr std::size_t add(const Integral& x) {  // NOLINT(misc-no-recursion): at compile time, to depth a + b
    if (const std::size_t known = find(x); known < size) return known;
    const auto [a, b, n, log] = x;
    Step step{x, Rule::split, {}};
    if (a + b == -1 && log == 0) {
      step.rule = Rule::geometric_sum;
    } else if (a + b == -1 && n == (a - b) * inverse_log_shift) {
      step.rule = Rule::inverse_log_sum;
    } else if (a + b == -1) {  // 1 / t = 1 + beta z / t
      step = {x, Rule::plus_beta, {add({0, 0, n, log}), add({a, b, n + a - b, log})}};
    } else if (log == 2 && a + b == 1 && a * b == 0) {  // t = 1 - beta z, at a loss of 1 / s that is within the bound
      step = {x, Rule::minus_beta, {add({0, 0, n, log}), add({0, 0, n - a + b, log})}};
    } else if (a >= 0 && b >= 0 && a + b <= 1) {
      step.rule = log == 2 ? Rule::squared_log_sum : log == 1 ? Rule::log_sum : Rule::window;
    } else if (a > 0 && b > 0) {
      step.rule = Rule::by_parts;
      if (n != 0) step.from[0] = add({a - 1, b - 1, n, log});
      if (a > 1) step.from[1] = add({a - 2, b - 1, n - 1, log});
      if (b > 1) step.from[2] = add({a - 1, b - 2, n + 1, log});
      if (log > 0) {  // the derivative of the logarithm
        step.from[3] = add({a - 2, b - 1, n - 1, log - 1});
        step.from[4] = add({a - 1, b - 2, n + 1, log - 1});
      }
    } else if (a > b) {
      step.from[0] = add({a - 1, b, n, log});
      step.from[1] = add({a - 1, b + 1, n - 1, log});
    } else {
      step.from[0] = add({a, b - 1, n, log});
      step.from[1] = add({a + 1, b - 1, n + 1, log});
    }
    steps[size] = step;
    return size++;
  }
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// A sum of powers |N|^2: what is summed, and how it is kept within the range of the type.
//
// Powers count each pair (l, m, p), (l, -m, -p) once, so they add up to half the norm of Eq. (27).
#pragma once

#include "../../formulas/amplitudes/closed_norms.hpp"
#include "../../formulas/amplitudes/memory.hpp"
#include "../../types/selection_options.hpp"
#include "../input/binary.hpp"
#include "../input/modes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// What is summed, already checked.
template <class Real>
struct PowerProblem {
  Caller caller;
  Binary<Real> binary;
  int order;
  ModeSet modes;
  Effects effects{};
  const std::function<Wide<Real>(Harmonic)>* weight = nullptr;
  std::optional<Wide<Real>> max_weight{};
  std::size_t max_harmonics = SelectionOptions<Real>().max_harmonics;
  bool positive_only = false;  ///< p < 0 is left to the remainder, which must then come from the closed norm
  int weight_shift = 0;        ///< weights are multiplied by 2 to this power

  /// No sweep goes past this |p|. A small limit on the result does not shorten it: a few harmonics may lie far out.
  [[nodiscard]] int longest() const {
    constexpr std::size_t usual = 10'000'000;
    constexpr std::size_t within_int = 1 << 28;
    return 4 * static_cast<int>(std::clamp(max_harmonics, usual, within_int));
  }

  /// power * w, shifted, with no overflow or underflow on the way.
  [[nodiscard]] Wide<Real> weighted(const Wide<Real>& power, const Wide<Real>& w) const {
    int exponent = 0;
    const Wide<Real> mantissa = frexp(w, &exponent);
    return ldexp(power * mantissa, exponent + weight_shift);
  }

  [[nodiscard]] Wide<Real> weight_of(Harmonic h) const {
    Wide<Real> w = (*weight)(h);
    if (is_finite(w) && w >= 0 && (!max_weight || w <= *max_weight)) return w;
    Text range = "finite and >= 0";
    if (max_weight) range << ", and at most max_weight = " << *max_weight;
    refuse(caller, Text("weight({") << h.l << ", " << h.m << ", " << h.p << "})", w, range);
  }
};

/// The closed forms of the unweighted total.
template <class Real>
struct ClosedPower {
  Wide<Real> value = 0;
  Wide<Real> lacking = 0;  ///< the rough size of the terms that they lack
  bool whole = true;       ///< false if there are any

  /// The modes that start above y^top are not compiled.
  template <int top>
  static ClosedPower of(const PowerProblem<Real>& problem) {
    ClosedPower sum;
    const Binary<Real>& binary = problem.binary;
    const int order = problem.order;
    const auto b = wide_symbols_of(binary, order, problem.effects);
    const ExpansionPoint<Wide<Real>> at(b.e, b.s, b.nu);
    for_each_mode<top>(problem.modes, [&]<int l, int m>(Lm<l, m> mode, std::size_t /*row*/) {
      sum.value += closed_norm(mode, b, at, order) / (m == 0 ? 2 : 1);
      if (top >= first_order_at_p_zero && order >= first_order_at_p_zero && b.memory)
        sum.value += square(amplitude_at_p_zero({l, m}, b, order).across);
      if (has_closed_norm({l, m}, order)) return;
      sum.whole = false;
      const Wide<Real> asymmetry = abs(b.dmu) + Wide<Real>(abs(binary.chi1 - binary.chi2));
      sum.lacking += square(power(b.y, order) * (m == 0 ? b.e : m % 2 != 0 ? asymmetry : 1));
    });
    return sum;
  }
};

/// Leaves out the modes whose amplitudes are all zero, such as those with odd m at equal masses.
template <class Real>
ModeSet radiating(const Binary<Real>& binary, int order, ModeSet modes) {
  if (binary.q != 1 && binary.y != 0 && binary.e != 0) return modes;
  for (std::size_t row = 0; row < mode_count; ++row) {
    const ModeRow mode = mode_table[row];
    const bool by_spins = order >= mode.spin_order() && binary.chi1 != binary.chi2;
    const bool silent = (mode.m == 0 && binary.e == 0) || (mode.leading_order() > 0 && binary.y == 0) ||
                        (mode.m % 2 != 0 && binary.q == 1 && !by_spins);
    if (silent) modes &= ~(ModeSet{1} << row);
  }
  return modes;
}

/// The options must outlive the result.
template <class Real>
PowerProblem<Real> checked(const Caller& caller, const Binary<Real>& binary, const SelectionOptions<Real>& options) {
  check(caller, binary);
  const int order = checked(caller, options.order);
  if (options.max_weight)
    require(*options.max_weight >= 0, caller, "max_weight", *options.max_weight, "finite and >= 0");
  const ModeSet modes = radiating(binary, order, checked(caller, std::span(options.modes), order));
  return {caller,
          binary,
          order,
          modes,
          checked(caller, Effects{options.memory, options.tail_scale}),
          options.weight ? &options.weight : nullptr,
          options.max_weight,
          options.max_harmonics};
}

/// The total is safely of order 1 only if it holds the (2,2) mode, unweighted, at a y where its orders do not cancel.
/// Otherwise it can be far smaller than the terms it is made of, and than their rounding errors.
template <class Real>
bool may_cancel(const PowerProblem<Real>& problem) {
  constexpr std::size_t dominant = find_mode(2, 2);
  return !contains(problem.modes, dominant) || 5 * problem.binary.y > 2 || problem.weight != nullptr;
}

inline PowerProblem<double> in_double(const PowerProblem<float>& narrow) {
  return {narrow.caller,  widened(narrow.binary), narrow.order,      narrow.modes,
          narrow.effects, narrow.weight,          narrow.max_weight, narrow.max_harmonics};
}

/// Where y is so small that even the strongest mode would underflow, moves it up to where each mode is still its
/// leading term alone. Returns the true y over the new one.
template <class Real>
Real lift_tiny_y(PowerProblem<Real>& problem) {
  Real& y = problem.binary.y;
  const Real stand_in = square(epsilon<Real>());
  if (y >= stand_in || y == 0) return 1;
  int lowest_order = highest_order;
  for_each_lane(problem.modes, [&](int row) {
    lowest_order = std::min(lowest_order, mode_table[static_cast<std::size_t>(row)].leading_order());
  });
  if (lowest_order == 0 || power(y, lowest_order + 1) * stand_in >= std::numeric_limits<Real>::min()) return 1;
  return std::exchange(y, stand_in) / stand_in;
}

/// Calls attempt() until it returns 0, and shifts the weights by what it returns otherwise. Three steps span the
/// products of any weight and any power.
template <class Real, class Attempt>
void with_weights_in_range(PowerProblem<Real>& problem, Attempt attempt) {
  constexpr int most_steps = 3;
  for (int steps = 0, shift = 0; (shift = attempt()) != 0; ++steps) {
    if (steps == most_steps)
      refuse(problem.caller, "the weighted power", "out of range", "within the range of the type");
    problem.weight_shift += shift;
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

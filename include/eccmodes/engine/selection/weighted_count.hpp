// How many harmonics a weighted selection needs at least, from a sample of them.
#pragma once

#include "power_sweep.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The weight is unknown between the samples, and a spike there could outweigh all else. So the total is taken to be
/// the most that max_weight allows, and the count errs low. `length` is the |p| beyond which little power lies.
template <class Real>
Wide<Real> least_weighted_count(const PowerProblem<Real>& problem, const Formulas<Real>& formulas,
                                const Ellipse<Real>& orbit, const Wide<Real>& tolerance, const Wide<Real>& length) {
  using Power = Wide<Real>;
  constexpr int samples = 256;
  const Power bound = problem.max_weight.value_or(0);
  if (bound == 0) return 0;
  const SeriesSet set(problem.modes, problem.order);
  std::vector<Power> powers;  // weighted, in units of max_weight
  Power plain_total = 0;
  for (int k = 0; k < samples; ++k) {
    const int p = 1 + static_cast<int>(length * (2 * k + 1) / (2 * samples));
    SeriesSweep<Real> sweep(orbit, problem.binary, problem.order, problem.effects, set, p, p, formulas.kernel);
    const auto& values = sweep.advance();
    set.for_each([&](std::size_t series) {
      const ModeRow mode = mode_table[series / 2];
      Power power = square(Power(lane(values[series], 0)));
      if (has_tail(series, problem.order)) power += square(Power(lane(values[across_channel[series]], 0)));
      plain_total += power;
      powers.push_back(power * (problem.weight_of({mode.l, mode.m, series % 2 == 0 ? -p : p}) / bound));
    });
  }
  std::sort(powers.begin(), powers.end());
  std::size_t left_out = 0;
  for (Power lost = 0; left_out < powers.size() && (lost += powers[left_out]) <= tolerance * plain_total;) ++left_out;
  return static_cast<Power>(powers.size() - left_out) * length / samples;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

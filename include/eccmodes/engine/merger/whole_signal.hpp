// What a Coalescence holds, and what can be asked of it.
#pragma once

#include "../../types/coalesce_options.hpp"
#include "../inspiral/trajectory.hpp"

namespace eccmodes::detail {

/// The functions of WholeSignal::shape: e before it is faded, F, and the four of a Modulation.
enum ShapeFunction : std::size_t { of_unfaded_e, of_fade, of_modulation, shape_functions = of_modulation + 4 };

/// Plain data, the same for every instruction set. Times are in seconds.
template <class Real>
struct WholeSignal {
  /// Its path may begin before the start, its `binary` has the baseline's spins, and its intervals are the pieces of
  /// `shape`.
  Trajectory<Real> trajectory;
  Piecewise<Real, shape_functions> shape;
  /// The two parts of H_lm, for each mode in the order of the rows. They have the pieces of `shape`.
  std::vector<Piecewise<Real, 2>> circular;
  unsigned modes = 0;
  Real start = 0;
  Real full_from = 0;
  Real source = 0;
  Real peak = 0;
  Real circular_from = 0;  ///< where the eccentricity has faded
  Real taper_end = 0;      ///< of two stars, and otherwise the same as circular_from
  /// A signal that ends with its taper is sampled otherwise than one that goes on. So that its spectrum does not jump
  /// as the ringdown vanishes, this share of it is transformed as if it ended there.
  Real cut_share = 0;
  std::optional<Remnant<Real>> remnant;
  bool is_disrupted = false;
  bool starts_late = false;
};

inline namespace ECCMODES_TARGET {

/// A source's e is the faded one. So that any place can have a source, F counts as no less than one part in so many.
inline constexpr int deepest_fade = 1000;

/// This and the next serve a Trajectory and a WholeSignal alike.
template <class Signal>
auto& trajectory_in(Signal& signal) {
  if constexpr (requires { signal.trajectory; }) {
    return signal.trajectory;
  } else {
    return signal;
  }
}

template <class Signal>
const auto& start_of(const Signal& signal) {
  if constexpr (requires { signal.trajectory; })
    return signal.start;
  else
    return signal.start();
}

/// The rate of the mean phase over 2 pi, in Hz.
template <class Real>
Real frequency_at(const WholeSignal<Real>& signal, const Real& t) {
  const Path<Real>& path = signal.trajectory.path;
  return PieceView<Real>(path, path.find(t)).template derivatives<2>(of_phase, t)[1] / (2 * pi<Real>());
}

template <class Real>
void check_inside(const Caller& caller, const WholeSignal<Real>& signal, const Real& t) {
  if (!is_finite(t) || t < signal.start || t > signal.trajectory.end())
    refuse(caller, "t", t,
           Text("in [") << signal.start << ", " << signal.trajectory.end() << "], the span of the signal");
}

template <class Narrow, class Real>
DescribedSource<Narrow> source_at(const Caller& caller, const WholeSignal<Real>& signal, const Real& t) {
  check_inside(caller, signal, t);
  require(t <= signal.peak, caller, "t", t, "no later than the peak");
  const Real e = values_at<1>(signal.trajectory.path, of_e, t)[0],
             unfaded = values_at<1>(signal.shape, of_unfaded_e, t)[0];
  return source_at<Narrow>(signal.trajectory, t, greater(greater(e, unfaded / deepest_fade), 0));
}

/// The first time at which the orbit has the frequency.
template <class Real>
Real time_at_frequency(const Caller& caller, const WholeSignal<Real>& signal, const Real& frequency) {
  require_positive(caller, "orbital_frequency", frequency);
  const auto excess = [&](const Real& t) -> Real { return frequency_at(signal, t) - frequency; };
  Real before = signal.start;
  for (const Real& t : signal.trajectory.path.breaks) {
    if (t <= signal.start || excess(signal.start) > 0) continue;
    if (excess(t) >= 0) return root_between<Real>(excess, before, t);
    before = t;
  }
  refuse(caller, "orbital_frequency", frequency,
         Text("in [") << frequency_at(signal, signal.start) << ", " << frequency_at(signal, signal.trajectory.end())
                      << "], the span of the signal");
}

template <class Real>
void shift(const Caller& caller, WholeSignal<Real>& signal, const Real& seconds) {
  require_finite(caller, "seconds", seconds);
  for (const Real& t : signal.trajectory.path.breaks)
    check_phase(caller, "the angular frequency times t",
                Real(2 * pi<Real>() * frequency_at(signal, t) * (t + seconds)));
  for (Real& t : signal.trajectory.intervals) t += seconds;
  signal.trajectory.path.shift(seconds);
  signal.trajectory.frame.shift(seconds);
  signal.shape.shift(seconds);
  for (auto& mode : signal.circular) mode.shift(seconds);
  for (Real* t :
       {&signal.start, &signal.full_from, &signal.source, &signal.peak, &signal.circular_from, &signal.taper_end})
    *t += seconds;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// What an Inspiral holds: the orbit as polynomials in time, and the intervals on which harmonics are selected.
#pragma once

#include "../../formulas/rates/dynamics.hpp"
#include "../../numerics/approximation/piecewise.hpp"
#include "../../numerics/approximation/roots.hpp"
#include "../../types/evolve_options.hpp"
#include "../input/body_checks.hpp"

namespace eccmodes::detail {

inline constexpr std::size_t path_functions = of_time;

template <class Real>
using Path = Piecewise<Real, path_functions>;

/// The functions of a FrameState: the two spins, and then the rotation.
inline constexpr std::size_t frame_functions = 10;
inline constexpr std::size_t of_rotation = 6;

template <class Real>
using Frame = Piecewise<Real, frame_functions>;

/// Plain data, the same for every instruction set. Times are in seconds.
template <class Real>
struct Trajectory {
  Bodies<Real> bodies;
  Real mass = 0;        ///< the total, in seconds
  Binary<Real> binary;  ///< the bodies as the amplitudes take them; e and y are not used
  Path<Real> path;
  Path<Real> smoothed;          ///< of a path through nodes, whose derivatives would be noisy
  Frame<Real> frame;            ///< of an orbit that precesses
  std::vector<Real> intervals;  ///< the ends of the intervals, from the start to the end
  Ending ending = Ending::last_node;
  Real interpolation_error = 0;  ///< as in Inspiral
  int order = 0;                 ///< of the series that the frame obeys
  Real unheard = 0;              ///< the seconds at its end that a taper hides

  [[nodiscard]] const Real& start() const { return path.breaks.front(); }
  [[nodiscard]] const Real& end() const { return path.breaks.back(); }
  [[nodiscard]] bool precesses() const { return !frame.data.empty(); }
  [[nodiscard]] const Path<Real>& smooth() const { return smoothed.data.empty() ? path : smoothed; }
};

inline namespace ECCMODES_TARGET {

/// Checks the bodies, and gives a trajectory that has no path yet.
template <class Real>
Trajectory<Real> trajectory_of(const Caller& caller, const Bodies<Real>& bodies) {
  check(caller, bodies);
  Trajectory<Real> trajectory;
  trajectory.bodies = bodies;
  trajectory.mass = total_mass(bodies);
  trajectory.binary = binary_of(bodies);
  return trajectory;
}

/// Beyond this many radians, rounding would move a phase by more than 1e-3.
template <class Real>
Real largest_phase() {
  return 1 / (1000 * epsilon<Real>());
}

/// `name` says what makes the phase so large.
template <class Real>
void check_phase(const Caller& caller, const char* name, const Real& phase) {
  if (!is_finite(phase) || abs(phase) > largest_phase<Real>()) {
    refuse(caller, name, phase,
           Text("at most ") << largest_phase<Real>()
                            << " rad to be held to 1e-3 rad: shorten the inspiral, or use a wider type");
  }
}

/// In [0, 2 pi].
template <class Real>
Real within_turn(const Real& angle) {
  return angle - 2 * pi<Real>() * floor(angle / (2 * pi<Real>()));
}

/// Interpolation may overshoot the domain by its error, so e and y are held inside it.
template <class Real>
Binary<Real> binary_at(const Trajectory<Real>& trajectory, const Real& t) {
  const PieceView<Real> piece(trajectory.path, trajectory.path.find(t));
  const Real below_one = 1 - 2 * epsilon<Real>();
  Binary<Real> binary = trajectory.binary;
  binary.e = std::clamp(piece.value(of_e, t), Real(0), below_one);
  binary.y = std::clamp(piece.value(of_y, t), Real(0), Real(below_one / sqrt(Real(3))));
  if (trajectory.precesses()) {
    const PieceView<Real> spins(trajectory.frame, trajectory.frame.find(t));
    binary.chi1 = std::clamp(Real(spins.value(2, t) * (1 + binary.q)), Real(-1), Real(1));
    binary.chi2 = std::clamp(Real(spins.value(5, t) * (1 + 1 / binary.q)), Real(-1), Real(1));
  }
  return binary;
}

/// Whether the faster spin may turn nearly three times between two times. A piece of the frame holds up to two radians.
template <class Real>
bool spins_go_round(const Trajectory<Real>& trajectory, const Real& from, const Real& to) {
  constexpr std::size_t pieces = 8;
  return trajectory.precesses() && trajectory.frame.find(to) > trajectory.frame.find(from) + pieces;
}

template <class Narrow, class Real>
Orientation<Narrow> orientation_at(const Trajectory<Real>& trajectory, const Real& t) {
  const Binary<Real>& binary = trajectory.binary;
  if (!trajectory.precesses())
    return {{0, 0, Narrow(binary.chi1)}, {0, 0, Narrow(binary.chi2)}, {0, 0, 1}, {1, 0, 0, 0}};
  const auto state = values_at<frame_functions>(trajectory.frame, 0, t);
  const Quaternion<Real> R = rotation_in(state);
  const auto inertial = [&](const Vector<Real>& a) {
    const auto [x, y, z] = R.turn(a);
    return std::array{Narrow(x), Narrow(y), Narrow(z)};
  };
  return {inertial(Real(1 + binary.q) * spin_in(state, 0)),
          inertial(Real(1 + 1 / binary.q) * spin_in(state, 1)),
          inertial({0, 0, 1}),
          {Narrow(R.w), Narrow(R.v.x), Narrow(R.v.y), Narrow(R.v.z)}};
}

/// At the source, where the orbit's frame is the inertial one.
template <class Real>
State<Real> state_of(const Bodies<Real>& bodies, const Real& e, const Real& y, const Phases<Real>& phases) {
  const BodyPair<Real> pair = pair_of(bodies, phases.mean_phase);
  const Vector<Real>&first = pair[0].u, &second = pair[1].u;
  return {{e, y, phases.mean_anomaly, phases.mean_phase, 0},
          {first.x, first.y, first.z, second.x, second.y, second.z, 1, 0, 0, 0}};
}

template <class Real>
void check_orbit(const Caller& caller, const Real& e, const Phases<Real>& phases) {
  check_eccentricity(caller, e);
  check_phase(caller, "mean_anomaly", phases.mean_anomaly);
  check_phase(caller, "mean_phase", phases.mean_phase);
}

/// omega / 2 pi in Hz, from Eq. (3).
template <class Real>
Real frequency_of(const Real& e, const Real& y, const Real& mass) {
  return power(Real(minor_axis(e) * y), 3) / (2 * pi<Real>() * mass);
}

/// The inverse of frequency_of().
template <class Real>
Real y_of(const Real& e, const Real& frequency, const Real& mass) {
  return cube_root(Real(2 * pi<Real>() * frequency * mass)) / minor_axis(e);
}

/// The binary as a source in the orbit's frame at t, where its eccentricity is e.
template <class Narrow, class Real>
DescribedSource<Narrow> source_at(const Trajectory<Real>& trajectory, const Real& t, const Real& e) {
  const auto orbit = values_at<path_functions>(trajectory.path, 0, t);
  const auto& [path_e, y, anomaly, phase] = orbit;
  Bodies<Real> now = trajectory.bodies;
  if (trajectory.precesses()) {
    const auto state = values_at<frame_functions>(trajectory.frame, 0, t);
    const auto spin = [&](std::size_t body, const Real& size) {
      const Vector<Real> chi = about_z(Real(-orbit[of_phase])).turn(spin_in(state, body));
      const Real scale = size / sqrt(dot(chi, chi) + std::numeric_limits<Real>::min());  // so that none passes 1
      return std::tuple(scale * chi.x, scale * chi.y, scale * chi.z);
    };
    auto& more = now.more;
    const auto size = [](const Vector<Real>& chi) -> Real { return sqrt(dot(chi, chi)); };
    std::tie(more.chi1x, more.chi1y, now.chi1) = spin(0, size({more.chi1x, more.chi1y, now.chi1}));
    std::tie(more.chi2x, more.chi2y, now.chi2) = spin(1, size({more.chi2x, more.chi2y, now.chi2}));
  }
  return {{Narrow(now.m1), Narrow(now.m2), Narrow(e), Narrow(frequency_of(e, y, trajectory.mass)), Narrow(now.chi1),
           Narrow(now.chi2)},
          {within_turn(anomaly), within_turn(phase)},
          now.more};
}

template <class Real>
Real frequency_at(const Trajectory<Real>& trajectory, const Real& t) {
  const Binary<Real> binary = binary_at(trajectory, t);
  return frequency_of(binary.e, binary.y, trajectory.mass);
}

template <class Real>
Real phase_at(const Trajectory<Real>& trajectory, const Real& t) {
  return PieceView<Real>(trajectory.path, trajectory.path.find(t)).value(of_phase, t);
}

template <class Real>
void check_inside(const Caller& caller, const Trajectory<Real>& trajectory, const Real& t) {
  if (!is_finite(t) || t < trajectory.start() || t > trajectory.end()) {
    refuse(caller, "t", t,
           Text("in [") << trajectory.start() << ", " << trajectory.end() << "], the span of the inspiral");
  }
}

/// The first time at which the orbit has the frequency. `slack` is the relative rounding error of that frequency.
template <class Real>
Real time_at_frequency(const Caller& caller, const Trajectory<Real>& trajectory, const Real& frequency,
                       const Real& slack) {
  require_positive(caller, "orbital_frequency", frequency);
  const auto excess = [&](const Real& t) -> Real { return frequency_at(trajectory, t) / frequency - 1; };
  const auto is_at = [&](const Real& t) {
    const Real from_rounded_time = abs(excess(t) - excess(Real(t * (1 - 4 * epsilon<Real>()))));
    return abs(excess(t)) <= slack / (1 - binary_at(trajectory, t).e) + from_rounded_time;
  };
  if (is_at(trajectory.start())) return trajectory.start();
  const bool starts_below = excess(trajectory.start()) < 0;
  for (std::size_t k = 1; k < trajectory.intervals.size(); ++k) {
    if ((excess(trajectory.intervals[k]) < 0) != starts_below)
      return root_between<Real>(excess, trajectory.intervals[k - 1], trajectory.intervals[k]);
  }
  if (is_at(trajectory.end())) return trajectory.end();
  refuse(caller, "orbital_frequency", frequency,
         Text("in [") << frequency_at(trajectory, trajectory.start()) << ", "
                      << frequency_at(trajectory, trajectory.end()) << "], the span of the inspiral");
}

template <class Real>
void shift(const Caller& caller, Trajectory<Real>& trajectory, const Real& seconds) {
  require_finite(caller, "seconds", seconds);
  for (const Real& t : trajectory.intervals) {
    check_phase(caller, "the angular frequency times t",
                Real(2 * pi<Real>() * frequency_at(trajectory, t) * (t + seconds)));
  }
  for (Real& t : trajectory.intervals) t += seconds;
  trajectory.path.shift(seconds);
  trajectory.smoothed.shift(seconds);
  trajectory.frame.shift(seconds);
}

/// Cuts the inspiral into intervals, over each of which the amplitudes change little. The harmonics that its two ends
/// need then serve a whole interval. That fails where e or y peaks inside it, so a peak ends an interval.
template <class Real>
void lay_intervals(Trajectory<Real>& trajectory, int probes_per_piece) {
  // An interval spans up to 1/4 in log omega. Where there are many harmonics it is shorter, so that fewer are fading.
  const auto per_change = [](const Real& e) -> Real { return 4 + 3 * e; };
  const auto change = [&](const Binary<Real>& a, const Binary<Real>& b) -> Real {
    const Real in_y = log(b.y / a.y);
    const Real in_frequency = 3 * in_y + 3 * log(one_minus_square(b.e) / one_minus_square(a.e)) / 2;
    return is_finite(in_frequency)
               ? std::max({Real(abs(in_frequency)), Real(2 * abs(in_y)), Real(2 * abs(b.e - a.e))}) * per_change(a.e)
               : Real(1);
  };
  const auto peaks = [](const Real& first, const Real& now, const Real& next) {
    return next < now && 100 * (now - first) > first * (1 - first);
  };
  const std::vector<Real>& breaks = trajectory.path.breaks;
  std::vector<Real>& intervals = trajectory.intervals = {trajectory.start()};
  Real t = trajectory.start();
  Binary<Real> now = binary_at(trajectory, t);
  Binary<Real> first = now;
  Real filled = 0;  // of the open interval
  for (std::size_t piece = 0; piece + 1 < breaks.size(); ++piece) {
    for (int probe = probes_per_piece - 1; probe >= 0; --probe) {
      const Real next_t = breaks[piece + 1] - (breaks[piece + 1] - breaks[piece]) * probe / probes_per_piece;
      const Binary<Real> next = binary_at(trajectory, next_t);
      if (t > intervals.back() && (peaks(first.e, now.e, next.e) || peaks(first.y, now.y, next.y))) {
        intervals.push_back(t);
        first = now;
        filled = 0;
      }
      const Real step = change(now, next);
      for (filled += step; filled > 1; filled -= 1) {
        const Real at = next_t - (next_t - t) * (filled - 1) / step;
        if (at > intervals.back()) intervals.push_back(at);
        first = binary_at(trajectory, at);
      }
      t = next_t;
      now = next;
    }
  }
  // A sliver at the end joins the interval before it.
  if (intervals.size() > 1 && (8 * filled < 1 || intervals.back() >= trajectory.end())) intervals.pop_back();
  intervals.push_back(trajectory.end());
}

ECCMODES_DETAIL_COMPILED(double time_at_frequency(const Caller&, const Trajectory<double>&, const double&,
                                                  const double&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// An inspiral: evolved from a source, or taken from another model. Its options are in types/evolve_options.hpp.
#pragma once

#include "engine/inspiral/evolution.hpp"
#include "engine/inspiral/nodes.hpp"
#include "units.hpp"

namespace eccmodes::detail {

struct InspiralAccess;

}  // namespace eccmodes::detail

namespace eccmodes {

/// The orbit against time, in seconds. It never changes, so threads can share it. For float, times are doubles.
template <class Real>
class Inspiral {
 public:
  using Time = detail::Wide<Real>;

  /// Through the nodes, which are copied.
  explicit Inspiral(const InspiralNodes<Real>& nodes) : trajectory_(detail::trajectory_through("Inspiral", nodes)) {}

  [[nodiscard]] Time start() const { return trajectory_.start(); }
  [[nodiscard]] Time end() const { return trajectory_.end(); }
  [[nodiscard]] Ending ending() const { return trajectory_.ending; }
  /// An estimate of the relative error that joining the nodes leaves in a strain, and 0 for an inspiral of evolve().
  /// Its square should be below the tolerance of your strains; if it is not, give more nodes.
  [[nodiscard]] Real interpolation_error() const { return Real(trajectory_.interpolation_error); }

  /// For t from start() to end(), as with the next three.
  [[nodiscard]] InspiralState<Real> operator()(const Time& t) const {
    const Binary<Real> now = binary(t);
    const detail::PieceView<Time> piece(trajectory_.path, trajectory_.path.find(t));
    return {now.e, now.y, piece.value(detail::of_anomaly, t), piece.value(detail::of_phase, t)};
  }

  /// What the amplitudes take. Its spins are those along the orbital angular momentum.
  [[nodiscard]] Binary<Real> binary(const Time& t) const {
    detail::check_inside("Inspiral", trajectory_, t);
    const auto [e, y, q, chi1, chi2] = detail::binary_at(trajectory_, t);
    return {Real(e), Real(y), Real(q), Real(chi1), Real(chi2)};
  }

  /// The spins, and the frame of the orbit.
  [[nodiscard]] Orientation<Real> orientation(const Time& t) const {
    detail::check_inside("Inspiral::orientation", trajectory_, t);
    return detail::orientation_at<Real>(trajectory_, t);
  }

  /// The same binary, described in the orbit's frame at t. That frame is the inertial one of the new description.
  [[nodiscard]] DescribedSource<Real> source_at(const Time& t) const {
    detail::check_inside("Inspiral::source_at", trajectory_, t);
    return detail::source_at<Real>(trajectory_, t, detail::binary_at(trajectory_, t).e);
  }

  /// omega / 2 pi, in Hz.
  [[nodiscard]] Real orbital_frequency(const Time& t) const {
    detail::check_inside("Inspiral::orbital_frequency", trajectory_, t);
    return Real(detail::frequency_at(trajectory_, t));
  }

  /// The first time at which the orbit has this frequency.
  [[nodiscard]] Time time_of_frequency(const Real& orbital_frequency) const {
    return detail::time_at_frequency("Inspiral::time_of_frequency", trajectory_, Time(orbital_frequency),
                                     Time(64 * detail::epsilon<Real>()));
  }

  /// The same inspiral, this many seconds later. shifted(-end()) ends at t = 0.
  [[nodiscard]] Inspiral shifted(const Time& seconds) const {
    Inspiral later = *this;
    detail::shift("Inspiral::shifted", later.trajectory_, seconds);
    return later;
  }

 private:
  friend struct detail::InspiralAccess;

  Inspiral() = default;

  detail::Trajectory<Time> trajectory_;
};

struct detail::InspiralAccess {
  template <class Real>
  static Inspiral<Real> make(Trajectory<Wide<Real>> trajectory) {
    Inspiral<Real> inspiral;
    inspiral.trajectory_ = std::move(trajectory);
    return inspiral;
  }

  template <class Real>
  static const Trajectory<Wide<Real>>& of(const Inspiral<Real>& inspiral) {
    return inspiral.trajectory_;
  }
};

inline namespace ECCMODES_TARGET {

/// The inspiral under radiation reaction, with t = 0 at the source.
template <detail::Supported Real>
[[nodiscard]] Inspiral<Real> evolve(const Source<Real>& source,
                                    const EvolveOptions<detail::Given<Real>>& options = {}) {
  using W = detail::Wide<Real>;
  return detail::InspiralAccess::make<Real>(detail::evolved<W>("evolve", detail::bodies_of(source, options.bodies),
                                                               W(source.e), W(source.orbital_frequency),
                                                               detail::widened(options)));
}

/// The derivatives of e, y, ell and lambda by t / M that evolve() integrates.
template <class Real>
[[nodiscard]] Rates<Real> rates(const Binary<Real>& binary, Phasing phasing = Phasing::three_and_half_pn) {
  detail::check("rates", binary);
  const auto [e, y, mean_anomaly, mean_phase] =
      detail::rates_of(detail::widened(binary), detail::checked("rates", phasing));
  return {Real(e), Real(y), Real(mean_anomaly), Real(mean_phase)};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes

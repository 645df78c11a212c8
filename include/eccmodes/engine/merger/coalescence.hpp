// From a source to its whole signal: the checks, and the order in which the parts are made.
#pragma once

#include <memory>

#include "built_in_clock.hpp"
#include "merger_frame.hpp"
#include "sampled_clock.hpp"
#include "whole_signal.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The largest e, in hundredths, at tau = plunge_is_set. docs/trust.md has the errors that set it.
inline constexpr int most_eccentric_plunge = 30;

/// The number of cycles of the (2,2) mode over which a signal fades in, from the Newtonian N = F^2 / F'. Stationary
/// phase holds a fade of 5 sqrt(N) cycles to a mismatch of 1e-5. A short signal is transformed directly, and needs but
/// a few.
template <class Real>
Real cycles_to_fade_in(const Real& nu, const Real& e, const Real& y) {
  const Real e2 = e * e;
  const Real N = 5 * one_minus_square(e) / (pi<Real>() * nu * power(y, 5) * (96 + e2 * (292 + 37 * e2)));
  return lesser(Real(5 * sqrt(N)), 2 + N * N / 180);
}

template <class Real>
class Coalescing {
 public:
  Coalescing(const Caller& caller, const Bodies<Real>& bodies, const CoalesceOptions<Real>& options,
             const std::optional<EccentricFit<Real>>& trial_fit)
      : caller_(caller),
        options_(options),
        signal_{trajectory_of(caller, bodies), {}, {}, 0, 0, 0, 0, 0, 0, {}, false},
        symbols_(symbols_of(trajectory_.binary)),
        pair_(pair_of(bodies, options.phases.mean_phase)),
        fit_(trial_fit ? *trial_fit : eccentric_fit(symbols_)),
        clock_(make_clock()),
        passage_(caller, *clock_, bodies, fit_) {}

  WholeSignal<Real> run(const Real& e, const Real& frequency) && {
    const Real omega = 2 * pi<Real>() * frequency * trajectory_.mass, y = cube_root(omega) / minor_axis(e);
    check_apart(caller_, trajectory_.bodies, e, y);
    plan_end();
    source_ = place_of_source(e, y, frequency);
    passage_.begin(source_, e, options_.phases);
    while (legs().back().to < 0) passage_.go_on();
    const Real start = trace_back(options_.start_frequency.value_or(frequency));
    const Real phase_shift = add_plunge_and_taper();
    const Real lead_in = fade_in_before(start);

    SignalWriter<Real> writer(caller_, signal_, *clock_, taper_,
                              time_at(options_.origin == Origin::peak ? peak_ : source_), phase_shift);
    signal_.start = writer.seconds(lead_in);
    signal_.full_from = writer.seconds(time_at(start));
    signal_.source = writer.seconds(time_at(source_));
    signal_.peak = writer.seconds(time_at(peak_));
    for (const Leg<Real>& leg : legs()) {
      if (leg.to <= end_) writer.add(leg);
    }
    finish(writer);
    return std::move(signal_);
  }

 private:
  std::deque<Leg<Real>>& legs() { return passage_.legs; }

  [[nodiscard]] Real time_at(const Real& u) const {
    const Leg<Real>& leg = passage_.leg_of(u);
    return leg.first_t + leg.at(leg.t, u);
  }

  [[nodiscard]] std::unique_ptr<Clock<Real>> make_clock() const {
    if (!options_.circular) {
      check_fitted_range(caller_, trajectory_.binary, ", for the built-in circular model");
      return std::make_unique<BuiltInClock<Real>>(trajectory_.binary);
    }
    if (trajectory_.bodies.precess())
      check_fitted_range(caller_, trajectory_.binary, ", for the remnant of a precessing binary");
    return std::make_unique<SampledClock<Real>>(caller_, *options_.circular, trajectory_.binary);
  }

  /// Two neutron stars end in a taper, and all else in a ringdown.
  void plan_end() {
    end_ = clock_->breaks.back();
    const std::size_t hole = pair_[1].lambda < pair_[0].lambda ? 1 : 0;
    taper_.depth = smooth_step(pair_[hole].lambda);
    signal_.is_disrupted = taper_.depth < 1 && is_torn_apart(pair_[1 - hole], pair_[hole]);
    if (signal_.is_disrupted && !options_.ignore_disruption) {
      refuse<OutsideModel>(caller_, hole == 1 ? "lambda1" : "lambda2", pair_[1 - hole].lambda,
                           "so small that the black hole swallows the star whole, unless ignore_disruption is set");
    }
    if (taper_.depth == 0) return;
    // The fit can fail at spins that no star has. The taper must end while the clock still rises.
    taper_.rate = lesser(merger_rate(pair_), power(clock_->y_at(0), 3) * 5 / 6);
    peak_ = taper_.depth * clock_->break_at(clock_->place_of(cube_root(taper_.rate)));
    const Real last = clock_->break_at(clock_->place_of(cube_root(Real(taper_.rate * 6 / 5))));
    if (taper_.depth == 1) end_ = last;
  }

  [[nodiscard]] Real place_of_source(const Real& e, const Real& y, const Real& frequency) const {
    const Real u = clock_->place_of(y), last = e > 0 ? lesser(peak_, start_of_fade) : peak_;
    if (!(u < last)) {
      const Real highest = frequency * power(Real(clock_->y_at(last) / y), 3);
      refuse<OutsideModel>(
          caller_, "orbital_frequency", frequency,
          Text("below ") << highest << (last < peak_ ? ", where this eccentric orbit plunges" : ", that of the peak"));
    }
    // What is only near the limit is judged later, by its true phase.
    const Real newtonian_phase = power(Real(minor_axis(e) / y), 5) / (32 * symbols_.nu);
    if (!(newtonian_phase < 1000 * largest_phase<Real>()))
      check_phase(caller_, "the phase from the source to the merger", newtonian_phase);
    check_known(u, "orbital_frequency", frequency);
    return u;
  }

  /// The caller's modes may start 2% too late, as those made for the same frequency do.
  void check_known(const Real& u, const char* name, const Real& frequency) const {
    if (u + 7 >= clock_->known_from) return;
    refuse(caller_, name, frequency,
           Text("higher: the circular modes are too short, and start at ")
               << frequency_of(Real(0), clock_->y_at(clock_->known_from), trajectory_.mass));
  }

  /// Adds the legs back to the start, and returns its u.
  Real trace_back(const Real& frequency) {
    const Real omega = 2 * pi<Real>() * frequency * trajectory_.mass, latest = start_of_plunge + peak_;
    while (legs().front().from > latest || legs().front().omega().front() > omega) {
      passage_.go_back();
      check_phase(caller_, "the mean phase at the start", legs().front().first_phase);
    }
    for (const Leg<Real>& leg : legs()) {
      const AtNodes<Real> values = leg.omega();
      if (leg.from >= latest) break;
      if (values.back() < omega) continue;
      const auto excess = [&](const Real& u) -> Real { return leg.at(values, u) - omega; };
      const Real u = options_.start_frequency ? root_between<Real>(excess, leg.from, leg.to) : source_;
      check_known(u, "start_frequency", frequency);
      return lesser(u, latest);
    }
    return latest;
  }

  /// Also counts the time from the peak, where it must be finest. Returns what keeps the source's phase as it was
  /// given.
  Real add_plunge_and_taper() {
    const Leg<Real>& last_cycle = passage_.leg_of(plunge_is_set);
    const Real e = last_cycle.at(last_cycle.e, plunge_is_set);
    if (100 * e > most_eccentric_plunge) refuse_plunge(e, Text("at most 0.") << most_eccentric_plunge);
    const PlungeShift<Real> plunge(fit_, e,
                                   last_cycle.first_anomaly + last_cycle.at(last_cycle.anomaly, plunge_is_set));
    // Tides hurry the last orbits, and the shift of a black hole's plunge could then turn time back.
    const Real share = lesser(passage_.leg_of(start_of_fade).unhurried.back(), 1);
    Real added_phase = 0;
    for (Leg<Real>& leg : legs()) {
      const AtNodes<Real> u = leg.u();
      AtNodes<Real> time, phase;
      for (std::size_t j = 0; j < clock_nodes; ++j) {
        const Real lingering = 3 * pi<Real>() * taper_.progress(leg.y[j]);
        time[j] = share * plunge.time(u[j]) + lingering / (taper_.rate * 11 / 10);
        phase[j] = share * plunge.phase(u[j]) + lingering;
        leg.t[j] += time[j] - time[0];
        leg.phase[j] += phase[j] - phase[0];
        if (j > 0 && !(leg.t[j] > leg.t[j - 1] && leg.phase[j] > leg.phase[j - 1]))
          refuse_plunge(e, "smaller at these masses and spins");
      }
      leg.first_phase += phase[0];
      if (leg.from <= source_ && source_ < leg.to) added_phase = leg.at(phase, source_);
    }
    Real t = 0;
    for (auto leg = legs().rbegin(); leg != legs().rend(); ++leg) leg->first_t = t -= leg->t.back();
    return -added_phase;
  }

  [[noreturn]] void refuse_plunge(const Real& e, Text range) const {
    refuse<OutsideModel>(caller_, "e at the plunge, 150 M before the peak,", e,
                         range << ": lower e, the frequency or the masses");
  }

  /// Adds the legs over which the signal fades in, and returns the time at which it does so.
  Real fade_in_before(const Real& start) {
    const Leg<Real>& leg = passage_.leg_of(start);
    const Real cycles = cycles_to_fade_in(symbols_.nu, leg.at(leg.e, start), leg.at(leg.y, start));
    const Real first = time_at(start) - pi<Real>() * cycles / leg.at(leg.omega(), start);
    while (legs().front().first_t > first) passage_.go_back();
    return first;
  }

  /// The frame, the remnant and the ringdown. Each needs the one before.
  void finish(SignalWriter<Real>& writer) {
    std::optional<MergerFrame<Real>> frame;
    if (trajectory_.bodies.precess()) {
      frame.emplace(caller_, trajectory_, pair_, signal_.source);
      frame->go_back_to(signal_.start);
      frame->go_on_to(trajectory_.end());
    }
    if (end_ <= 0) return;
    if (options_.circular && !frame) return ring_down(writer, 1, 1);
    const Binary<Real>& binary = trajectory_.binary;
    const auto aligned =
        aligned_remnant(mass_and_spin_basis(symbols_, Real(binary.chi1 - binary.chi2), envelope_degree, false));
    const TiltedRemnant<Real> plain(aligned, 0), tilted(aligned, frame ? frame->spin_in_plane() : Real(0));
    signal_.remnant = {aligned.mass * (trajectory_.bodies.m1 + trajectory_.bodies.m2),
                       aligned.spin < 0 ? -tilted.spin : tilted.spin};
    const Real longer = plain.tone.gamma / tilted.tone.gamma;
    ring_down(writer, longer, longer * tilted.tone.omega / plain.tone.omega);
    if (frame) frame->ring_down(aligned.spin, tilted.turning, trajectory_.end());
  }

  /// Another remnant rings for so much longer, and through so many more radians.
  void ring_down(SignalWriter<Real>& writer, const Real& longer, const Real& more_phase) {
    const auto& grid = ClockGrid<Real>::get();
    while (legs().back().to < end_) {
      passage_.go_on();
      Leg<Real>& leg = legs().back();
      AtNodes<Real> time = leg.u(), phase;
      for (std::size_t j = 0; j < clock_nodes; ++j) {
        time[j] = (1 - exp(-square(Real(time[j] / settling_time)))) * (leg.to - leg.from) / 2;
        phase[j] = time[j] * power(leg.y[j], 3);
      }
      time = grid.integral(time), phase = grid.integral(phase);
      for (std::size_t j = 0; j < clock_nodes; ++j)
        leg.t[j] += (longer - 1) * time[j], leg.phase[j] += (more_phase - 1) * phase[j];
      writer.add(leg);
    }
  }

  Caller caller_;
  const CoalesceOptions<Real>& options_;
  WholeSignal<Real> signal_;
  Trajectory<Real>& trajectory_ = signal_.trajectory;
  Symbols<Real> symbols_;
  BodyPair<Real> pair_;
  EccentricFit<Real> fit_;
  std::unique_ptr<Clock<Real>> clock_;
  Passage<Real> passage_;
  Taper<Real> taper_;
  Real source_ = 0;  ///< this and the next two are values of u
  Real peak_ = 0;
  Real end_ = 0;
};

/// `trial_fit` is for the script that fits the eccentric terms.
template <class Real>
WholeSignal<Real> coalesced(const Caller& caller, const Bodies<Real>& bodies, const Real& e, const Real& frequency,
                            const CoalesceOptions<Real>& options,
                            const std::optional<EccentricFit<Real>>& trial_fit = {}) {
  check_eccentricity(caller, e);
  require_positive(caller, "orbital_frequency", frequency);
  check_phase(caller, "mean_anomaly", options.phases.mean_anomaly);
  check_phase(caller, "mean_phase", options.phases.mean_phase);
  if (options.start_frequency) require_positive(caller, "start_frequency", *options.start_frequency);
  if (options.origin != Origin::source && options.origin != Origin::peak)
    refuse(caller, "origin", static_cast<int>(options.origin), "a value of Origin");
  return Coalescing<Real>(caller, bodies, options, trial_fit).run(e, frequency);
}

ECCMODES_DETAIL_COMPILED(WholeSignal<double> coalesced(const Caller&, const Bodies<double>&, const double&,
                                                       const double&, const CoalesceOptions<double>&,
                                                       const std::optional<EccentricFit<double>>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

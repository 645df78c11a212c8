// From a source to its whole signal, in stages that hand on values:
//
//     source -> model -> orbit to the peak -> orbit from the start to the end -> polynomials in time
#pragma once

#include "built_in_baseline.hpp"
#include "resampling.hpp"
#include "sampled_baseline.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The largest e, in hundredths, at tau = plunge_checkpoint. docs/trust.md has the errors that set it.
inline constexpr int most_eccentric_plunge = 40;

/// The number of cycles of the (2,2) mode over which a signal fades in, from the Newtonian N = F^2 / F'. Stationary
/// phase holds a fade of 5 sqrt(N) cycles to a mismatch of 1e-5. A short signal is transformed directly, and needs but
/// a few.
template <class Real>
Real cycles_to_fade_in(const Real& nu, const Real& e, const Real& y) {
  const Real e2 = e * e;
  const Real N = 5 * one_minus_square(e) / (pi<Real>() * nu * power(y, 5) * (96 + e2 * (292 + 37 * e2)));
  return lesser(Real(5 * sqrt(N)), 2 + N * N / 180);
}

/// The options as the working type takes them.
template <class Real>
CoalesceOptions<Wide<Real>> widened(const CoalesceOptions<Real>& x) {
  return {x.phases,         x.start_frequency, x.bodies,
          x.circular,       x.origin,          x.ignore_disruption,
          x.reference_time, x.max_duration,    x.latest_start_frequency};
}

/// A source, and what stays the same while a refusal tries others.
template <class Real>
struct MergerRequest {
  Caller caller;
  Bodies<Real> bodies;
  Real e;
  Real frequency;  ///< not used with a reference time
  const CoalesceOptions<Real>& options;
  std::shared_ptr<const Baseline<Real>> own_baseline;  ///< from the caller's modes
  const std::optional<EccentricFit<Real>>& trial_fit;
  bool may_be_late = false;  ///< as in coalesced()
};

/// The orbit from the source to the peak, or why there is none.
template <class Real>
struct OrbitToPeak {
  std::unique_ptr<MergerOrbit<Real>> orbit;
  Real source = 0;  ///< its u
  std::optional<Cause> failure{};
};

/// The caller's modes may start 2% too late, as those made for the same frequency do.
template <class Real>
void check_known(const MergerRequest<Real>& request, const Real& u, const char* name, const Real& value) {
  constexpr int slack = 7;  // in u
  const Baseline<Real>* baseline = request.own_baseline.get();
  if (baseline == nullptr || u + slack >= baseline->known_from) return;
  refuse(request.caller, name, value,
         Text("later: the circular modes are ")
             << baseline->why_unknown << ", and start at an orbital frequency of "
             << frequency_of(Real(0), baseline->y_at(baseline->known_from), total_mass(request.bodies)));
}

/// The first step, on the baseline of these aligned spins.
template <class Real>
OrbitToPeak<Real> begin_orbit(const MergerRequest<Real>& request, const Binary<Real>& aligned, bool is_survey) {
  ECCMODES_DETAIL_STAGE("orbit: baseline, and first step");
  const auto& [caller, bodies, e, frequency, options, own_baseline, trial_fit, may_be_late] = request;
  const auto baseline =
      own_baseline ? own_baseline : std::make_shared<const BuiltInBaseline<Real>>(aligned, !is_survey);
  const EccentricFit<Real> fit = trial_fit ? *trial_fit : eccentric_fit(symbols_of(aligned));
  OrbitToPeak<Real> result{
      std::make_unique<MergerOrbit<Real>>(caller, MergerModel<Real>(baseline, aligned, bodies, fit), is_survey)};
  const auto& tau = options.reference_time;
  const Real u = tau ? baseline->place_of_time(*tau) : baseline->place_of_y(y_of(e, frequency, total_mass(bodies)));
  const Real y = baseline->y_at(u), unfaded = e / greater(fade(u), Real(1) / deepest_fade);
  // What is only near the limit is judged later, by its true phase.
  const Real newtonian_phase = power(Real(minor_axis(e) / y), 5) / (32 * symbols_of(aligned).nu);
  if (!(newtonian_phase < 1000 * largest_phase<Real>()))
    check_phase(caller, "the phase from the source to the merger", newtonian_phase);
  check_known(request, u, tau ? "reference_time" : "orbital_frequency", tau.value_or(frequency));
  result.source = lesser(u, -epsilon<Real>());
  if (tau && !may_be_late && touch(bodies, e, y)) {
    result.failure = Cause::contact;
  } else if (unfaded >= 1 || (u > plunge_checkpoint && 100 * unfaded > most_eccentric_plunge)) {
    result.failure = Cause::eccentric_plunge;
  } else if (!result.orbit->begin(result.source, state_of(bodies, unfaded, y, options.phases))) {
    result.failure = Cause::series;
  }
  return result;
}

/// The baseline has the aligned spins that the binary has at the start of the plunge, so that a signal does not depend
/// on where it is described. Those depend on the baseline in turn, but so little that each survey gains two digits or
/// three.
template <class Real>
Binary<Real> baseline_spins(const MergerRequest<Real>& request) {
  ECCMODES_DETAIL_STAGE("orbit: surveys");
  constexpr int most_surveys = 5;
  const Real settled = Real(1) / 1000;  // in the effective spin; what is then left moves the phase by about 1e-4 rad
  const Real largest = Exact<Real>()(largest_spin_percent, 100);
  Binary<Real> aligned = binary_of(request.bodies);
  for (int survey = 0; survey < most_surveys && request.bodies.precess() && !request.own_baseline; ++survey) {
    const auto [orbit, source, failure] = begin_orbit(request, aligned, true);
    if (failure || !orbit->go_on_to(start_of_plunge) || !orbit->go_back_to(start_of_plunge)) break;
    const FrameState<Real> frame = orbit->at(start_of_plunge).frame;
    Real change = 0;
    for (std::size_t i = 0; i < 2; ++i) {
      const Real& X = orbit->model.dynamics.bodies[i].X;
      Real& chi = i == 0 ? aligned.chi1 : aligned.chi2;
      const Real next = std::clamp(Real(spin_in(frame, i).z / X), Real(-largest), largest);
      change += X * abs(next - std::exchange(chi, next));
    }
    if (change <= settled) break;
  }
  return aligned;
}

template <class Real>
OrbitToPeak<Real> orbit_to_peak(const MergerRequest<Real>& request) {
  const auto& [caller, bodies, e, frequency, options, own_baseline, trial_fit, may_be_late] = request;
  const Real y = options.reference_time ? Real(0) : y_of(e, frequency, total_mass(bodies));
  if (touch(bodies, e, y)) return {nullptr, 0, Cause::contact};
  OrbitToPeak<Real> result = begin_orbit(request, baseline_spins(request), false);
  MergerOrbit<Real>& orbit = *result.orbit;
  // A frequency that is never reached stands for the peak. That only sets the phase, unless e or a tilt is given there.
  const Real negligible = Real(1) / 1'000'000;
  const Real tilt = abs(bodies.more.chi1x) + abs(bodies.more.chi1y) + abs(bodies.more.chi2x) + abs(bodies.more.chi2y);
  const bool stars_have_merged = !may_be_late && !result.failure && result.source > orbit.model.peak;
  if ((y > orbit.model.baseline->y_at(0) || stars_have_merged) && greater(e, tilt) > negligible)
    result.failure = Cause::after_peak;
  if (!result.failure && !(orbit.go_on_to(0) && orbit.go_back_to(start_of_plunge))) result.failure = Cause::series;
  if (!result.failure && 100 * orbit.at(plunge_checkpoint, of_e) > most_eccentric_plunge)
    result.failure = Cause::eccentric_plunge;
  return result;
}

template <class Real>
bool is_accepted(const MergerRequest<Real>& request) {
  try {
    return !orbit_to_peak(request).failure;
  } catch (const std::domain_error&) {  // too early for the caller's modes, or for the type
    return false;
  }
}

/// Names the argument to change, with a value of it that has been tried.
template <class Real>
[[noreturn, gnu::cold]] void refuse_source(const MergerRequest<Real>& request, Cause cause) {
  const auto accepts = [&](const std::function<void(MergerRequest<Real>&)>& change) {
    MergerRequest<Real> other = request;
    change(other);
    return is_accepted(other);
  };
  // A quadrupole can stop the inspiral at any frequency.
  using Named = std::pair<const char*, std::optional<Real> BodyOptions<Real>::*>;
  const std::array<Named, 2> kappas{{{"kappa1", &BodyOptions<Real>::kappa1}, {"kappa2", &BodyOptions<Real>::kappa2}}};
  for (const auto& [name, member] : kappas) {
    const std::optional<Real>& kappa = request.bodies.more.*member;
    const auto with = [&, which = member](const Real& x) {
      return accepts([&](auto& other) { other.bodies.more.*which = x; });
    };
    const auto without_both = [](auto& other) { other.bodies.more.kappa1 = other.bodies.more.kappa2 = 1; };
    const bool is_last = member == &BodyOptions<Real>::kappa2;
    if (cause != Cause::series || !kappa || !(with(1) || (is_last && accepts(without_both)))) continue;
    const std::optional<Real> limit = nearest_accepted<Real>(with, 1, *kappa);
    refuse_outside(request.caller, Cause::quadrupole, name, *kappa, limit,
                   (limit ? Text("no further from 1 than ") << *limit : Text("nearer to 1, as must kappa1"))
                       << " at these spins: the quadrupole stops the inspiral");
  }
  const char* why = cause == Cause::contact      ? "the bodies are in contact"
                    : cause == Cause::after_peak ? "e and the spins must be given before the peak"
                    : cause == Cause::series     ? "the series of the rates fail"
                                                 : "the orbit plunges before it is round: e at the plunge is too high";
  if (!request.options.reference_time) {
    refuse_frequency(request.caller, cause, request.frequency, why,
                     [&](const Real& x) { return accepts([&](auto& other) { other.frequency = x; }); });
  }
  if (const Real tau = *request.options.reference_time; cause == Cause::contact || cause == Cause::after_peak) {
    const auto with_time = [&](const Real& x) {
      CoalesceOptions<Real> options = request.options;
      options.reference_time = x;
      return is_accepted<Real>(
          {request.caller, request.bodies, request.e, 0, options, request.own_baseline, request.trial_fit});
    };
    const std::optional<Real> limit = nearest_accepted<Real>(with_time, 2 * tau, tau, 2);
    refuse_outside(request.caller, cause, "reference_time", tau, limit,
                   (limit ? Text("at most ") << *limit : Text("far earlier")) << " at this e: " << why);
  }
  const auto with_e = [&](const Real& x) { return accepts([&](auto& other) { other.e = x; }); };
  const std::optional<Real> limit = nearest_accepted<Real>(with_e, request.e / 2, request.e);
  refuse_outside(request.caller, cause, "e", request.e, limit,
                 (limit ? Text("at most ") << *limit : Text("far lower")) << " at this reference_time: " << why);
}

/// How long a signal fades in, if it has its full size from u on.
template <class Real>
Real fading_time(const MergerOrbit<Real>& orbit, const Real& u) {
  const Real e = orbit.at(u, of_e), y = orbit.at(u, of_y);
  return pi<Real>() * cycles_to_fade_in(orbit.model.dynamics.black_holes.nu(), e, y) /
         power(Real(minor_axis(e) * y), 3);
}

/// Traces the orbit back to the start, and returns the u from which the strain has its full size.
template <class Real>
Real trace_back(const MergerRequest<Real>& request, MergerOrbit<Real>& orbit, const Real& source) {
  const CoalesceOptions<Real>& options = request.options;
  const Real latest = start_of_plunge + orbit.model.peak, mass = total_mass(request.bodies);
  const Real peak = orbit.at(orbit.model.peak, of_time);
  // It rises with u, and is 0 at the start.
  const auto excess = [&](const Real& u) -> Real {
    const Real frequency = frequency_of(orbit.at(u, of_e), orbit.at(u, of_y), mass);
    const Real asked = options.start_frequency ? Real(frequency / *options.start_frequency - 1) : Real(u - source);
    if (!options.max_duration) return asked;
    const Real room = 1 - (peak - orbit.at(u, of_time) + fading_time(orbit, u)) * mass / *options.max_duration;
    const std::optional<Real>& highest = options.latest_start_frequency;
    return lesser(asked, highest ? greater(room, frequency / *highest - 1) : room);
  };
  const auto& steps = orbit.steps();
  while ((steps.front().from > latest || excess(steps.front().from) > 0) && orbit.go_back())
    check_phase(request.caller, "the mean phase at the start", steps.front().first.orbit[of_phase]);
  const auto step = std::partition_point(steps.begin(), steps.end(),
                                         [&](const auto& one) { return one.from < latest && excess(one.to) < 0; });
  if (step == steps.end() || step->from >= latest) return greater(latest, steps.front().from);
  const bool is_source = !options.start_frequency && step->from <= source && source <= step->to && excess(source) == 0;
  const Real u = is_source ? source : root_between<Real>(excess, step->from, step->to);
  if (options.start_frequency) check_known(request, u, "start_frequency", *options.start_frequency);
  return lesser(u, latest);
}

/// Traces the orbit back over the fade before that place, and returns how long the fade takes.
template <class Real>
Real trace_fade(MergerOrbit<Real>& orbit, const Real& full) {
  // Stationary phase reads the rotation a little before the start as well.
  const Real duration = fading_time(orbit, full), lead = orbit.model.dynamics.precesses ? Real(duration / 4) : Real(0);
  const Real first = orbit.at(full, of_time) - duration - lead;
  while (orbit.steps().front().first.orbit[of_time] > first && orbit.go_back()) {
  }
  return duration;
}

/// Carries the orbit through the ringdown, if there is one, and returns the remnant, if that is known.
template <class Real>
std::optional<Remnant<Real>> ring_down(const MergerRequest<Real>& request, MergerOrbit<Real>& orbit) {
  const MergerModel<Real>& model = orbit.model;
  if (model.end <= 0) return {};
  const auto remnant = aligned_remnant(mass_and_spin_basis(
      symbols_of(model.binary), Real(model.binary.chi1 - model.binary.chi2), envelope_degree, false));
  const State<Real> peak = orbit.at(0);
  const auto ringdown = Ringdown<Real>::of(remnant, model.dynamics.bodies, peak.frame, peak.orbit[of_y]);
  if (!orbit.go_on_to(model.end, model.dynamics.precesses ? &ringdown : nullptr))
    refuse(request.caller, "the ringdown of the circular modes", "rough", "smooth: they are too noisy");
  if (request.own_baseline && !model.dynamics.precesses) return {};
  return {{remnant.mass * (request.bodies.m1 + request.bodies.m2), remnant.spin < 0 ? -ringdown.spin : ringdown.spin}};
}

/// Whether a black hole would tear its neutron star apart. That is refused, unless it is to be ignored.
template <class Real>
bool checked_disruption(const Caller& caller, const Bodies<Real>& bodies, bool ignore) {
  const BodyPair<Real> pair = pair_of(bodies);
  const std::size_t hole = pair[1].lambda < pair[0].lambda ? 1 : 0;
  const bool is_disrupted = pair[hole].lambda < 1 && is_torn_apart(pair[1 - hole], pair[hole]);
  if (is_disrupted && !ignore) {
    refuse_outside(caller, Cause::disruption, hole == 1 ? "lambda1" : "lambda2", pair[1 - hole].lambda, {},
                   "so small that the black hole swallows the star whole, unless ignore_disruption is set");
  }
  return is_disrupted;
}

template <class Real>
void check(const Caller& caller, const Real& frequency, const CoalesceOptions<Real>& options) {
  if (const auto& tau = options.reference_time) {
    require(*tau < 0, caller, "reference_time", *tau, "finite and < 0");
    check_phase(caller, "reference_time", *tau);
    require(frequency == 0, caller, "orbital_frequency", frequency, "left out when there is a reference_time");
  } else {
    require_positive(caller, "orbital_frequency", frequency);
  }
  if (options.start_frequency) require_positive(caller, "start_frequency", *options.start_frequency);
  if (options.max_duration) require_positive(caller, "max_duration", *options.max_duration);
  if (options.latest_start_frequency)
    require_positive(caller, "latest_start_frequency", *options.latest_start_frequency);
  if (options.origin != Origin::source && options.origin != Origin::peak)
    refuse(caller, "origin", static_cast<int>(options.origin), "a value of Origin");
}

/// `trial_fit` is for the scripts that fit the model. `may_be_late` is for stored signals: earlier releases took a
/// reference time after two stars had touched, and any source after they had merged.
template <class Real>
WholeSignal<Real> coalesced(const Caller& caller, const Bodies<Real>& bodies, const Real& e, const Real& frequency,
                            const CoalesceOptions<Real>& options,
                            const std::optional<EccentricFit<Real>>& trial_fit = {}, bool may_be_late = false) {
  ECCMODES_DETAIL_STAGE("orbit: integration");
  check_orbit(caller, e, options.phases);
  check(caller, frequency, options);
  Trajectory<Real> trajectory = trajectory_of(caller, bodies);
  const Real mass = trajectory.mass;
  if (!options.circular || bodies.precess()) {
    check_fitted_range(
        caller, trajectory.binary,
        options.circular ? ", for the remnant of a precessing binary" : ", for the built-in circular model");
  }
  const bool is_disrupted = checked_disruption(caller, bodies, options.ignore_disruption);
  MergerRequest<Real> request{caller, bodies, e, frequency, options, nullptr, trial_fit, may_be_late};
  if (options.circular)
    request.own_baseline = std::make_shared<const SampledBaseline<Real>>(caller, *options.circular, trajectory.binary);

  const auto [orbit, source, failure] = orbit_to_peak(request);
  if (failure) refuse_source(request, *failure);
  const Real full = trace_back(request, *orbit, source);
  const Real fading = trace_fade(*orbit, full) * mass;
  const std::optional<Remnant<Real>> remnant = ring_down(request, *orbit);

  Resampling<Real> resampling(caller, *orbit, mass, options.origin == Origin::peak ? orbit->model.peak : source);
  const Real full_from = resampling.seconds_at(full), wanted = full_from - fading,
             peak = resampling.seconds_at(orbit->model.peak), at_source = resampling.seconds_at(source);
  const Real start = greater(wanted, resampling.seconds_at(orbit->earliest().value_or(orbit->steps().front().from)));
  trajectory.order = whole_signal_order;
  WholeSignal<Real> signal = std::move(resampling).signal(std::move(trajectory));
  signal.starts_late = orbit->earliest() && start > wanted;
  signal.start = start;
  signal.full_from =
      signal.starts_late ? greater(full_from, lesser(Real(start + fading), (start + peak) / 2)) : full_from;
  signal.source = at_source;
  signal.peak = peak;
  signal.remnant = remnant;
  signal.is_disrupted = is_disrupted;
  return signal;
}

ECCMODES_DETAIL_COMPILED(WholeSignal<double> coalesced(const Caller&, const Bodies<double>&, const double&,
                                                       const double&, const CoalesceOptions<double>&,
                                                       const std::optional<EccentricFit<double>>&, bool))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

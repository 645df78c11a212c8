#include "eccmodes_c.h"

#include <cstdio>
#include <eccmodes/merger.hpp>
#include <new>

struct eccmodes_inspiral {
  eccmodes::Inspiral<double> value;
};

struct eccmodes_coalescence {
  eccmodes::Coalescence<double> value;
};

namespace {

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) throw std::domain_error(std::string("eccmodes: ") + name + " is a null pointer");
  return *pointer;
}

template <class T>
std::span<T> array_of(T* pointer, size_t size, const char* name) {
  return {size > 0 ? &required(pointer, name) : pointer, size};
}

/// The standard lays std::complex out as two reals.
std::span<std::complex<double>> complexes(double* pairs, size_t size, const char* name) {
  return array_of(reinterpret_cast<std::complex<double>*>(pairs), size, name);
}

eccmodes::Observer<double> from_c(const eccmodes_observer* observer) {
  const eccmodes_observer& o = required(observer, "observer");
  return {o.distance, {o.theta, o.phi}};
}

eccmodes::Binary<double> from_c(const eccmodes_binary* binary) {
  const eccmodes_binary& b = required(binary, "binary");
  return {b.e, b.y, b.q, b.chi1, b.chi2};
}

eccmodes::Source<double> from_c(const eccmodes_source& s) {
  return {s.m1, s.m2, s.e, s.orbital_frequency, s.chi1, s.chi2};
}

/// 0 stands for the default.
std::optional<double> given(double x) { return x == 0 ? std::nullopt : std::optional(x); }

eccmodes::BodyOptions<double> from_c(const eccmodes_bodies* bodies) {
  const eccmodes_bodies b = bodies != nullptr ? *bodies : eccmodes_bodies{};
  return {b.chi1x, b.chi1y, b.chi2x, b.chi2y, b.lambda1, b.lambda2, given(b.kappa1), given(b.kappa2)};
}

eccmodes_orientation to_c(const eccmodes::Orientation<double>& orientation) {
  return std::bit_cast<eccmodes_orientation>(orientation);
}

// The two strains go straight to the caller's two arrays, so they call the engine, and not the functions that
// interleave.

template <class Signal>
void strain_in_time(const Signal& signal, const eccmodes_observer* observer,
                    const eccmodes::StrainOptions<double>& options, const double* times, size_t size, double* plus,
                    double* cross) {
  const auto p = array_of(plus, size, "plus"), c = array_of(cross, size, "cross");
  const eccmodes::detail::Unshared t(array_of(times, size, "times"), p, c);
  eccmodes::detail::strain_at_times(signal, from_c(observer), t.values(), options,
                                    [&](size_t i, double first, double second) { p[i] = first, c[i] = second; });
}

template <class Signal>
void strain_in_frequency(const Signal& signal, const eccmodes_observer* observer,
                         const eccmodes::StrainOptions<double>& options, const double* frequencies, size_t size,
                         double* plus, double* cross) {
  const auto p = complexes(plus, size, "plus"), c = complexes(cross, size, "cross");
  const eccmodes::detail::Unshared f(array_of(frequencies, size, "frequencies"), p, c);
  eccmodes::detail::strain_at_frequencies(signal, from_c(observer), f.values(), options,
                                          [&](size_t i) { return std::tie(p[i], c[i]); });
}

void coalesce(const eccmodes_source* source, const eccmodes_bodies* bodies, std::optional<double> reference_time,
              const eccmodes_coalesce_options* options, eccmodes_coalescence** coalescence) {
  const eccmodes_source& s = required(source, "source");
  eccmodes_coalescence*& out = required(coalescence, "coalescence");
  const eccmodes_coalesce_options o = options != nullptr ? *options : eccmodes_coalesce_options{};
  eccmodes::CoalesceOptions<double> all{{s.mean_anomaly, s.mean_phase},
                                        given(o.start_frequency),
                                        from_c(bodies),
                                        {},
                                        o.peak_at_zero != 0 ? eccmodes::Origin::peak : eccmodes::Origin::source,
                                        o.ignore_disruption != 0,
                                        reference_time};
  if (const eccmodes_circular_modes* circular = o.circular) {
    all.circular = {array_of(circular->t, circular->size, "circular.t")};
    for (const auto& [l, m, pairs] : array_of(circular->modes, circular->mode_count, "circular.modes")) {
      const auto* values = reinterpret_cast<const std::complex<double>*>(pairs);
      all.circular->modes.push_back({{l, m}, array_of(values, circular->size, "the values of a circular mode")});
    }
  }
  out = new eccmodes_coalescence{eccmodes::coalesce(from_c(s), all)};
}

template <class F>
eccmodes_status guarded(eccmodes_message* message, F f) noexcept {
  const auto report = [message](eccmodes_status status, const char* text) {
    if (message != nullptr) std::snprintf(message->text, sizeof message->text, "%s", text);
    return status;
  };
  try {
    f();
    return report(ECCMODES_OK, "");
  } catch (const std::domain_error& error) {
    return report(ECCMODES_BAD_INPUT, error.what());
  } catch (const std::length_error& error) {
    return report(ECCMODES_TOO_LARGE, error.what());
  } catch (const std::bad_alloc&) {
    return report(ECCMODES_NO_MEMORY, "eccmodes: out of memory");
  } catch (...) {
    return report(ECCMODES_FAILED, "eccmodes: unexpected error");
  }
}

}  // namespace

eccmodes_status eccmodes_amplitudes(const eccmodes_binary* binary, int order, eccmodes_term* terms, size_t size,
                                    eccmodes_message* message) {
  return guarded(message, [&] {
    if (size > 0) required(terms, "terms");
    std::vector<eccmodes::Harmonic> list(size);
    for (size_t i = 0; i < size; ++i) list[i] = {terms[i].l, terms[i].m, terms[i].p};
    std::vector<std::complex<double>> values(size);
    eccmodes::amplitudes(from_c(binary), std::move(list), values, static_cast<eccmodes::Order>(order));
    for (size_t i = 0; i < size; ++i) {
      terms[i].re = values[i].real();
      terms[i].im = values[i].imag();
    }
  });
}

eccmodes_status eccmodes_norm_squared(const eccmodes_binary* binary, int order, int l, int m, double* norm,
                                      eccmodes_message* message) {
  return guarded(message, [&] {
    required(norm, "norm") = eccmodes::norm_squared(from_c(binary), {l, m}, static_cast<eccmodes::Order>(order));
  });
}

eccmodes_status eccmodes_select(const eccmodes_binary* binary, int order, double tolerance,
                                eccmodes_selection* selection, eccmodes_message* message) {
  return guarded(message, [&] {
    eccmodes_selection& out = required(selection, "selection");
    const auto chosen =
        eccmodes::select_harmonics(from_c(binary), tolerance, {.order = static_cast<eccmodes::Order>(order)});
    out = {chosen.size(), new eccmodes_term[chosen.size()], chosen.strain_error()};
    for (size_t i = 0; i < chosen.size(); ++i) {
      const auto& [h, value] = chosen[i];
      out.terms[i] = {h.l, h.m, h.p, value.real(), value.imag()};
    }
  });
}

void eccmodes_selection_free(eccmodes_selection* selection) {
  if (selection == nullptr) return;
  delete[] selection->terms;
  *selection = {};
}

eccmodes_status eccmodes_amplitudes_along(const eccmodes_binary* binaries, size_t binary_count, int order,
                                          const eccmodes_harmonic* harmonics, size_t harmonic_count, double* out,
                                          eccmodes_message* message) {
  return guarded(message, [&] {
    std::vector<eccmodes::Binary<double>> track;
    for (const eccmodes_binary& binary : array_of(binaries, binary_count, "binaries")) track.push_back(from_c(&binary));
    std::vector<eccmodes::Harmonic> list;
    for (const auto& [l, m, p] : array_of(harmonics, harmonic_count, "harmonics")) list.push_back({l, m, p});
    eccmodes::amplitudes_along(track, std::move(list), complexes(out, binary_count * harmonic_count, "out"),
                               static_cast<eccmodes::Order>(order));
  });
}

eccmodes_status eccmodes_evolve(const eccmodes_source* source, int phasing, const eccmodes_evolve_options* options,
                                eccmodes_inspiral** inspiral, eccmodes_message* message) {
  return eccmodes_evolve_bodies(source, nullptr, phasing, options, inspiral, message);
}

eccmodes_status eccmodes_evolve_bodies(const eccmodes_source* source, const eccmodes_bodies* bodies, int phasing,
                                       const eccmodes_evolve_options* options, eccmodes_inspiral** inspiral,
                                       eccmodes_message* message) {
  return guarded(message, [&] {
    const eccmodes_source& s = required(source, "source");
    eccmodes_inspiral*& out = required(inspiral, "inspiral");
    const eccmodes_evolve_options o = options != nullptr ? *options : eccmodes_evolve_options{};
    eccmodes::EvolveOptions<double> all{static_cast<eccmodes::Phasing>(phasing),
                                        {s.mean_anomaly, s.mean_phase},
                                        given(o.end_y),
                                        given(o.end_frequency),
                                        given(o.end_time),
                                        given(o.start_frequency),
                                        given(o.start_time)};
    if (o.phase_tolerance != 0) all.phase_tolerance = o.phase_tolerance;
    if (o.max_steps != 0) all.max_steps = o.max_steps;
    all.bodies = from_c(bodies);
    out = new eccmodes_inspiral{eccmodes::evolve(from_c(s), all)};
  });
}

void eccmodes_inspiral_free(eccmodes_inspiral* inspiral) { delete inspiral; }

eccmodes_status eccmodes_inspiral_span(const eccmodes_inspiral* inspiral, eccmodes_span* span,
                                       eccmodes_message* message) {
  return guarded(message, [&] {
    const auto& value = required(inspiral, "inspiral").value;
    required(span, "span") = {value.start(), value.end(), static_cast<eccmodes_ending>(value.ending())};
  });
}

eccmodes_status eccmodes_inspiral_state(const eccmodes_inspiral* inspiral, double t, eccmodes_state* state,
                                        eccmodes_message* message) {
  return guarded(message, [&] {
    const auto [e, y, mean_anomaly, mean_phase] = required(inspiral, "inspiral").value(t);
    required(state, "state") = {e, y, mean_anomaly, mean_phase};
  });
}

eccmodes_status eccmodes_time_domain_strain(const eccmodes_inspiral* inspiral, const eccmodes_observer* observer,
                                            int order, double tolerance, const double* times, size_t size, double* plus,
                                            double* cross, eccmodes_message* message) {
  return guarded(message, [&] {
    strain_in_time(eccmodes::detail::InspiralAccess::of(required(inspiral, "inspiral").value), observer,
                   {tolerance, static_cast<eccmodes::Order>(order)}, times, size, plus, cross);
  });
}

eccmodes_status eccmodes_frequency_domain_strain(const eccmodes_inspiral* inspiral, const eccmodes_observer* observer,
                                                 int order, double tolerance, const double* frequencies, size_t size,
                                                 double* plus, double* cross, eccmodes_message* message) {
  return guarded(message, [&] {
    strain_in_frequency(eccmodes::detail::InspiralAccess::of(required(inspiral, "inspiral").value), observer,
                        {tolerance, static_cast<eccmodes::Order>(order)}, frequencies, size, plus, cross);
  });
}

eccmodes_status eccmodes_inspiral_orientation(const eccmodes_inspiral* inspiral, double t,
                                              eccmodes_orientation* orientation, eccmodes_message* message) {
  return guarded(message, [&] {
    required(orientation, "orientation") = to_c(required(inspiral, "inspiral").value.orientation(t));
  });
}

eccmodes_status eccmodes_coalesce(const eccmodes_source* source, const eccmodes_bodies* bodies,
                                  const eccmodes_coalesce_options* options, eccmodes_coalescence** coalescence,
                                  eccmodes_message* message) {
  return guarded(message, [&] { coalesce(source, bodies, {}, options, coalescence); });
}

eccmodes_status eccmodes_coalesce_at(const eccmodes_source* source, const eccmodes_bodies* bodies,
                                     double reference_time, const eccmodes_coalesce_options* options,
                                     eccmodes_coalescence** coalescence, eccmodes_message* message) {
  return guarded(message, [&] { coalesce(source, bodies, reference_time, options, coalescence); });
}

void eccmodes_coalescence_free(eccmodes_coalescence* coalescence) { delete coalescence; }

eccmodes_status eccmodes_coalescence_times(const eccmodes_coalescence* coalescence, eccmodes_times* times,
                                           eccmodes_message* message) {
  return guarded(message, [&] {
    const auto& value = required(coalescence, "coalescence").value;
    required(times, "times") = {value.start(), value.full_from(), value.source(), value.peak(), value.end()};
  });
}

eccmodes_status eccmodes_coalescence_state(const eccmodes_coalescence* coalescence, double t, eccmodes_state* state,
                                           eccmodes_orientation* orientation, eccmodes_message* message) {
  return guarded(message, [&] {
    const auto& value = required(coalescence, "coalescence").value;
    const auto [e, y, mean_anomaly, mean_phase] = value(t);
    if (state != nullptr) *state = {e, y, mean_anomaly, mean_phase};
    if (orientation != nullptr) *orientation = to_c(value.orientation(t));
  });
}

eccmodes_status eccmodes_coalescence_time_domain_strain(const eccmodes_coalescence* coalescence,
                                                        const eccmodes_observer* observer, double tolerance,
                                                        const double* times, size_t size, double* plus, double* cross,
                                                        eccmodes_message* message) {
  return guarded(message, [&] {
    strain_in_time(eccmodes::detail::CoalescenceAccess::of(required(coalescence, "coalescence").value), observer,
                   {tolerance}, times, size, plus, cross);
  });
}

eccmodes_status eccmodes_coalescence_frequency_domain_strain(const eccmodes_coalescence* coalescence,
                                                             const eccmodes_observer* observer, double tolerance,
                                                             const double* frequencies, size_t size, double* plus,
                                                             double* cross, eccmodes_message* message) {
  return guarded(message, [&] {
    strain_in_frequency(eccmodes::detail::CoalescenceAccess::of(required(coalescence, "coalescence").value), observer,
                        {tolerance}, frequencies, size, plus, cross);
  });
}

eccmodes_status eccmodes_coalescence_mode(const eccmodes_coalescence* coalescence, double distance, int l, int m,
                                          double tolerance, const double* times, size_t size, double* out,
                                          eccmodes_message* message) {
  return guarded(message, [&] {
    eccmodes::time_domain_mode(required(coalescence, "coalescence").value, distance, {l, m},
                               array_of(times, size, "times"), complexes(out, size, "out"), {tolerance});
  });
}

// The functions of eccmodes/_amplitudes/sources.py.
#pragma once

#include "amplitudes.hpp"

namespace binding {

/// Adds the tuple (m1, m2, e, orbital_frequency, chi1, chi2). It must come first.
inline void add_source(Call& call, nb::handle fields) {
  call.add("m1", fields[0], "solMass"), call.add("m2", fields[1], "solMass"), call.add("e", fields[2]);
  call.add("orbital_frequency", fields[3], "Hz"), call.add("chi1", fields[4]), call.add("chi2", fields[5]);
}

inline Source<double> source_of(const double* x) { return {x[0], x[1], x[2], x[3], x[4], x[5]}; }

inline auto fields_of(const Binary<double>& b) { return std::tuple(b.e, b.y, b.q, b.chi1, b.chi2); }

/// The first argument is a dict of the parameters that were given.
inline nb::object binary_from_keywords(Call& call, Arguments a) {
  using Field = std::optional<double> Description<double>::*;
  using D = Description<double>;
  const auto given = nb::borrow<nb::dict>(a[0]);
  const bool physical = given.contains("total_mass");
  const std::initializer_list<std::tuple<const char*, Field, const char*>> known{
      {"e", &D::e, ""},
      {"e_squared", &D::e_squared, ""},
      {"q", &D::q, ""},
      {"nu", &D::nu, ""},
      {"chi1", &D::chi1, ""},
      {"chi2", &D::chi2, ""},
      {"chi_eff", &D::chi_eff, ""},
      {"dchi", &D::dchi, ""},
      {"y", &D::y, ""},
      {"x", &D::x, ""},
      {"mean_motion", &D::mean_motion, physical ? "rad / s" : ""},
      {"orbital_frequency", &D::orbital_frequency, physical ? "Hz" : ""},
      {"total_mass", &D::total_mass, "solMass"}};
  std::vector<Field> fields;
  for (const auto& [name, field, unit] : known) {
    if (given.contains(name)) call.add(name, given[name], unit), fields.push_back(field);
  }
  const Order order = order_of(call, a[1]);
  return map(call, [&](const double* x) {
    D description;
    for (std::size_t k = 0; k < fields.size(); ++k) description.*fields[k] = x[k];
    return fields_of(binary_from(description, order));
  });
}

/// Returns the frequency, power and mean square strain of each harmonic of each source.
inline nb::object signals(Call& call, Arguments a) {
  const HarmonicList list = harmonics_of(call.function, a[0]);
  const Order order = order_of(call, a[3]);
  add_source(call, a[1]), call.add("distance", a[2], "Mpc");
  const Shape shape = with_rows(list.size(), call.shape());
  std::array results{Result<double>(shape), Result<double>(shape), Result<double>(shape)};
  without_gil([&] {
    std::vector<Source<double>> sources(call.size());
    std::vector<double> distances(call.size());
    call.for_each(
        [&](std::size_t i, const double* x) { std::tie(sources[i], distances[i]) = std::pair(source_of(x), x[6]); });
    detail::for_each_signal<double>(call.function, sources, distances, detail::ListAccess::sorted(list), list.begin(),
                                    order, [&](std::size_t at, const HarmonicSignal<double>& signal) {
                                      std::tie(results[0][at], results[1][at], results[2][at]) =
                                          std::tuple(signal.frequency, signal.power, signal.rms_strain);
                                    });
  });
  return nb::make_tuple(results[0].get(), results[1].get(), results[2].get());
}

inline void define_sources(nb::module_& module) {
  define(module, "make_binary", [](Call& call, Arguments a) {
    add_source(call, a[0]);
    return map(call, [](const double* x) { return fields_of(make_binary(source_of(x))); });
  });
  define(module, "binary_from", binary_from_keywords);
  define(module, "parameters_of", [](Call& call, Arguments a) {
    const Order order = order_of(call, a[1]);
    call.add_binary(a[0]);
    return map(call, [&](const double* x) {
      const auto [e_squared, nu, chi_eff, dchi, pn, mean_motion, frequency] = parameters_of(Call::binary(x), order);
      return std::tuple(e_squared, nu, chi_eff, dchi, pn, mean_motion, frequency);
    });
  });
  define(module, "harmonic_signals", signals);
  define(module, "harmonic_snrs", signals);
  define(module, "mass_ratio_from_nu", [](Call& call, Arguments a) {
    call.add("nu", a[0]);
    return map(call, [](const double* x) { return mass_ratio_from_nu(x[0]); });
  });
  define(module, "mass_in_seconds", [](Call& call, Arguments a) {
    call.add("mass", a[0], "solMass");
    return map(call, [](const double* x) { return mass_in_seconds(x[0]); });
  });
  define(module, "tolerance_for_snr", [](Call& call, Arguments a) {
    call.add("snr", a[0]), call.add("log_likelihood_error", a[1]);
    return map(call, [](const double* x) { return tolerance_for_snr(x[0], x[1]); });
  });
  define(module, "orbital_frequency", [](Call& call, Arguments a) {
    call.add_binary(a[0]), call.add("total_mass", a[1], "solMass");
    return map(call, [](const double* x) { return orbital_frequency(Call::binary(x), x[5]); });
  });
  define(module, "harmonic_frequency", [](Call& call, Arguments a) {
    const Mode mode = mode_of(call.function, a[0]);
    const Order order = order_of(call, a[4]);
    call.add_binary(a[2]), call.add("p", a[1]), call.add("total_mass", a[3], "solMass");
    return map(call, [&](const double* x) {
      return harmonic_frequency(Call::binary(x), x[6], {mode.l, mode.m, whole("p", x[5])}, order);
    });
  });
  define(module, "strain_scale", [](Call& call, Arguments a) {
    call.add_binary(a[0]), call.add("total_mass", a[1], "solMass"), call.add("distance", a[2], "Mpc");
    return map(call, [](const double* x) { return strain_scale(Call::binary(x), x[5], x[6]); });
  });
}

}  // namespace binding

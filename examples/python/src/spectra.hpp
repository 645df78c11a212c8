// The functions of eccmodes/_signals/spectra.py, derivatives.py and bank.py.
#pragma once

#include <eccmodes/bank.hpp>
#include <map>

#include "waveform.hpp"

namespace binding {

inline nb::object modes_in_frequency(Call& call, Arguments a) {
  const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
  const double distance = scalar(call.function, "distance", a[2], "Mpc");
  const auto options = strain_options(call, a[3]);
  return with_signal(a[0], [&](const auto& signal) {
    nb::list modes;
    for (const auto [l, m] : eccmodes::modes_of(signal, options)) modes.append(nb::make_tuple(l, m));
    Result<Complex> rows(with_rows(modes.size(), call.shape()));
    without_gil([&] { frequency_domain_modes(signal, distance, frequencies, rows.items(), options); });
    return nb::make_tuple(modes, rows.get());
  });
}

/// a[6] is negative_m.
inline nb::object strain_by_m(Call& call, Arguments a) {
  const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
  const auto observer = observer_of(call, a);
  const auto options = strain_options(call, a[5]);
  const bool negative_m = nb::cast<bool>(a[6]);
  return with_signal(a[0], [&](const auto& signal) {
    nb::list values;
    for (const int m : detail::m_values(call.function, engine_of(signal), options, negative_m)) values.append(m);
    BothPolarizations<Complex> h(with_rows(values.size(), call.shape()));
    without_gil([&] {
      detail::strain_by_m(engine_of(signal), observer, frequencies, options, negative_m, h.rows_of(frequencies.size()));
    });
    return nb::make_tuple(values, h.get());
  });
}

inline nb::object harmonics_in_frequency(Call& call, Arguments a) {
  const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
  const auto observer = observer_of(call, a);
  const auto options = strain_options(call, a[5]);
  std::vector<std::pair<int, int>> pairs;
  std::optional<BothPolarizations<Complex>> h;
  const auto make_room = [&](const auto& found) {
    const nb::gil_scoped_acquire gil;
    pairs = found;
    h.emplace(with_rows(pairs.size(), call.shape()));
    return h->rows_of(frequencies.size());
  };
  return with_signal(a[0], [&](const auto& signal) {
    without_gil(
        [&] { detail::harmonics_at_frequencies(engine_of(signal), observer, frequencies, options, make_room); });
    return nb::make_tuple(column(pairs, [](const auto& x) { return x.first; }),
                          column(pairs, [](const auto& x) { return x.second; }), h ? h->get() : nb::none());
  });
}

inline nb::object times_of_harmonics(Call& call, Arguments a) {
  const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
  const auto whole_numbers = [&](const char* name, nb::handle value) {
    const Reals given(call.function, name, value, "");
    if (given.shape().size() != 1) refuse(call.function, std::string(name) + " must have one dimension");
    std::vector<int> numbers;
    for (const double x : given.values()) numbers.push_back(whole(name, x));
    return numbers;
  };
  const std::vector<int> m = whole_numbers("m", a[2]), p = whole_numbers("p", a[3]);
  return with_signal(a[0], [&](const auto& signal) {
    Result<double> times(with_rows(m.size(), call.shape()));
    without_gil([&] { harmonic_times(signal, frequencies, m, p, times.items()); });
    return times.get();
  });
}

/// a[6] is the tuple (t, plus, cross, delay), of arrays with one dimension.
inline nb::object response_in_frequency(Call& call, Arguments a) {
  const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
  const auto observer = observer_of(call, a);
  const auto options = strain_options(call, a[5]);
  const auto samples = [&](std::size_t k) { return Reals(call.function, "response", a[6][k], "").values(); };
  const Response<double> response{samples(0), samples(1), samples(2), samples(3)};
  return with_signal(a[0], [&](const auto& signal) {
    Result<Complex> h(call.shape());
    without_gil([&] { frequency_domain_response(signal, observer, response, frequencies, h.items(), options); });
    return h.get();
  });
}

/// a[0] is the tuple (maker, keywords, circular, shift), and a[6] has the values of Parameter.
inline nb::object derivatives(Call& call, Arguments a) {
  const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
  const auto observer = observer_of(call, a);
  const auto options = strain_options(call, a[5]);
  std::vector<Parameter> parameters;
  for (const nb::handle item : nb::handle(a[6])) parameters.push_back(static_cast<Parameter>(nb::cast<int>(item)));
  const auto from = [&](auto recipe) {
    recipe.shift = nb::cast<double>(a[0][3]);
    BothPolarizations<Complex> h(with_rows(parameters.size(), call.shape()));
    without_gil([&] {
      detail::derivatives_at_frequencies(recipe, observer, parameters, frequencies, options,
                                         h.rows_of(frequencies.size()));
    });
    return h.get();
  };
  const bool is_whole = nb::str("coalesce").equal(a[0][0]);
  return is_whole ? from(whole_recipe(call, a[0][1], a[0][2])) : from(inspiral_recipe(call, a[0][1]));
}

/// From a dict of arrays of one length, the frequencies, the origin, the options, the threads and the output.
/// Returns each source's BankMark.
inline nb::object bank(Call& call, Arguments a) {
  const auto frequencies = Reals(call.function, "frequencies", a[1], "Hz").values();
  std::map<std::string, std::span<const double>, std::less<>> columns;
  for (const auto [name, values] : nb::borrow<nb::dict>(a[0]))
    columns[nb::str(name).c_str()] = Reals(call.function, "a source", values, "").values();
  const std::size_t count = columns.at("m1").size(), size = frequencies.size();
  const auto origin = member<Origin>(call.function, "origin", a[2], "Origin");
  const auto options = strain_options(call, a[3]);
  const std::size_t threads = limit(call.function, "threads", a[4]);
  Memory out;
  if (!out.open(a[5], "Zd") || out.bytes != 2 * count * size * sizeof(Complex))
    refuse(call.function, "out does not fit");
  const auto entry = [&](std::size_t k) {
    const auto maybe = [&](const char* name) {
      const auto found = columns.find(name);
      return found == columns.end() ? std::nullopt : std::optional(found->second[k]);
    };
    const auto number = [&](const char* name) { return maybe(name).value_or(0); };
    detail::BankEntry<double> one{
        {}, number("e"), number("orbital_frequency"), {}, {number("distance"), {number("theta"), number("phi")}}};
    one.bodies.for_each([&]<class T>(const char* name, T& member) {
      if (maybe(name)) member = number(name);
    });
    one.options = {{number("mean_anomaly"), number("mean_phase")},
                   maybe("start_frequency"),
                   {},
                   {},
                   origin,
                   true,
                   maybe("reference_time"),
                   maybe("max_duration"),
                   maybe("latest_start_frequency")};
    return one;
  };
  const auto at = [&, h = static_cast<Complex*>(out.data)](std::size_t k, std::size_t i) {
    return std::tie(h[k * size + i], h[(count + k) * size + i]);
  };
  const auto marks =
      without_gil([&] { return detail::spectra_of_bank(count, entry, frequencies, options, threads, at); });
  return column(marks, [](unsigned char mark) { return int{mark}; });
}

inline void define_spectra(nb::module_& module) {
  define(module, "frequency_domain_strain_by_m", strain_by_m);
  define(module, "frequency_domain_modes", modes_in_frequency);
  define(module, "frequency_domain_harmonics", harmonics_in_frequency);
  define(module, "harmonic_times", times_of_harmonics);
  define(module, "frequency_domain_response", response_in_frequency);
  define(module, "frequency_domain_derivatives", derivatives);
  define(module, "frequency_domain_bank", bank);
}

}  // namespace binding

// The functions of eccmodes/_signals/waveform.py.
#pragma once

#include "signals.hpp"

namespace binding {

/// From the tuple (tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale).
inline StrainOptions<double> strain_options(const Call& call, nb::handle given) {
  const auto [memory, tail_scale] = effects_of(call, given);
  StrainOptions<double> options{scalar(call.function, "tolerance", given[0]),
                                order_of(call, given[1]),
                                modes_of(call.function, given[2]),
                                {},
                                limit(call.function, "max_harmonics", given[4]),
                                memory,
                                tail_scale};
  if (given[3].is_none()) return options;
  options.harmonics = harmonics_of(call.function, given[3]);
  if (options.harmonics.empty()) refuse(call.function, "harmonics is empty; None selects them");
  return options;
}

/// From the arguments distance, theta and phi, after the inspiral and the samples.
inline Observer<double> observer_of(const Call& call, Arguments a) {
  return {scalar(call.function, "distance", a[2], "Mpc"),
          {scalar(call.function, "theta", a[3], "rad"), scalar(call.function, "phi", a[4], "rad")}};
}

/// The two halves of one array. Freed together, two arrays would make glibc return their pages to the system, and
/// faulting those in again takes longer than computing a waveform.
template <class T>
class BothPolarizations {
 public:
  explicit BothPolarizations(const Shape& shape) : rows_(with_rows(2, shape)) {}

  std::span<T> plus() { return rows_.items().first(rows_.items().size() / 2); }
  std::span<T> cross() { return rows_.items().last(rows_.items().size() / 2); }
  [[nodiscard]] nb::object get() const { return nb::tuple(rows_.get()); }

  /// A function of a row of this size and a place in it, which gives references to both.
  auto rows_of(std::size_t size) {
    return [p = plus().data(), c = cross().data(), size](std::size_t row, std::size_t i) {
      return std::tie(p[row * size + i], c[row * size + i]);
    };
  }

 private:
  Result<T> rows_;
};

using detail::engine_of;

/// The strains go straight to the two NumPy arrays, so these call the engine, and not the functions that interleave.
inline void define_strains(nb::module_& module) {
  define(module, "time_domain_strain", [](Call& call, Arguments a) {
    const auto times = call.argument(call.add("times", a[1], "s")).values();
    const auto observer = observer_of(call, a);
    const auto options = strain_options(call, a[5]);
    return with_signal(a[0], [&](const auto& signal) {
      BothPolarizations<double> h(call.shape());
      const auto write = [p = h.plus(), c = h.cross()](std::size_t i, double first, double second) {
        p[i] = first, c[i] = second;
      };
      without_gil([&] { detail::strain_at_times(engine_of(signal), observer, times, options, write); });
      return h.get();
    });
  });
  define(module, "frequency_domain_strain", [](Call& call, Arguments a) {
    const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
    const auto observer = observer_of(call, a);
    const auto options = strain_options(call, a[5]);
    return with_signal(a[0], [&](const auto& signal) {
      BothPolarizations<Complex> h(call.shape());
      const auto at = [p = h.plus(), c = h.cross()](std::size_t i) { return std::tie(p[i], c[i]); };
      without_gil([&] { detail::strain_at_frequencies(engine_of(signal), observer, frequencies, options, at); });
      return h.get();
    });
  });
  define(module, "time_domain_mode", [](Call& call, Arguments a) {
    const auto times = call.argument(call.add("times", a[2], "s")).values();
    const Mode mode = mode_of(call.function, a[1]);
    const double distance = scalar(call.function, "distance", a[3], "Mpc");
    const auto options = strain_options(call, a[4]);
    return with_signal(a[0], [&](const auto& signal) {
      Result<Complex> result(call.shape());
      without_gil([&] { time_domain_mode(signal, distance, mode, times, result.items(), options); });
      return result.get();
    });
  });
  define(module, "highest_frequency", [](Call& call, Arguments a) {
    const auto options = strain_options(call, a[1]);
    return with_signal(a[0], [&](const auto& signal) {
      return nb::cast(without_gil([&] { return highest_frequency(signal, options); }));
    });
  });
  define(module, "harmonics_of", [](Call& call, Arguments a) {
    const auto options = strain_options(call, a[1]);
    return with_signal(a[0], [&](const auto& signal) {
      nb::list triples;
      for (const auto [l, m, p] : without_gil([&] { return eccmodes::harmonics_of(signal, options); }))
        triples.append(nb::make_tuple(l, m, p));
      return triples;
    });
  });
}

}  // namespace binding

// The functions of eccmodes/_inspiral.py and eccmodes/_waveform.py.
#pragma once

#include <eccmodes/waveform.hpp>
#include <memory>

#include "call.hpp"

namespace binding {

inline constexpr const char* inspiral_tag = "eccmodes.Inspiral";

/// The tuple (handle, start, end, ending).
inline nb::object wrapped(Inspiral<double> inspiral) {
  auto owned = std::make_unique<Inspiral<double>>(std::move(inspiral));
  const nb::capsule handle(owned.get(), inspiral_tag,
                           [](void* p) noexcept { delete static_cast<Inspiral<double>*>(p); });
  const Inspiral<double>* kept = owned.release();
  return nb::make_tuple(handle, kept->start(), kept->end(), static_cast<int>(kept->ending()));
}

inline const Inspiral<double>& inspiral_of(nb::handle handle) {
  const void* pointer = PyCapsule_GetPointer(handle.ptr(), inspiral_tag);
  if (pointer == nullptr) throw nb::python_error();
  return *static_cast<const Inspiral<double>*>(pointer);
}

inline Phasing phasing_of(const Call& call, nb::handle value) {
  return member<Phasing>(call.function, "phasing", value, "Phasing");
}

/// The keywords of a call, as a dict.
class Keywords {
 public:
  Keywords(const Call& call, nb::handle given) : function_(call.function), given_(nb::borrow<nb::dict>(given)) {}

  [[nodiscard]] double number(const char* name, const char* unit = "") const {
    return scalar(function_, name, given_[name], unit);
  }
  [[nodiscard]] std::optional<double> maybe(const char* name, const char* unit = "") const {
    return optional_scalar(function_, name, given_[name], unit);
  }
  [[nodiscard]] Phases<double> phases() const { return {number("mean_anomaly", "rad"), number("mean_phase", "rad")}; }

  /// What an older pickle lacks keeps its default.
  [[nodiscard]] detail::Bodies<double> bodies() const {
    detail::Bodies<double> bodies;
    bodies.for_each([&]<class T>(const char* name, T& member) {
      if (!given_.contains(name)) return;
      if constexpr (std::is_same_v<T, double>) {
        member = number(name, &member == &bodies.m1 || &member == &bodies.m2 ? "solMass" : "");
      } else {
        member = maybe(name);
      }
    });
    return bodies;
  }

 private:
  const char* function_;
  nb::dict given_;
};

inline nb::object evolve_source(Call& call, Arguments a) {
  const Keywords given(call, a[0]);
  const auto bodies = given.bodies();
  const double e = given.number("e"), frequency = given.number("orbital_frequency", "Hz");
  const EvolveOptions<double> options{phasing_of(call, a[0]["phasing"]),
                                      given.phases(),
                                      given.maybe("end_y"),
                                      given.maybe("end_frequency", "Hz"),
                                      given.maybe("end_time", "s"),
                                      given.maybe("start_frequency", "Hz"),
                                      given.maybe("start_time", "s"),
                                      given.number("phase_tolerance", "rad"),
                                      limit(call.function, "max_steps", a[0]["max_steps"])};
  return wrapped(without_gil([&] {
    return detail::InspiralAccess::make<double>(detail::evolved(call.function, bodies, e, frequency, options));
  }));
}

inline nb::object through_nodes(Call& call, Arguments a) {
  const auto add = [&](const char* name, const char* unit) {
    const Reals given(call.function, name, a[0][name], unit);
    if (given.shape().size() != 1) refuse(call.function, std::string(name) + " must have one dimension");
    if (call.shape().size() == 1 && given.shape() != call.shape())
      refuse(call.function, std::string(name) + " and t differ in length");
    call.add(name, a[0][name], unit);
  };
  add("t", "s"), add("e", ""), add("y", ""), add("mean_anomaly", "rad"), add("mean_phase", "rad");
  const auto at = [&](std::size_t k) { return call.argument(k).values(); };
  const auto bodies = Keywords(call, a[0]).bodies();
  const InspiralNodes<double> nodes{bodies.m1, bodies.m2, bodies.chi1, bodies.chi2, at(0), at(1), at(2), at(3), at(4)};
  return wrapped(without_gil([&] { return Inspiral<double>(nodes); }));
}

inline void define_inspiral(nb::module_& module) {
  define(module, "evolve", evolve_source);
  define(module, "Inspiral", through_nodes);
  define(module, "shifted", [](Call& call, Arguments a) {
    return wrapped(inspiral_of(a[0]).shifted(scalar(call.function, "seconds", a[1], "s")));
  });
  define(module, "state", [](Call& call, Arguments a) {
    call.function = "Inspiral";
    call.add("t", a[1], "s");
    return map(call, [&inspiral = inspiral_of(a[0])](const double* x) {
      const auto [e, y, mean_anomaly, mean_phase] = inspiral(x[0]);
      return std::tuple(e, y, mean_anomaly, mean_phase);
    });
  });
  define(module, "frequency_at", [](Call& call, Arguments a) {
    call.function = "Inspiral.orbital_frequency";
    call.add("t", a[1], "s");
    return map(call, [&inspiral = inspiral_of(a[0])](const double* x) { return inspiral.orbital_frequency(x[0]); });
  });
  define(module, "time_of_frequency", [](Call& call, Arguments a) {
    call.add("orbital_frequency", a[1], "Hz");
    return map(call, [&inspiral = inspiral_of(a[0])](const double* x) { return inspiral.time_of_frequency(x[0]); });
  });
  define(module, "rates", [](Call& call, Arguments a) {
    const Phasing phasing = phasing_of(call, a[1]);
    call.add_binary(a[0]);
    return map(call, [&](const double* x) {
      const auto [e, y, mean_anomaly, mean_phase] = rates(Call::binary(x), phasing);
      return std::tuple(e, y, mean_anomaly, mean_phase);
    });
  });
}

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

 private:
  Result<T> rows_;
};

/// The strains go straight to the two NumPy arrays, so these call the engine, and not the functions that interleave.
inline void define_strains(nb::module_& module) {
  define(module, "time_domain_strain", [](Call& call, Arguments a) -> nb::object {
    const auto& trajectory = detail::InspiralAccess::of(inspiral_of(a[0]));
    const auto times = call.argument(call.add("times", a[1], "s")).values();
    const auto view = detail::view_of(call.function, trajectory, observer_of(call, a));
    const auto options = strain_options(call, a[5]);
    BothPolarizations<double> h(call.shape());
    without_gil([&] {
      detail::write_in_time(
          call.function, trajectory, view, times, options,
          [p = h.plus(), c = h.cross()](std::size_t i, double first, double second) { p[i] = first, c[i] = second; });
    });
    return h.get();
  });
  define(module, "frequency_domain_strain", [](Call& call, Arguments a) -> nb::object {
    const auto& trajectory = detail::InspiralAccess::of(inspiral_of(a[0]));
    const auto frequencies = call.argument(call.add("frequencies", a[1], "Hz")).values();
    const auto view = detail::view_of(call.function, trajectory, observer_of(call, a));
    const auto options = strain_options(call, a[5]);
    BothPolarizations<Complex> h(call.shape());
    without_gil([&] {
      detail::write_in_frequency(call.function, trajectory, view, frequencies, options,
                                 [p = h.plus(), c = h.cross()](std::size_t i) { return std::tie(p[i], c[i]); });
    });
    return h.get();
  });
  define(module, "time_domain_mode", [](Call& call, Arguments a) {
    const auto& inspiral = inspiral_of(a[0]);
    const auto times = call.argument(call.add("times", a[2], "s")).values();
    const Mode mode = mode_of(call.function, a[1]);
    const double distance = scalar(call.function, "distance", a[3], "Mpc");
    const auto options = strain_options(call, a[4]);
    Result<Complex> result(call.shape());
    without_gil([&] { time_domain_mode(inspiral, distance, mode, times, result.items(), options); });
    return result.get();
  });
  define(module, "highest_frequency", [](Call& call, Arguments a) {
    const auto& inspiral = inspiral_of(a[0]);
    const auto options = strain_options(call, a[1]);
    return nb::cast(without_gil([&] { return highest_frequency(inspiral, options); }));
  });
}

}  // namespace binding

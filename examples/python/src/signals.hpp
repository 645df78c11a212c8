// The functions of eccmodes/_signals/inspiral.py, coalescence.py and samples.py.
#pragma once

#include <eccmodes/derivatives.hpp>
#include <memory>
#include <variant>

#include "call.hpp"

namespace binding {

using Signal = std::variant<Inspiral<double>, Coalescence<double>>;

inline constexpr const char* signal_tag = "eccmodes.Signal";

/// What the Python classes keep: the handle, the start and the end, and then what is each one's own.
inline nb::object wrapped(Signal signal) {
  auto owned = std::make_unique<Signal>(std::move(signal));
  const nb::capsule handle(owned.get(), signal_tag, [](void* p) noexcept { delete static_cast<Signal*>(p); });
  const Signal* kept = owned.release();
  if (const auto* inspiral = std::get_if<Inspiral<double>>(kept))
    return nb::make_tuple(handle, inspiral->start(), inspiral->end(), static_cast<int>(inspiral->ending()),
                          inspiral->interpolation_error());
  const auto& whole = std::get<Coalescence<double>>(*kept);
  const auto remnant = whole.remnant();
  nb::list modes;
  for (const auto [l, m] : whole.modes()) modes.append(nb::make_tuple(l, m));
  return nb::make_tuple(handle, whole.start(), whole.end(), whole.full_from(), whole.source(), whole.peak(),
                        whole.is_disrupted(), whole.starts_late(), modes,
                        remnant ? nb::object(nb::make_tuple(remnant->mass, remnant->spin)) : nb::none());
}

/// Calls f with the inspiral or the coalescence of a handle.
template <class F>
nb::object with_signal(nb::handle handle, F f) {
  const void* pointer = PyCapsule_GetPointer(handle.ptr(), signal_tag);
  if (pointer == nullptr) throw nb::python_error();
  return std::visit([&](const auto& signal) -> nb::object { return f(signal); }, *static_cast<const Signal*>(pointer));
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
    return given_.contains(name) ? optional_scalar(function_, name, given_[name], unit) : std::nullopt;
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

inline detail::Recipe<double, EvolveOptions<double>> inspiral_recipe(const Call& call, nb::handle keywords) {
  const Keywords given(call, keywords);
  return {
      given.bodies(),
      given.number("e"),
      given.number("orbital_frequency", "Hz"),
      {phasing_of(call, keywords["phasing"]), given.phases(), given.maybe("end_y"), given.maybe("end_frequency", "Hz"),
       given.maybe("end_time", "s"), given.maybe("start_frequency", "Hz"), given.maybe("start_time", "s"),
       given.number("phase_tolerance", "rad"), limit(call.function, "max_steps", keywords["max_steps"])}};
}

inline nb::object evolve_source(Call& call, Arguments a) {
  const auto x = inspiral_recipe(call, a[0]);
  return wrapped(without_gil([&] {
    return detail::InspiralAccess::make<double>(detail::evolved(call.function, x.bodies, x.e, x.frequency, x.options));
  }));
}

/// From the pair (t, [((l, m), values), ...]), whose arrays the caller has made contiguous and keeps alive.
inline CircularModes<double> circular_modes_of(const Call& call, nb::handle given) {
  const auto span_of = [&](nb::handle array) { return Reals(call.function, "circular", array, "").values(); };
  CircularModes<double> circular{span_of(given[0])};
  for (const nb::handle item : nb::handle(given[1])) {
    const auto pairs = span_of(item[1]);
    circular.modes.push_back(
        {mode_of(call.function, item[0]), {reinterpret_cast<const Complex*>(pairs.data()), pairs.size() / 2}});
  }
  return circular;
}

/// `circular` is None, or as circular_modes_of() takes it.
inline detail::Recipe<double, CoalesceOptions<double>> whole_recipe(const Call& call, nb::handle keywords,
                                                                    nb::handle circular) {
  const Keywords given(call, keywords);
  CoalesceOptions<double> options{given.phases(), given.maybe("start_frequency", "Hz")};
  if (!circular.is_none()) options.circular = circular_modes_of(call, circular);
  options.origin = member<Origin>(call.function, "origin", keywords["origin"], "Origin");
  options.ignore_disruption = true;  // Python warns instead
  options.reference_time = given.maybe("reference_time");
  options.max_duration = given.maybe("max_duration", "s");
  options.latest_start_frequency = given.maybe("latest_start_frequency", "Hz");
  return {given.bodies(), given.number("e"), given.maybe("orbital_frequency", "Hz").value_or(0), options};
}

/// a[2] says whether the signal is one that was stored.
inline nb::object coalesce_source(Call& call, Arguments a) {
  const auto x = whole_recipe(call, a[0], a[1]);
  const bool was_stored = nb::cast<bool>(a[2]);
  return wrapped(without_gil([&] {
    return detail::CoalescenceAccess::make<double>(
        detail::coalesced<double>(call.function, x.bodies, x.e, x.frequency, x.options, {}, was_stored));
  }));
}

/// As the keywords of a source.
inline nb::object source_at(Call& call, Arguments a) {
  return with_signal(a[0], [&](const auto& signal) {
    const auto [source, phases, more] = signal.source_at(scalar(call.function, "t", a[1], "s"));
    nb::dict keywords;
    detail::bodies_of(source, more).for_each([&]<class T>(const char* name, const T& value) {
      if constexpr (std::is_same_v<T, double>) {
        keywords[name] = value;
      } else {
        keywords[name] = value ? nb::cast(*value) : nb::none();
      }
    });
    keywords["e"] = source.e, keywords["orbital_frequency"] = source.orbital_frequency;
    keywords["mean_anomaly"] = phases.mean_anomaly, keywords["mean_phase"] = phases.mean_phase;
    return keywords;
  });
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

/// The arrays of f(signal, t). `names` are those of the method, for the two kinds of signal.
template <class F>
nb::object at_times(Call& call, Arguments a, std::array<const char*, 2> names, F f) {
  return with_signal(a[0], [&]<class Kind>(const Kind& signal) {
    call.function = names[std::is_same_v<Kind, Inspiral<double>> ? 0 : 1];
    call.add("t", a[1], "s");
    return map(call, [&](const double* x) { return f(signal, x[0]); });
  });
}

/// Maps f(source, mean_anomaly) over the arguments m1, m2, e, orbital_frequency, chi1, chi2 and mean_anomaly.
template <class F>
nb::object map_sources(Call& call, Arguments a, F f) {
  call.add("m1", a[0], "solMass"), call.add("m2", a[1], "solMass"), call.add("e", a[2]);
  call.add("orbital_frequency", a[3], "Hz"), call.add("chi1", a[4]), call.add("chi2", a[5]);
  call.add("mean_anomaly", a[6], "rad");
  return map(call, [&](const double* x) { return f(Source<double>{x[0], x[1], x[2], x[3], x[4], x[5]}, x[6]); });
}

inline nb::object converted(Call& call, Arguments a,
                            Eccentricity<double> (*convert)(const Source<double>&, const double&)) {
  return map_sources(call, a, [&](const Source<double>& source, double anomaly) {
    const auto [e, mean_anomaly] = convert(source, anomaly);
    return std::tuple(e, mean_anomaly);
  });
}

inline void define_signals(nb::module_& module) {
  define(module, "evolve", evolve_source);
  define(module, "Inspiral", through_nodes);
  define(module, "coalesce", coalesce_source);
  define(module, "source_at", source_at);
  define(module, "shifted", [](Call& call, Arguments a) {
    return with_signal(
        a[0], [&](const auto& signal) { return wrapped(signal.shifted(scalar(call.function, "seconds", a[1], "s"))); });
  });
  define(module, "state", [](Call& call, Arguments a) {
    return at_times(call, a, {"Inspiral", "Coalescence"}, [](const auto& signal, double t) {
      const auto [e, y, mean_anomaly, mean_phase] = signal(t);
      return std::tuple(e, y, mean_anomaly, mean_phase);
    });
  });
  define(module, "frequency_at", [](Call& call, Arguments a) {
    return at_times(call, a, {"Inspiral.orbital_frequency", "Coalescence.orbital_frequency"},
                    [](const auto& signal, double t) { return signal.orbital_frequency(t); });
  });
  define(module, "orientation", [](Call& call, Arguments a) {
    return at_times(call, a, {"Inspiral.orientation", "Coalescence.orientation"}, [](const auto& signal, double t) {
      const auto [chi1, chi2, normal, frame] = signal.orientation(t);
      return std::tuple_cat(chi1, chi2, normal, frame);
    });
  });
  define(module, "time_of_frequency", [](Call& call, Arguments a) {
    call.add("orbital_frequency", a[1], "Hz");
    return with_signal(a[0], [&](const auto& signal) {
      return map(call, [&](const double* x) { return signal.time_of_frequency(x[0]); });
    });
  });
  define(module, "measured_eccentricity",
         [](Call& call, Arguments a) { return converted(call, a, measured_eccentricity<double>); });
  define(module, "model_eccentricity",
         [](Call& call, Arguments a) { return converted(call, a, model_eccentricity<double>); });
  define(module, "is_measurable", [](Call& call, Arguments a) {
    return map_sources(
        call, a, [](const Source<double>& source, double anomaly) { return int{is_measurable(source, anomaly)}; });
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

}  // namespace binding

// The functions of eccmodes/_amplitudes/orbit.py.
#pragma once

#include "call.hpp"

namespace binding {

/// From anything with the arrays l, m, p and amplitude, in any order and with either sign of m.
inline Selection<double> selection_of(const Call& call, nb::handle given) {
  const auto harmonics = harmonics_of(call.function, given);
  const Reals re(call.function, "amplitude", given.attr("amplitude").attr("real"), "");
  const Reals im(call.function, "amplitude", given.attr("amplitude").attr("imag"), "");
  if (re.values().size() != harmonics.size()) refuse(call.function, "amplitude and p differ in size");
  std::vector<HarmonicAmplitude<double>> items;
  for (std::size_t i = 0; i < harmonics.size(); ++i) {
    const auto [l, m, p] = harmonics[i];
    const detail::Caller element(call.function, "selection", i);
    const detail::Canonical at = detail::canonical(element, harmonics[i]);
    const Complex value(re.values()[i], im.values()[i]);
    detail::require_finite(element, "amplitude", std::abs(value));
    items.push_back(at.mirrored
                        ? HarmonicAmplitude<double>{{l, -m, whole("p", -double(p))}, detail::mirror_image(l, value)}
                        : HarmonicAmplitude<double>{harmonics[i], value});
  }
  std::sort(items.begin(), items.end(), [](const auto& a, const auto& b) { return a.harmonic < b.harmonic; });
  return detail::SelectionAccess::make(std::move(items), 0.0, 0, 0);
}

inline nb::object sum_harmonics(Call& call, Arguments a) {
  const auto selection = selection_of(call, a[0]);
  call.add("mean_anomaly", a[1], "rad"), call.add("mean_phase", a[2], "rad"), call.add("theta", a[3], "rad"),
      call.add("phi", a[4], "rad");
  Result<double> plus(call.shape());
  Result<double> cross(call.shape());
  without_gil([&] {
    // Elements that share a direction go to the library together.
    std::vector<Phases<double>> phases;
    std::vector<Polarizations<double>> h;
    Direction<double> direction;
    std::size_t done = 0;
    const auto flush = [&] {
      h.resize(phases.size());
      polarizations(selection, phases, direction, h);
      for (const auto& one : h) std::tie(plus[done], cross[done]) = std::pair(one.plus, one.cross), ++done;
      ECCMODES_DETAIL_WORK(phases.size() * selection.size());
      phases.clear();
    };
    call.for_each([&](std::size_t /*i*/, const double* x) {
      detail::check(call.function, Phases<double>{x[0], x[1]});
      detail::check(call.function, Direction<double>{x[2], x[3]});
      if (phases.size() == 128 || x[2] != direction.theta || x[3] != direction.phi) flush();
      direction = {x[2], x[3]};
      phases.push_back({x[0], x[1]});
    });
    flush();
  });
  return nb::make_tuple(plus.get(), cross.get());
}

inline PhaseFactor form_of(const Call& call, nb::handle value) {
  return member<PhaseFactor>(call.function, "form", value, "PhaseFactor");
}

inline void define_orbit(nb::module_& module) {
  define(module, "eccentric_anomaly", [](Call& call, Arguments a) {
    call.add("e", a[0]), call.add("mean_anomaly", a[1], "rad");
    return map(call, [](const double* x) { return eccentric_anomaly(x[0], x[1]); });
  });
  define(module, "orbital_elements", [](Call& call, Arguments a) {
    const Order order = order_of(call, a[1]);
    call.add_binary(a[0]);
    return map(call, [&](const double* x) {
      const auto [axis, n, e_r, e_phi, k] = orbital_elements(Call::binary(x), order);
      return std::tuple(axis, n, e_r, e_phi, k);
    });
  });
  define(module, "orbit_state", [](Call& call, Arguments a) {
    const Order order = order_of(call, a[2]);
    call.add_binary(a[1]), call.add("mean_anomaly", a[0], "rad");
    return map(call, [&](const double* x) {
      const auto [u, r, v, phi, lambda, w_phi] = orbit_state(Call::binary(x), x[5], order);
      return std::tuple(u, r, v, phi, lambda, w_phi);
    });
  });
}

inline void define_modes_in_time(nb::module_& module) {
  define(module, "k_mode", [](Call& call, Arguments a) {
    const Mode mode = mode_of(call.function, a[0]);
    const Order order = order_of(call, a[3]);
    call.add_binary(a[2]), call.add("u", a[1], "rad");
    return map(call, [&](const double* x) { return k_mode(Call::binary(x), mode, x[5], order); });
  });
  define(module, "f_mode", [](Call& call, Arguments a) {
    const Mode mode = mode_of(call.function, a[0]);
    const Order order = order_of(call, a[3]);
    const PhaseFactor form = form_of(call, a[4]);
    call.add_binary(a[2]), call.add("mean_anomaly", a[1], "rad");
    return map(call, [&](const double* x) { return f_mode(Call::binary(x), mode, x[5], order, form); });
  });
  define(module, "h_mode", [](Call& call, Arguments a) {
    const Mode mode = mode_of(call.function, a[0]);
    const Order order = order_of(call, a[4]);
    const PhaseFactor form = form_of(call, a[5]);
    call.add_binary(a[3]), call.add("mean_anomaly", a[1], "rad"), call.add("mean_phase", a[2], "rad");
    return map(call, [&](const double* x) { return h_mode(Call::binary(x), mode, {x[5], x[6]}, order, form); });
  });
  define(module, "polarizations", [](Call& call, Arguments a) {
    const Order order = order_of(call, a[5]);
    const PhaseFactor form = form_of(call, a[6]);
    call.add_binary(a[4]), call.add("mean_anomaly", a[0], "rad"), call.add("mean_phase", a[1], "rad");
    call.add("theta", a[2], "rad"), call.add("phi", a[3], "rad");
    return map(call, [&](const double* x) {
      const auto [plus, cross] = polarizations(Call::binary(x), {x[5], x[6]}, {x[7], x[8]}, order, form);
      return std::tuple(plus, cross);
    });
  });
  define(module, "sum_harmonics", sum_harmonics);
  define(module, "sum_mode", [](Call& call, Arguments a) {
    const auto selection = selection_of(call, a[0]);
    const Mode mode = mode_of(call.function, a[1]);
    call.add("mean_anomaly", a[2], "rad"), call.add("mean_phase", a[3], "rad");
    return map(call, [&](const double* x) {
      ECCMODES_DETAIL_WORK(selection.size());
      return h_mode(selection, mode, {x[0], x[1]});
    });
  });
  define(module, "spin_weighted_harmonic", [](Call& call, Arguments a) {
    const Mode mode = mode_of(call.function, a[0]);
    call.add("theta", a[1], "rad"), call.add("phi", a[2], "rad");
    return map(call, [&](const double* x) { return spin_weighted_harmonic(mode, Direction<double>{x[0], x[1]}); });
  });
}

}  // namespace binding

// The functions of eccmodes/_amplitudes/estimates.py.
#pragma once

#include <map>

#include "amplitudes.hpp"

namespace binding {

inline void define_moments(nb::module_& module) {
  define(module, "moments", [](Call& call, Arguments a) {
    const Mode mode = mode_of(call.function, a[0]);
    const Order order = order_of(call, a[2]);
    call.add_binary(a[1]);
    return map(call, [&](const double* x) {
      const auto [m0, m1, m2, mean, deviation] = moments(Call::binary(x), mode, order);
      return std::tuple(m0, m1, m2, mean, deviation);
    });
  });
  define(module, "estimate_counts", [](Call& call, Arguments a) -> nb::object {
    const auto modes = modes_of(call.function, a[2]);
    const Order order = order_of(call, a[3]);
    call.add_binary(a[1]);
    call.add("tolerance", a[0]);
    std::map<Mode, Result<double>> counts;
    call.for_each([&](std::size_t i, const double* x) {
      for (const auto& [mode, count] : estimate_counts(Call::binary(x), x[5], modes, order)) {
        const auto [entry, is_new] = counts.try_emplace(mode, call.shape());
        if (is_new) std::fill(entry->second.items().begin(), entry->second.items().end(), 0);
        entry->second[i] = count;
      }
    });
    nb::dict result;
    for (const auto& [mode, count] : counts) result[nb::make_tuple(mode.l, mode.m)] = count.get();
    return std::move(result);
  });
  define(module, "estimate_tail_sum", [](Call& call, Arguments a) {
    call.add("n", a[0]), call.add("alpha", a[1]), call.add("p0", a[2]);
    return map(call, [](const double* x) { return estimate_tail_sum(whole("n", x[0]), x[1], x[2]); });
  });
  define(module, "estimate_tail_start", [](Call& call, Arguments a) {
    call.add("n", a[0]), call.add("alpha", a[1]), call.add("tolerance", a[2]);
    return map(call, [](const double* x) { return estimate_tail_start(whole("n", x[0]), x[1], x[2]); });
  });
  define(module, "estimate_p_range", [](Call& call, Arguments a) {
    const auto modes = modes_of(call.function, a[2]);
    call.add("e", a[0]), call.add("tolerance", a[1]);
    return map(call, [&](const double* x) {
      const auto [low, high] = estimate_p_range(x[0], x[1], modes);
      return std::tuple(low, high);
    });
  });
}

inline void define_asymptotics(nb::module_& module) {
  define(module, "decay_exponent", [](Call& call, Arguments a) {
    call.add("e", a[0]);
    return map(call, [](const double* x) { return decay_exponent(x[0]); });
  });
  define(module, "debye_expansion", [](Call& call, Arguments a) {
    call.add("e", a[0]), call.add("p", a[1]);
    return map(call, [](const double* x) {
      const auto [leading, value, derivative] = debye_expansion(x[0], whole("p", x[1]));
      return std::tuple(leading, value, derivative);
    });
  });
  define(module, "debye_ratio", [](Call& call, Arguments a) {
    call.add("e", a[0]), call.add("p", a[1]), call.add("n", a[2]), call.add("n0", a[3]);
    return map(
        call, [](const double* x) { return debye_ratio(x[0], whole("p", x[1]), whole("n", x[2]), whole("n0", x[3])); });
  });
  define(module, "asymptotic_amplitude", [](Call& call, Arguments a) {
    const Effects effects = effects_of(call, a);
    const Order order = order_of(call, a[3]);
    return map_harmonics(
        call, a, [&](const auto& b, Harmonic h, const double*) { return asymptotic_amplitude(b, h, order, effects); });
  });
  define(module, "leading_asymptotic_amplitude", [](Call& call, Arguments a) {
    const Order order = order_of(call, a[3]);
    return map_harmonics(
        call, a, [&](const auto& b, Harmonic h, const double*) { return leading_asymptotic_amplitude(b, h, order); });
  });
  define(module, "asymptotic_form", [](Call& call, Arguments a) {
    const Mode mode = mode_of(call.function, a[0]);
    const Order order = order_of(call, a[2]);
    call.add_binary(a[1]);
    return map(call, [&](const double* x) {
      const auto [positive, negative] = asymptotic_form(Call::binary(x), mode, order);
      return std::tuple(positive.prefactor, positive.exponent, negative.prefactor, negative.exponent);
    });
  });
}

}  // namespace binding

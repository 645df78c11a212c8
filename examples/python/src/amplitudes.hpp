// The functions of eccmodes/_amplitudes/amplitudes.py.
#pragma once

#include <numeric>

#include "call.hpp"

namespace binding {

/// Calls f with the indices of each group of equal keys.
template <class Key, class F>
void for_each_group(const std::vector<Key>& keys, F f) {
  std::vector<std::size_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  const auto by_key = [&](std::size_t a, std::size_t b) {
    ECCMODES_DETAIL_WORK(1);
    return keys[a] < keys[b];
  };
  if (!std::is_sorted(keys.begin(), keys.end())) std::stable_sort(order.begin(), order.end(), by_key);
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::find_if(first, order.end(), [&](std::size_t i) { return keys[i] != keys[*first]; });
    f(std::span<const std::size_t>(first, last));
    first = last;
  }
}

/// Lanes run across the binaries at each p, or across p at each binary, whichever fills them better.
inline nb::object amplitude_of_mode(Call& call, Arguments a) {
  const Mode mode = mode_of(call.function, a[0]);
  const Order order = order_of(call, a[3]);
  const Effects effects = effects_of(call, a);
  detail::checked(call.function, mode);
  call.add_binary(a[2]);
  const Shape binary_shape = call.shape();
  const auto binaries = call.binaries();
  amplitudes_along(binaries, {}, {}, order);  // checks them
  const std::size_t given_p = call.add("p", a[1]);
  Result<Complex> result(call.shape());
  without_gil([&] {
    std::vector<int> p(call.size());
    std::vector<std::size_t> which(call.size());
    const bool one_p = call.argument(given_p).values().size() == 1;
    call.for_each([&](std::size_t i, const double* x) {
      p[i] = whole("p", x[given_p]);
      which[i] = binaries.size() == p.size() ? i : call.place_in(binary_shape, i);
      detail::check_work(call.function, x[0], std::abs(std::int64_t{p[i]}));
    });
    if (one_p && binaries.size() > 1)
      return amplitudes_along(binaries, {{mode.l, mode.m, p[0]}}, result.items(), order, effects);
    std::size_t distinct = 0;
    const auto all_p = call.argument(given_p).values();
    if (binaries.size() > 1)
      for_each_group(std::vector(all_p.begin(), all_p.end()), [&](auto /*group*/) { ++distinct; });
    const bool across_binaries = binaries.size() > 1 && distinct < binaries.size();
    std::vector<Complex> part;
    std::vector<Binary<double>> some;
    std::vector<Harmonic> list;
    const auto run = [&](std::span<const std::size_t> group) {
      constexpr std::size_t most = 1 << 16;  // at a time, so that sorting a list does not hold up Ctrl-C
      for (; !group.empty(); group = group.subspan(part.size())) {
        const auto next = group.first(std::min(most, group.size()));
        some.clear();
        list.clear();
        for (const std::size_t i : across_binaries ? next : next.first(1)) some.push_back(binaries[which[i]]);
        for (const std::size_t i : across_binaries ? next.first(1) : next) list.push_back({mode.l, mode.m, p[i]});
        part.resize(next.size());
        across_binaries ? amplitudes_along(some, list, part, order, effects)
                        : amplitudes(some[0], list, part, order, effects);
        for (std::size_t k = 0; k < next.size(); ++k) result[next[k]] = part[k];
        ECCMODES_DETAIL_WORK(next.size());
      }
    };
    across_binaries ? for_each_group(p, run) : for_each_group(which, run);
  });
  return result.get();
}

inline nb::object amplitudes_of_list(Call& call, Arguments a) {
  const HarmonicList list = harmonics_of(call.function, a[0]);
  const Order order = order_of(call, a[2]);
  const Effects effects = effects_of(call, a);
  call.add_binary(a[1]);
  Result<Complex> result(with_rows(list.size(), call.shape()));
  without_gil([&] {
    const auto binaries = call.binaries();
    if (binaries.size() != 1) return amplitudes_along(binaries, list, result.items(), order, effects);
    amplitudes_along(binaries, {}, {}, order);
    amplitudes(binaries[0], list, result.items(), order, effects);
  });
  return result.get();
}

/// For a function of (mode, p, binary, ...): f(binary, harmonic, x).
template <class F>
nb::object map_harmonics(Call& call, Arguments a, F f, const char* extra = nullptr) {
  const Mode mode = mode_of(call.function, a[0]);
  call.add_binary(a[2]);
  call.add("p", a[1]);
  if (extra != nullptr) call.add(extra, a[3]);
  return map(call, [&](const double* x) { return f(Call::binary(x), Harmonic{mode.l, mode.m, whole("p", x[5])}, x); });
}

inline void define_amplitudes(nb::module_& module) {
  define(module, "amplitude", amplitude_of_mode);
  define(module, "amplitudes", amplitudes_of_list);
  define(module, "tail_amplitude", [](Call& call, Arguments a) {
    const bool has_x0 = !a[3].is_none();
    return map_harmonics(
        call, a,
        [&](const auto& b, Harmonic h, const double* x) {
          return has_x0 ? tail_amplitude(b, h, x[6]) : tail_amplitude(b, h);
        },
        has_x0 ? "x0" : nullptr);
  });
  define(module, "spin_orbit_amplitude", [](Call& call, Arguments a) {
    return map_harmonics(call, a, [](const auto& b, Harmonic h, const double*) { return spin_orbit_amplitude(b, h); });
  });
  define(module, "norm_squared", [](Call& call, Arguments a) {
    const auto mode = a[0].is_none() ? std::nullopt : std::optional(mode_of(call.function, a[0]));
    const Order order = order_of(call, a[2]);
    const Effects effects = effects_of(call, a);
    call.add_binary(a[1]);
    return map(call, [&](const double* x) {
      return mode ? norm_squared(Call::binary(x), *mode, order, effects)
                  : norm_squared(Call::binary(x), order, effects);
    });
  });
  define(module, "modes_at", [](Call& call, Arguments a) -> nb::object {
    nb::list modes;
    for (const auto [l, m] : modes_at(order_of(call, a[0]))) modes.append(nb::make_tuple(l, m));
    return std::move(modes);
  });
}

}  // namespace binding

// The functions of eccmodes/_amplitudes/selection.py and eccmodes/_weights.py.
#pragma once

#include "call.hpp"

namespace binding {

/// Serves the library's calls for single weights from a Python function of the arrays l, m and p. It asks for all
/// modes at a run of |p|, and doubles the run for as long as the search goes on in order.
class WeightCache {
 public:
  WeightCache(const char* function, nb::handle weight, std::vector<Mode> modes)
      : function_(function), weight_(weight), modes_(std::move(modes)) {}

  double operator()(Harmonic h) {
    const std::int64_t size = std::abs(std::int64_t{h.p});
    if (size < first_ || size >= first_ + count_) fetch(size);
    const auto mode =
        static_cast<std::size_t>(std::lower_bound(modes_.begin(), modes_.end(), Mode{h.l, h.m}) - modes_.begin());
    return values_[start_[2 * mode + (h.p < 0 ? 1 : 0)] + static_cast<std::size_t>(size - first_)];
  }

 private:
  void fetch(std::int64_t size) {
    constexpr std::int64_t block = 16;  // the search takes each mode through up to this many p before the next
    const bool in_order = size >= first_ + count_ && size < first_ + count_ + block && count_ > 0;
    count_ = in_order ? std::min<std::int64_t>(2 * count_, 4096) : 2 * block;
    first_ = size == 0 ? 0 : std::max<std::int64_t>(size - block, 1);
    std::vector<Harmonic> list;
    start_.clear();
    for (const auto [l, m] : modes_) {
      for (const int sign : {1, -1}) {
        start_.push_back(list.size());
        for (std::int64_t k = first_; k < first_ + count_ && (sign > 0 || m > 0); ++k) {
          // The places of harmonics that the library never asks for hold a neighbour.
          const std::int64_t p =
              sign * std::clamp<std::int64_t>(k, m > 0 && sign > 0 ? 0 : 1, std::numeric_limits<int>::max());
          list.push_back({l, m, static_cast<int>(p)});
        }
      }
    }

    const nb::gil_scoped_acquire gil;
    const Reals given(
        function_, "weight",
        weight_(column(list, [](Harmonic h) { return h.l; }), column(list, [](Harmonic h) { return h.m; }),
                column(list, [](Harmonic h) { return h.p; })),
        "");
    if (given.shape().empty()) return values_.assign(list.size(), given.values()[0]);
    if (given.shape() != Shape{static_cast<Py_ssize_t>(list.size())})
      refuse(function_, "weight must return one value for each harmonic");
    values_.assign(given.values().begin(), given.values().end());
  }

  const char* function_;
  nb::handle weight_;
  std::vector<Mode> modes_;  ///< sorted, with m >= 0
  std::int64_t first_ = 0;
  std::int64_t count_ = 0;
  std::vector<std::size_t> start_;  ///< of each mode and sign of p, in values_
  std::vector<double> values_;
};

/// Sets the weight from a pair (function, bound), either of which may be None.
inline void set_weight(const Call& call, SelectionOptions<double>& options, nb::handle pair) {
  options.max_weight = optional_scalar(call.function, "max_weight", pair[1]);
  if (pair[0].is_none()) return;
  const int order = detail::checked(call.function, options.order);
  options.weight =
      WeightCache(call.function, pair[0],
                  detail::list_modes(detail::checked(call.function, std::span<const Mode>(options.modes), order)));
}

/// From the arguments order, modes, max_harmonics, which start at `first`, and the two last.
inline SelectionOptions<double> selection_options(const Call& call, Arguments a, std::size_t first) {
  const auto [memory, tail_scale] = effects_of(call, a);
  return {.order = order_of(call, a[first]),
          .modes = modes_of(call.function, a[first + 1]),
          .max_harmonics = limit(call.function, "max_harmonics", a[first + 2]),
          .memory = memory,
          .tail_scale = tail_scale};
}

template <class Items, class... More>
nb::object harmonic_columns(const Items& items, More... more) {
  return nb::make_tuple(column(items, [](const auto& x) { return x.harmonic.l; }),
                        column(items, [](const auto& x) { return x.harmonic.m; }),
                        column(items, [](const auto& x) { return x.harmonic.p; }), more...);
}

inline nb::object select_at_one(Call& call, Arguments a) {
  const auto get = [&](const char* name, nb::handle value) {
    return scalar(call.function, name, value, "", "select_along");
  };
  const double tolerance = scalar(call.function, "tolerance", a[0]);
  const Binary<double> binary{get("e", a[1]), get("y", a[2]), get("q", a[3]), get("chi1", a[4]), get("chi2", a[5])};
  SelectionOptions<double> options = selection_options(call, a, 6);
  if (!a[9].is_none()) set_weight(call, options, a[9]);
  const auto selection = without_gil([&] { return select_harmonics(binary, tolerance, options); });
  return harmonic_columns(selection, column(selection, [](const auto& x) { return x.value; }),
                          selection.strain_error());
}

/// The options of element i. `weights` holds one pair for all elements, or one for each.
class WeightedOptions {
 public:
  WeightedOptions(const Call& call, const SelectionOptions<double>& plain, nb::handle weights)
      : options_(nb::len(weights), plain) {
    if (options_.size() != 1 && options_.size() != call.size())
      refuse(call.function, "weight must be one function, or one for each binary");
    for (std::size_t i = 0; i < options_.size(); ++i) set_weight(call, options_[i], weights[i]);
  }

  /// A copy, so that the values it caches go with it.
  SelectionOptions<double> operator()(std::size_t i) const { return options_[options_.size() == 1 ? 0 : i]; }

 private:
  std::vector<SelectionOptions<double>> options_;
};

inline void define_selection(nb::module_& module) {
  define(module, "select_harmonics", select_at_one);
  define(module, "select_along", [](Call& call, Arguments a) {
    const double tolerance = scalar(call.function, "tolerance", a[0]);
    call.add_binary(a[1]);
    if (call.shape().size() > 1) refuse(call.function, "the parameters must broadcast to one dimension");
    const WeightedOptions options(call, selection_options(call, a, 2), a[5]);
    const auto track = without_gil([&] { return select_along(call.binaries(), tolerance, std::cref(options)); });
    return harmonic_columns(track, column(track, [](const auto& x) { return static_cast<int>(x.first); }),
                            column(track, [](const auto& x) { return static_cast<int>(x.last); }));
  });
  define(module, "strain_error", [](Call& call, Arguments a) {
    const HarmonicList list = harmonics_of(call.function, a[0]);
    call.add_binary(a[1]);
    const WeightedOptions options(call, selection_options(call, a, 2), a[5]);
    std::size_t i = 0;
    return map(call, [&](const double* x) { return strain_error(Call::binary(x), list, options(i++)); });
  });
  define(module, "min_tolerance", [](Call&, Arguments) { return nb::cast(min_tolerance<double>()); });
  define(module, "noise_weight", [](Call& call, Arguments a) {
    const auto get = [&](const char* name, std::size_t k) { return scalar(call.function, name, a[3][k]); };
    const Binary<double> binary{get("e", 0), get("y", 1), get("q", 2), get("chi1", 3), get("chi2", 4)};
    const detail::FrequencyLadder<double> frequency(
        call.function, binary, scalar(call.function, "total_mass", a[4], "solMass"), order_of(call, a[5]));
    call.add("l", a[0]), call.add("m", a[1]), call.add("p", a[2]);
    return map(call, [&](const double* x) {
      return std::abs(frequency({whole("l", x[0]), whole("m", x[1]), whole("p", x[2])}));
    });
  });
  define(module, "direction_weight", [](Call& call, Arguments a) {
    const auto weight = direction_weight(Direction<double>{scalar(call.function, "theta", a[3], "rad")});
    call.add("l", a[0]), call.add("m", a[1]), call.add("p", a[2]);
    return map(call, [&](const double* x) { return weight({whole("l", x[0]), whole("m", x[1]), whole("p", x[2])}); });
  });
}

}  // namespace binding

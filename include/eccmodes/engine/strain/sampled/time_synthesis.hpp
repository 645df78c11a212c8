// The two outputs of one column, at given times.
#pragma once

#include "../../input/sinks.hpp"
#include "../terms/columns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Gives each of the rising times to the sink, once. `drift`, if it has data, is added to the first output.
template <class Real>
void sum_in_time(Envelopes<Real>& envelopes, const View<Real>& view, std::span<const Real> times,
                 const TimeSink<Real>& sink, const Piecewise<Real, 1>& drift = {}) {
  using V = LanesOf<Real>;
  constexpr auto width = static_cast<std::size_t>(width_of<V>);
  const Real &start = envelopes.ends.front(), &end = envelopes.ends.back();
  Projected<Real> column(envelopes, view);
  std::array<Real, 32 * width> first, second;
  for (std::size_t from = 0; from < times.size(); from += first.size()) {
    const std::span<const Real> some = times.subspan(from, std::min(first.size(), times.size() - from));
    for (std::size_t i = 0; i < some.size(); i += width) {
      const V t = load_padded<V>(some.subspan(i));
      Complex<V> z;
      column.at(t, 0, {&z, 1});
      if (!drift.data.empty())
        z.re = z.re + if_less(t, start, 0, if_less(V(end), t, 0, values_at<1>(drift, 0, greater(t, start))[0]));
      store(z.re, &first[i]), store(z.im, &second[i]);
    }
    sink(from, std::span(first).first(some.size()), std::span(second).first(some.size()));
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// The amplitudes of a set of modes at one binary, over consecutive |p|.
#pragma once

#include "../../numerics/hansen/sweep.hpp"
#include "../input/binary.hpp"
#include "symmetry.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The series of a set of modes, as a mask of channels and as a request.
struct SeriesSet {
  std::uint64_t series = 0;
  std::uint64_t channels = 0;
  Request request;

  SeriesSet(ModeSet modes, int order, bool with_negative_p = true) {
    for_each_lane(modes, [&](int i) {
      const auto row = static_cast<std::size_t>(i);
      add(series_of(row, false), order);
      if (with_negative_p && mode_table[row].m != 0) add(series_of(row, true), order);
    });
  }

  template <class F>
  ECCMODES_DETAIL_INLINE void for_each(F f) const {
    for (std::uint64_t bits = series; bits != 0; bits &= bits - 1) f(static_cast<std::size_t>(std::countr_zero(bits)));
  }

 private:
  void add(std::size_t one, int order) {
    request.add(one);
    series |= std::uint64_t{1} << one;
    channels |= std::uint64_t{1} << one;
    if (has_tail(one, order)) channels |= std::uint64_t{1} << across_channel[one];
  }
};

template <class Real>
struct SeriesAt {
  const Ellipse<Real>& orbit;
  Symbols<Real> symbols;
  int order;
  Request request;
  KernelFunction<Real> evaluate;

  void operator()(const LanesOf<Real>& p, Channels<LanesOf<Real>>& out) const {
    evaluate(orbit, symbols, order, request, p, out);
  }
};

template <class Real>
class SeriesSweep : public Sweep<Real, channel_count, SeriesAt<Real>> {
 public:
  /// The orbit must outlive the sweep.
  SeriesSweep(const Ellipse<Real>& orbit, const Binary<Real>& b, int order, Effects effects, const SeriesSet& set,
              std::int64_t first, std::int64_t last, KernelFunction<Real> evaluate)
      : Sweep<Real, channel_count, SeriesAt<Real>>(
            orbit, reach_at(order), set.channels,
            {orbit, make_symbols(b.e, orbit.s, b.y, b.q, b.chi1, b.chi2, order, effects), order, set.request, evaluate},
            first, last) {}
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

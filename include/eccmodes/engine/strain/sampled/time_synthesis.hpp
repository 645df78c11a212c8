// Sums the harmonics of a strain at given times, with lanes across the times.
#pragma once

#include <functional>

#include "../../../numerics/special/turns.hpp"
#include "../../input/samples.hpp"
#include "../terms/seen_harmonics.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Takes the two outputs of one row at samples first, first + 1, ...
template <class Real>
using TimeSink = std::function<void(std::size_t row, std::size_t first, std::span<const Real>, std::span<const Real>)>;

template <class Real>
class TimeSynthesis {
 public:
  /// `drift`, if it has data, has a piece for each interval, and is added to the first output.
  TimeSynthesis(SeenHarmonics<Real>& harmonics, const Rows& rows, std::span<const Real> times,
                const TimeSink<Real>& sink, Piecewise<Real, 1> drift = {})
      : harmonics_(harmonics), rows_(rows), times_(times), sink_(sink), drift_(std::move(drift)) {}

  /// Gives every sample to the sink, once. With rows, it gives only those at which a row has its harmonic.
  void run() {
    ECCMODES_DETAIL_STAGE("sampled: samples");
    const std::span<const Real> ends = harmonics_.ends;
    const auto samples_in = [&](const Real& from, const Real& to) {
      return std::pair(count_below(times_, from),
                       to == ends.back() ? count_through(times_, to) : count_below(times_, to));
    };
    const auto wanted = [&](const Real& from, const Real& to) {
      const auto [first, last] = samples_in(from, to);
      return first < last;
    };
    const auto [first_inside, last_inside] = samples_in(ends.front(), ends.back());
    silence(0, first_inside);
    std::vector<Term> terms;
    for (std::size_t interval = 0; interval < harmonics_.intervals(); ++interval) {
      if (!wanted(ends[interval], ends[interval + 1])) continue;
      harmonics_.terms_of(interval, terms);
      harmonics_.for_each_subinterval(interval, terms, false, wanted, [&](Subinterval<Real>& subinterval) {
        const auto [first, last] = samples_in(subinterval.t.front(), subinterval.t.back());
        to_polynomials(subinterval);
        for (std::size_t at = first; at < last; at += block)
          synthesise(interval, subinterval, at, std::min(block, last - at));
      });
    }
    silence(last_inside, times_.size());
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr std::size_t block = 32 * width;
  using Buffer = std::array<Real, block + width>;

  void silence(std::size_t first, std::size_t last) {
    const Buffer zeros{};
    for (std::size_t at = first; at < last && rows_.pairs.empty(); at += block) {
      const auto some = std::span(zeros).first(std::min(block, last - at));
      sink_(0, at, some, some);
    }
  }

  void to_polynomials(Subinterval<Real>& subinterval) const {
    const auto& grid = ChebyshevGrid<Real, envelope_points>::get();
    for (SeenHarmonic<Real>& harmonic : subinterval.harmonics) {
      for (AtPoints<Real>& a : std::span(harmonic.amplitude).first(harmonics_.parts())) a = grid.rough_polynomial(a);
    }
  }

  void synthesise(std::size_t interval, const Subinterval<Real>& subinterval, std::size_t first, std::size_t count) {
    std::copy_n(&times_[first], count, t_.begin());
    std::fill_n(&t_[count], width, t_[count - 1]);
    find_phases(count);
    ECCMODES_DETAIL_WORK((1 + subinterval.harmonics.size()) * count);
    const Real scale = 2 / (subinterval.t.back() - subinterval.t.front());
    const auto add_row = [&](std::size_t row, std::span<const SeenHarmonic<Real>> some) {
      for (std::size_t i = 0; i < count; i += width) {
        const V x = (load<V>(&t_[i]) - subinterval.t.front()) * scale - 1;
        harmonics_.parts() == 2 ? sum_harmonics<false>(some, x, i) : sum_harmonics<true>(some, x, i);
        if (drift_.data.empty()) continue;
        store(V(load<V>(&first_[i]) + PieceView<Real>(drift_, interval).value(0, load<V>(&t_[i]))), &first_[i]);
      }
      sink_(row, first, std::span(first_).first(count), std::span(second_).first(count));
    };
    if (rows_.pairs.empty()) return add_row(0, subinterval.harmonics);
    for (const SeenHarmonic<Real>& one : subinterval.harmonics) {
      if (rows_.spans(one.m, one.p)) add_row(rows_.of(one.m, one.p), {&one, 1});
    }
  }

  /// In turns, and reduced. Lanes past the end of a piece are written again with the next piece.
  void find_phases(std::size_t count) {
    const Path<Real>& path = harmonics_.trajectory.path;
    const Real per_radian = 1 / (2 * pi<Real>());
    std::fill_n(&anomaly_[count], width, 0);
    std::fill_n(&periastron_[count], width, 0);
    for (std::size_t i = 0, end = 0; i < count; i = end) {
      const std::size_t k = path.find(t_[i]);
      end = k + 1 == path.size() ? count : count_below(std::span<const Real>(t_).first(count), path.breaks[k + 1]);
      const PieceView<Real> piece(path, k);
      for (; i < end; i += width) {
        const V t = lesser(load<V>(&t_[i]), t_[end - 1]);
        const V anomaly = piece.value(of_anomaly, t);
        store(part_of_turn(V(anomaly * per_radian)), &anomaly_[i]);
        store(part_of_turn(V((piece.value(of_phase, t) - anomaly) * per_radian)), &periastron_[i]);
      }
    }
  }

  /// Within one m, each phase is the one before turned by ell.
  template <bool complex>
  void sum_harmonics(std::span<const SeenHarmonic<Real>> harmonics, const V& x, std::size_t i) {
    const V anomaly = load<V>(&anomaly_[i]);
    const Complex<V> step = turn_phasor(V(-anomaly));
    V first(0);
    V second(0);
    for (auto harmonic = harmonics.begin(); harmonic != harmonics.end();) {
      const int m = harmonic->m;
      int p = harmonic->p;
      Complex<V> z = turn_phasor(V(
          -(static_cast<Real>(m) * load<V>(&periastron_[i]) + static_cast<Real>(p) * anomaly + harmonics_.offset(m))));
      constexpr int longest_gap = 4;  // past this a new sine and cosine cost less
      for (; harmonic != harmonics.end() && harmonic->m == m && harmonic->p - p <= longest_gap; ++harmonic) {
        for (; p < harmonic->p; ++p) z = z * step;
        const auto part = [&](std::size_t k) __attribute__((always_inline)) {
          return horner<envelope_points>(harmonic->amplitude[k].data(), x);
        };
        first = first + part(0) * z.re;
        second = second + part(1) * z.im;
        if constexpr (complex) {
          first = first - part(2) * z.im;
          second = second + part(3) * z.re;
        }
      }
    }
    store(first, &first_[i]);
    store(second, &second_[i]);
  }

  SeenHarmonics<Real>& harmonics_;
  Rows rows_;
  std::span<const Real> times_;
  const TimeSink<Real>& sink_;
  Piecewise<Real, 1> drift_;
  Buffer t_;
  Buffer anomaly_;
  Buffer periastron_;
  Buffer first_;
  Buffer second_;
};

template <class Real>
using SampledOutputs = std::array<std::vector<Real>, 2>;

/// The two outputs of each row, at rising times. Those of a row that is silent throughout may be empty.
template <class Real>
std::vector<SampledOutputs<Real>> synthesised(SeenHarmonics<Real>& harmonics, const Rows& rows,
                                              std::span<const Real> t) {
  std::vector<SampledOutputs<Real>> h(rows.size());
  const TimeSink<Real> sink = [&](std::size_t row, std::size_t from, std::span<const Real> first,
                                  std::span<const Real> second) {
    for (std::vector<Real>& output : h[row]) output.resize(t.size());
    std::copy(first.begin(), first.end(), &h[row][0][from]);
    std::copy(second.begin(), second.end(), &h[row][1][from]);
  };
  TimeSynthesis<Real>(harmonics, rows, t, sink).run();
  return h;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// Sums the lines of a strain at given times, with lanes across the times.
#pragma once

#include <functional>

#include "../../numerics/special/turns.hpp"
#include "../input/samples.hpp"
#include "lines.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Takes the two outputs of samples first, first + 1, ...
template <class Real>
using TimeSink = std::function<void(std::size_t first, std::span<const Real>, std::span<const Real>)>;

template <class Real>
class TimeSynthesis {
 public:
  /// `drift`, if it has data, has a piece for each panel, and is added to the first output.
  TimeSynthesis(Envelopes<Real>& envelopes, const View<Real>& view, std::span<const Real> times,
                const TimeSink<Real>& sink, Piecewise<Real, 1> drift = {})
      : envelopes_(envelopes),
        view_(view),
        sampler_(envelopes, view),
        times_(times),
        sink_(sink),
        drift_(std::move(drift)) {}

  /// Gives every sample to the sink, once.
  void run() {
    const std::span<const Real> ends = envelopes_.ends;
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
    for (std::size_t panel = 0; panel < envelopes_.panels(); ++panel) {
      if (!wanted(ends[panel], ends[panel + 1])) continue;
      envelopes_.terms_of(panel, terms);
      sampler_.for_each_span(panel, terms, wanted, [&](Span<Real>& span) {
        const auto [first, last] = samples_in(span.t.front(), span.t.back());
        to_polynomials(span);
        for (std::size_t at = first; at < last; at += block) synthesise(panel, span, at, std::min(block, last - at));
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
    for (std::size_t at = first; at < last; at += block) {
      const auto some = std::span(zeros).first(std::min(block, last - at));
      sink_(at, some, some);
    }
  }

  void to_polynomials(Span<Real>& span) const {
    const auto& grid = LineSampler<Real>::Grid::get();
    for (Line<Real>& line : span.lines) {
      for (AtPoints<Real>& a : std::span(line.amplitude).first(sampler_.parts())) a = grid.polynomial(a);
    }
  }

  void synthesise(std::size_t panel, const Span<Real>& span, std::size_t first, std::size_t count) {
    std::copy_n(&times_[first], count, t_.begin());
    std::fill_n(&t_[count], width, t_[count - 1]);
    find_phases(count);
    ECCMODES_DETAIL_WORK((1 + span.lines.size()) * count);
    const Real scale = 2 / (span.t.back() - span.t.front());
    for (std::size_t i = 0; i < count; i += width) {
      const V x = (load<V>(&t_[i]) - span.t.front()) * scale - 1;
      sampler_.parts() == 2 ? sum_lines<false>(span, x, i) : sum_lines<true>(span, x, i);
      if (drift_.data.empty()) continue;
      store(V(load<V>(&first_[i]) + PieceView<Real>(drift_, panel).value(0, load<V>(&t_[i]))), &first_[i]);
    }
    sink_(first, std::span(first_).first(count), std::span(second_).first(count));
  }

  /// In turns, and reduced. Lanes past the end of a piece are written again with the next piece.
  void find_phases(std::size_t count) {
    const Path<Real>& path = envelopes_.trajectory.path;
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
  void sum_lines(const Span<Real>& span, const V& x, std::size_t i) {
    const V anomaly = load<V>(&anomaly_[i]);
    const Complex<V> step = turn_phasor(V(-anomaly));
    V first(0);
    V second(0);
    for (auto line = span.lines.begin(); line != span.lines.end();) {
      const int m = line->m;
      int p = line->p;
      Complex<V> z = turn_phasor(
          V(-(static_cast<Real>(m) * load<V>(&periastron_[i]) + static_cast<Real>(p) * anomaly + view_.offset(m))));
      constexpr int longest_gap = 4;  // past this a new sine and cosine cost less
      for (; line != span.lines.end() && line->m == m && line->p - p <= longest_gap; ++line) {
        for (; p < line->p; ++p) z = z * step;
        const auto part = [&](std::size_t k) __attribute__((always_inline)) {
          return horner<line_points>(line->amplitude[k].data(), x);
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

  Envelopes<Real>& envelopes_;
  const View<Real>& view_;
  LineSampler<Real> sampler_;
  std::span<const Real> times_;
  const TimeSink<Real>& sink_;
  Piecewise<Real, 1> drift_;
  Buffer t_;
  Buffer anomaly_;
  Buffer periastron_;
  Buffer first_;
  Buffer second_;
};

/// The two outputs at rising times.
template <class Real>
std::array<std::vector<Real>, 2> synthesised(Envelopes<Real>& envelopes, const View<Real>& view,
                                             std::span<const Real> t) {
  std::array<std::vector<Real>, 2> h{std::vector<Real>(t.size()), std::vector<Real>(t.size())};
  const TimeSink<Real> sink = [&](std::size_t from, std::span<const Real> first, std::span<const Real> second) {
    std::copy(first.begin(), first.end(), &h[0][from]);
    std::copy(second.begin(), second.end(), &h[1][from]);
  };
  TimeSynthesis<Real>(envelopes, view, t, sink).run();
  return h;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// The spectrum of an inspiral, by stationary phase.
//
// At the time where a line's frequency F(t) is f, it gives G = conj(a) / (2 sqrt|F'|) exp(2 pi i (Phi - f t +- 1/8)),
// with Phi in turns and the sign of F'. No time is solved for: F and G are computed at the points of a span, and
// interpolated as functions of F.
#pragma once

#include "turning_points.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// An orbit that hardly chirps makes lines as narrow as the transform of its duration, which this method does not give.
template <class Real>
void check_chirp(const Caller& caller, const Trajectory<Real>& trajectory) {
  Real low = std::numeric_limits<Real>::max();
  Real high = 0;
  for (const Real& t : trajectory.panels) {
    const Real frequency = OrbitPhases<Real>(trajectory, t)(1, 1).frequency;
    low = lesser(low, frequency);
    high = greater(high, frequency);
  }
  const Real bins = (high - low) * (trajectory.end() - trajectory.start());
  if (bins < 1 && 1000 * (high - low) < high) {
    refuse(caller, "the rise of the orbital frequency times the duration", bins,
           "at least 1: transform the time domain instead");
  }
}

/// The highest |F| of any line, at the ends of the panels and between them.
template <class Real>
Real highest_line_frequency(const Schedule<Real>& schedule) {
  const Trajectory<Real>& trajectory = schedule.trajectory;
  std::vector<Term> terms;
  Real highest = 0;
  for (std::size_t panel = 0; panel < schedule.panels(); ++panel) {
    schedule.terms_of(panel, terms);
    const auto t = LineSampler<Real>::Grid::get().points(trajectory.panels[panel], trajectory.panels[panel + 1]);
    for (const OrbitPhases<Real>& phases : phases_at(trajectory, t)) {
      for (const Term& term : terms)
        highest = greater(highest, abs(phases(term.harmonic.m, term.harmonic.p).frequency));
    }
  }
  return highest;
}

template <class Real>
class StationaryPhase {
 public:
  StationaryPhase(const Schedule<Real>& schedule, const View<Real>& view, std::span<const Real> frequencies,
                  const ChirpSink<Real>& sink)
      : sum_(frequencies, view.unit() * schedule.trajectory.mass, sink),
        schedule_(schedule),
        view_(view),
        sampler_(schedule, view),
        turning_(schedule, view),
        quick_(schedule.interpolation_share * 100'000'000 >= 1) {}

  void run() {
    const Trajectory<Real>& trajectory = schedule_.trajectory;
    std::vector<Term> terms;
    for (std::size_t panel = 0; panel < schedule_.panels() && !sum_.samples().empty(); ++panel) {
      schedule_.terms_of(panel, terms);
      const auto wanted = [&](const Real& from, const Real& to) { return reaches_samples(terms, from, to); };
      sampler_.for_each_span(panel, terms, wanted, [&](const Span<Real>& span) {
        const auto phases = phases_at(trajectory, span.t);
        span_size_ = span.size;
        allowed_ = span.size * sqrt(schedule_.interpolation_share / static_cast<Real>(span.lines.size()));
        for (const Line<Real>& line : span.lines) add_line(span, line, phases);
      });
    }
    turning_.add_to(sum_);
    sum_.flush();
  }

 private:
  using Grid = typename LineSampler<Real>::Grid;
  using Amplitudes = std::array<AtPoints<Real>, 4>;

  /// False only if the lines all pass far below the samples, or far above.
  [[nodiscard]] bool reaches_samples(const std::vector<Term>& terms, const Real& from, const Real& to) const {
    const std::array<OrbitPhases<Real>, 2> ends{{{schedule_.trajectory, from}, {schedule_.trajectory, to}}};
    return std::any_of(terms.begin(), terms.end(), [&](const Term& term) {
      const Real a = ends[0](term.harmonic.m, term.harmonic.p).frequency;
      const Real b = ends[1](term.harmonic.m, term.harmonic.p).frequency;
      const Real reach = abs(a - b) + abs(a) / 8;  // room for a turn in between
      return abs(a) + reach >= sum_.samples().front() && abs(a) - reach <= sum_.samples().back();
    });
  }

  /// What the zones of the line's turning points leave of the span.
  void add_line(const Span<Real>& span, const Line<Real>& line, const AtPoints<OrbitPhases<Real>>& phases) {
    Real from = span.t.front();
    for (const TurningZone<Real>& zone : turning_.zones_of(line.m, line.p)) {
      if (zone.to <= from || zone.from >= span.t.back()) continue;
      if (zone.from > from) add_part(span, line, from, zone.from, 0);
      from = zone.to;
    }
    if (from == span.t.front() && try_band(line, span.t, phases, line.amplitude, false)) return;
    if (from == span.t.front()) return add_halves(span, line, from, span.t.back(), 0);
    if (from < span.t.back()) add_part(span, line, from, span.t.back(), 0);
  }

  // NOLINTNEXTLINE(misc-no-recursion): to the depth `deepest`
  void add_halves(const Span<Real>& span, const Line<Real>& line, const Real& from, const Real& to, int depth) {
    const Real middle = from + (to - from) / 2;
    add_part(span, line, from, middle, depth + 1);
    add_part(span, line, middle, to, depth + 1);
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  void add_part(const Span<Real>& span, const Line<Real>& line, const Real& from, const Real& to, int depth) {
    constexpr int deepest = std::numeric_limits<Real>::digits / 8 + 2;  // each halving gains 8 bits
    const AtPoints<Real> t = Grid::get().points(from, to);
    Amplitudes amplitude{};
    for (std::size_t k = 0; k < sampler_.parts(); ++k) {
      const AtPoints<Real> powers = Grid::get().powers(Grid::get().series(line.amplitude[k]));
      for (std::size_t j = 0; j < line_points; ++j) {
        amplitude[k][j] = horner<line_points>(powers.data(),
                                              Real(2 * (t[j] - span.t.front()) / (span.t.back() - span.t.front()) - 1));
      }
    }
    if (!try_band(line, t, phases_at(schedule_.trajectory, t), amplitude, depth == deepest))
      add_halves(span, line, from, to, depth);
  }

  /// Where a turn lies just outside the inspiral, F' is held at what the peak of the uniform form corresponds to.
  ECCMODES_DETAIL_INLINE static Real effective_chirp(const LinePhase<Real>& at) {
    constexpr int cube_ratio = 146;
    const Real chirp = abs(at.chirp);
    return cube_ratio * chirp * square(Real(chirp / at.bend)) >= 1 || at.bend == 0
               ? chirp
               : square(cube_root(Real(abs(at.bend)))) / cube_root(Real(cube_ratio));
  }

  /// Adds a line over the times t, unless polynomials in f would not hold it well enough and it is not `final`.
  bool try_band(const Line<Real>& line, const AtPoints<Real>& t, const AtPoints<OrbitPhases<Real>>& phases,
                const Amplitudes& amplitude, bool final) {
    ECCMODES_DETAIL_WORK(64);
    AtPoints<LinePhase<Real>> at;
    for (std::size_t j = 0; j < line_points; ++j) at[j] = phases[j](line.m, line.p);
    const Real rise = at.back().frequency - at.front().frequency;
    bool monotonic = true;
    for (std::size_t j = 1; j < line_points; ++j)
      monotonic = monotonic && (at[j].frequency - at[j - 1].frequency) * rise > 0;
    if (!monotonic) return final || rise == 0;  // a band of no width
    // A sample at the very start or end, as at twice the source's frequency, must not come and go with rounding.
    const auto edge = [&](const LinePhase<Real>& end, bool outermost, const Real& outward) -> Real {
      return outermost ? end.frequency + outward / 10'000'000 : end.frequency;
    };
    const Real first = edge(at.front(), t.front() == schedule_.trajectory.start(), -rise);
    const Real last = edge(at.back(), t.back() == schedule_.trajectory.end(), rise);
    const Band<Real> band(sum_.samples(), lesser(first, last), greater(first, last));
    if (band.empty()) return true;

    Chirp<Real> chirp{0, 0, at.front().frequency + rise / 2, 2 / rise, sampler_.parts() == 4, Care::full, {}, {}};
    AtPoints<Real> x;
    AtPoints<Real> gain;
    Real size = 0;
    for (std::size_t j = 0; j < line_points; ++j) {
      x[j] = (at[j].frequency - chirp.centre) * chirp.scale;
      chirp.phase[j] = at[j].turns - at[j].frequency * t[j];
      gain[j] = 1 / (2 * sqrt(effective_chirp(at[j])));
      for (std::size_t k = 0; k < sampler_.parts(); ++k) {
        chirp.amplitude[k][j] = (k < 2 ? gain[j] : -gain[j]) * amplitude[k][j];
        size = greater(size, abs(amplitude[k][j]));
      }
    }
    if (size == 0) return true;
    // Float holds a line that is within 12 decades of the unit, at any chirp that a phase in double allows.
    if (quick_) chirp.care = 16 * size < span_size_ && size * 1'000'000'000'000 > unit_ ? Care::faint : Care::quick;
    const Interpolator<Real, line_points> through(x);
    chirp.phase = through(chirp.phase);
    const Real amplitude_error = fit_amplitudes(chirp, x, through) / lesser(gain.front(), gain.back());
    const Real rounding =
        256 * epsilon<Real>() *
        (abs(at.back().turns) + abs(at.back().frequency * t.back()) + abs(at.front().frequency * t.front()));
    const Real turns_allowed = greater(Real(lesser(Real(allowed_ / size), Real(1) / 16) / (2 * pi<Real>())), rounding);
    if (!final &&
        (amplitude_error > allowed_ + sqrt(epsilon<Real>()) * size / 64 || phase_error(chirp, t) > turns_allowed))
      return false;
    chirp.phase[0] = part_of_turn(chirp.phase[0]) + view_.offset(line.m) + Real(rise > 0 ? 1 : -1) / 8;
    band.add(chirp, sum_);
    return true;
  }

  /// The slope of the phase is -t, which checks its polynomial for nothing. An interpolant on these points is wrong by
  /// a fourteenth of the error in its slope at the ends.
  static Real phase_error(const Chirp<Real>& chirp, const AtPoints<Real>& t) {
    const auto wrong_slope = [&](const Real& x, const Real& time) -> Real {
      return abs(with_derivatives<2>(chirp.phase.data(), chirp_terms, x)[1] + time / chirp.scale);
    };
    return greater(wrong_slope(-1, t.front()), wrong_slope(1, t.back())) / (2 * (line_points - 1));
  }

  /// Turns the values into coefficients, and returns a bound on the error of that.
  Real fit_amplitudes(Chirp<Real>& chirp, const AtPoints<Real>& x,
                      const Interpolator<Real, line_points>& through) const {
    Real error = 0;
    const auto parts = std::span(chirp.amplitude).first(sampler_.parts());
    if (!quick_) {
      constexpr int leading_coefficient = 1 << (line_points - 2);  // of the last Chebyshev polynomial
      for (AtPoints<Real>& a : parts) error = greater(error, abs((a = through(a)).back()) / leading_coefficient);
      return error;
    }
    const Interpolator<Real, quick_chirp_terms> cubic({x[0], x[2], x[5], x[7]});
    for (AtPoints<Real>& a : parts) {
      const auto c = cubic({a[0], a[2], a[5], a[7]});
      for (const std::size_t j : {1U, 3U, 4U, 6U})
        error = greater(error, abs(horner<quick_chirp_terms>(c.data(), x[j]) - a[j]));
      std::copy(c.begin(), c.end(), a.begin());
    }
    return error;
  }

  ChirpSum<Real> sum_;
  const Schedule<Real>& schedule_;
  const View<Real>& view_;
  LineSampler<Real> sampler_;
  TurningPoints<Real> turning_;
  bool quick_;
  Real unit_ = view_.unit();
  Real span_size_ = 0;
  Real allowed_ = 0;  ///< the error of each line's amplitude, in the span at hand
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

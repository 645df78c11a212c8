// The spectrum of the lines of a strain, by stationary phase.
//
// Each line of each span becomes a chirp (chirp_fit.hpp), and is halved until that holds it. Around a turn of its
// frequency, turning_points.hpp takes over.
#pragma once

#include "chirp_fit.hpp"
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

/// The highest |F| of any line in each panel, at its ends and between them.
template <class Real>
std::vector<Real> highest_line_frequencies(Envelopes<Real>& envelopes) {
  std::vector<Term> terms;
  std::vector<Real> highest(envelopes.panels());
  for (std::size_t panel = 0; panel < envelopes.panels(); ++panel) {
    envelopes.terms_of(panel, terms);
    const auto t = LineSampler<Real>::Grid::get().points(envelopes.ends[panel], envelopes.ends[panel + 1]);
    for (const OrbitPhases<Real>& phases : phases_at(envelopes.trajectory, t)) {
      for (const Term& term : terms)
        highest[panel] = greater(highest[panel], abs(phases(term.harmonic.m, term.harmonic.p).frequency));
    }
  }
  return highest;
}

template <class Real>
Real highest_line_frequency(Envelopes<Real>& envelopes) {
  const std::vector<Real> highest = highest_line_frequencies(envelopes);
  return *std::max_element(highest.begin(), highest.end());
}

template <class Real>
class StationaryPhase {
 public:
  StationaryPhase(Envelopes<Real>& envelopes, const View<Real>& view, ChirpSum<Real>& sum)
      : sum_(sum),
        envelopes_(envelopes),
        view_(view),
        sampler_(envelopes, view, true),
        turning_(envelopes, view),
        quick_(envelopes.interpolation_share * 100'000'000 >= 1) {}

  /// Adds the chirps to the sum.
  void run() {
    std::vector<Term> terms;
    for (std::size_t panel = 0; panel < envelopes_.panels() && !sum_.samples().empty(); ++panel) {
      envelopes_.terms_of(panel, terms);
      const auto wanted = [&](const Real& from, const Real& to) { return reaches_samples(terms, from, to); };
      sampler_.for_each_span(panel, terms, wanted, [&](const Span<Real>& span) { add_span(span); });
    }
    turning_.add_to(sum_);
  }

 private:
  using Grid = typename LineSampler<Real>::Grid;
  using Amplitudes = std::array<AtPoints<Real>, 4>;

  void add_span(const Span<Real>& span) {
    const auto phases = phases_at(envelopes_.trajectory, span.t);
    span_size_ = span.size;
    allowed_ = span.size * sqrt(envelopes_.interpolation_share / static_cast<Real>(span.lines.size()));
    for (const Line<Real>& line : span.lines) add_line(span, line, phases);
    for (const std::size_t j : {std::size_t{0}, line_points - 1}) {
      if (span.t[j] != (j == 0 ? envelopes_.ends.front() : envelopes_.ends.back())) continue;
      for (const Line<Real>& line : span.lines)
        add_edge(line, j, span.t[j], phases[j](line.m, line.p), view_.offset(line.m), sum_);
    }
  }

  /// False only if the lines all pass far below the samples, or far above.
  [[nodiscard]] bool reaches_samples(const std::vector<Term>& terms, const Real& from, const Real& to) const {
    const std::array<OrbitPhases<Real>, 2> ends{{{envelopes_.trajectory, from}, {envelopes_.trajectory, to}}};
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
      const AtPoints<Real> powers = Grid::get().polynomial(line.amplitude[k]);
      for (std::size_t j = 0; j < line_points; ++j) {
        amplitude[k][j] = horner<line_points>(powers.data(),
                                              Real(2 * (t[j] - span.t.front()) / (span.t.back() - span.t.front()) - 1));
      }
    }
    if (!try_band(line, t, phases_at(envelopes_.trajectory, t), amplitude, depth == deepest))
      add_halves(span, line, from, to, depth);
  }

  /// Adds a line over the times t, unless polynomials in f would not hold it well enough and it is not `final`.
  bool try_band(const Line<Real>& line, const AtPoints<Real>& t, const AtPoints<OrbitPhases<Real>>& phases,
                const Amplitudes& amplitude, bool final) {
    ECCMODES_DETAIL_WORK(64);
    Stretch<Real> stretch{t, amplitude, sampler_.parts(), {}};
    for (std::size_t j = 0; j < line_points; ++j) stretch.phase[j] = phases[j](line.m, line.p);
    if (!stretch.is_monotonic()) return final || stretch.rise() == 0;  // a band of no width
    const Band<Real> band = stretch.band(sum_.samples());
    if (band.empty()) return true;
    const Real size = stretch.size();
    if (size == 0) return true;

    ChirpFit<Real> fit(stretch, care_for(size), view_.offset(line.m));
    if (!final && !is_good_enough(fit, size, stretch.rounding_of_phase())) return false;
    band.add(fit.chirp, sum_);
    return true;
  }

  /// Float holds a line that is within 12 decades of the unit, at any chirp that a phase in double allows.
  [[nodiscard]] Care care_for(const Real& size) const {
    if (!quick_) return Care::full;
    return 16 * size < span_size_ && size * 1'000'000'000'000 > unit_ ? Care::faint : Care::quick;
  }

  /// A faint line may have a larger error in its phase. Neither error need be below what rounding causes.
  [[nodiscard]] bool is_good_enough(const ChirpFit<Real>& fit, const Real& size, const Real& rounding_of_phase) const {
    const Real radians = lesser(Real(allowed_ / size), Real(1) / 16);
    return !(fit.amplitude_error > allowed_ + sqrt(epsilon<Real>()) * size / 64) &&
           !(fit.phase_error > greater(Real(radians / (2 * pi<Real>())), rounding_of_phase));
  }

  ChirpSum<Real>& sum_;
  Envelopes<Real>& envelopes_;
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

// The spectrum of the harmonics of a strain, by stationary phase.
//
// Each harmonic of each subinterval becomes a chirp (chirp_fit.hpp), and is halved until that holds it. Around a turn
// of its frequency, turning_points.hpp takes over.
#pragma once

#include "chirp_fit.hpp"
#include "turning_points.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// An orbit that hardly chirps makes harmonics as narrow as the transform of its duration, which this method does not
/// give.
template <class Real>
void check_chirp(const Caller& caller, const Trajectory<Real>& trajectory) {
  Real low = std::numeric_limits<Real>::max();
  Real high = 0;
  for (const Real& t : trajectory.intervals) {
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

/// The highest |F| of any harmonic in each interval, at its ends and between them. The source is Envelopes, or
/// SeenHarmonics.
template <class Real, template <class> class Source>
std::vector<Real> highest_harmonic_frequencies(Source<Real>& source) {
  std::vector<Term> terms;
  std::vector<Real> highest(source.intervals());
  for (std::size_t interval = 0; interval < source.intervals(); ++interval) {
    source.terms_of(interval, terms);
    const auto t = ChebyshevGrid<Real, envelope_points>::get().points(source.ends[interval], source.ends[interval + 1]);
    const auto phases = phases_at(source.trajectory, t);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const auto [l, m, p] = terms[i].harmonic;
      if (i > 0 && i + 1 < terms.size() && terms[i - 1].harmonic.m == m && terms[i + 1].harmonic.m == m) continue;
      for (const OrbitPhases<Real>& at : phases)
        highest[interval] = greater(highest[interval], abs(at(m, p).frequency));
    }
  }
  return highest;
}

template <class Real, template <class> class Source>
Real highest_harmonic_frequency(Source<Real>& source) {
  const std::vector<Real> highest = highest_harmonic_frequencies(source);
  return *std::max_element(highest.begin(), highest.end());
}

template <class Real>
class StationaryPhase {
 public:
  /// `may_use_float` is for faint harmonics. It is quicker, but the spectrum is then rough at 1e-8 of its size.
  StationaryPhase(SeenHarmonics<Real>& harmonics, const Rows& rows, ChirpSum<Real>& sum, bool may_use_float)
      : sum_(sum),
        harmonics_(harmonics),
        rows_(rows),
        turning_(harmonics),
        quick_(harmonics.interpolation_share * 100'000'000 >= 1),
        may_use_float_(may_use_float) {}

  /// Adds the chirps to the sum.
  void run() {
    ECCMODES_DETAIL_STAGE("stationary: fits");
    std::vector<Term> terms;
    for (std::size_t interval = 0; interval < harmonics_.intervals() && !sum_.samples().empty(); ++interval) {
      harmonics_.terms_of(interval, terms);
      const auto wanted = [&](const Real& from, const Real& to) { return reaches_samples(terms, from, to); };
      harmonics_.for_each_subinterval(interval, terms, true, wanted,
                                      [&](const Subinterval<Real>& subinterval) { add_subinterval(subinterval); });
    }
    turning_.add_to(sum_, rows_);
  }

 private:
  using Grid = ChebyshevGrid<Real, envelope_points>;

  void add_subinterval(const Subinterval<Real>& subinterval) {
    const auto phases = phases_at(harmonics_.trajectory, subinterval.t, AtBreaks::later);
    subinterval_size_ = subinterval.size;
    allowed_ =
        subinterval.size * sqrt(harmonics_.interpolation_share / static_cast<Real>(subinterval.harmonics.size())) +
        harmonics_.noise;
    for (const SeenHarmonic<Real>& harmonic : subinterval.harmonics) {
      sum_.row = rows_.of(harmonic.m, harmonic.p);
      if (!add_around_turns(subinterval, harmonic) && !try_band(harmonic, subinterval.t, phases, false))
        unfit_.push_back(harmonic);
      for (const std::size_t j : {std::size_t{0}, envelope_points - 1}) {
        if (subinterval.t[j] != (j == 0 ? harmonics_.ends.front() : harmonics_.ends.back())) continue;
        HarmonicPhase<Real> at = phases[j](harmonic.m, harmonic.p);
        at.frequency = phases[j].frequency_at_edge(harmonic.m, harmonic.p);
        add_edge(harmonic, j, subinterval.t[j], at, harmonics_.offset(harmonic.m), sum_);
      }
    }
    add_halves(subinterval.t.front(), subinterval.t.back(), 0, 0);
  }

  /// False only if the harmonics all pass far below the samples, or far above.
  [[nodiscard]] bool reaches_samples(const std::vector<Term>& terms, const Real& from, const Real& to) const {
    const std::array<OrbitPhases<Real>, 2> ends{{{harmonics_.trajectory, from}, {harmonics_.trajectory, to}}};
    return std::any_of(terms.begin(), terms.end(), [&](const Term& term) {
      const Real a = ends[0](term.harmonic.m, term.harmonic.p).frequency;
      const Real b = ends[1](term.harmonic.m, term.harmonic.p).frequency;
      const Real reach = abs(a - b) + abs(a) / 8;  // room for a turn in between
      return abs(a) + reach >= sum_.samples().front() && abs(a) - reach <= sum_.samples().back();
    });
  }

  /// What the zones of the harmonic's turning points leave of the subinterval. False if there is none in it.
  bool add_around_turns(const Subinterval<Real>& subinterval, const SeenHarmonic<Real>& harmonic) {
    const Real &first = subinterval.t.front(), &last = subinterval.t.back();
    Real from = first;
    const auto add = [&](const Real& to) {
      unfit_.push_back(harmonic);
      add_part({first, last}, from, to, unfit_.size() - 1, 0);
      unfit_.pop_back();
    };
    for (const TurningZone<Real>& zone : turning_.zones_of(harmonic.m, harmonic.p)) {
      if (zone.to <= from || zone.from >= last) continue;
      if (zone.from > from) add(zone.from);
      from = zone.to;
    }
    if (from != first && from < last) add(last);
    return from != first;
  }

  /// Takes the harmonics of unfit_ from `first` on, which are given between these times.
  void add_halves(const Real& from, const Real& to, std::size_t first, int depth) {  // NOLINT(misc-no-recursion)
    if (first == unfit_.size()) return;
    const Real middle = from + (to - from) / 2;
    add_part({from, to}, from, middle, first, depth + 1);
    add_part({from, to}, middle, to, first, depth + 1);
    unfit_.resize(first);
  }

  /// The same for part of those times, but it leaves unfit_ as it was. It recurses to the depth `deepest`.
  // NOLINTNEXTLINE(misc-no-recursion)
  void add_part(const std::pair<Real, Real>& given, const Real& from, const Real& to, std::size_t first, int depth) {
    using V = PointLanes<Real>;
    constexpr int deepest = std::numeric_limits<Real>::digits / 8 + 2;  // each halving gains 8 bits
    const AtPoints<Real> t = Grid::get().points(from, to);
    const auto phases = phases_at(harmonics_.trajectory, t, AtBreaks::later);
    const std::size_t last = unfit_.size();
    for (std::size_t i = first; i < last; ++i) {
      SeenHarmonic<Real> part = unfit_[i];
      for (AtPoints<Real>& a : std::span(part.amplitude).first(harmonics_.parts())) {
        const AtPoints<Real> powers = Grid::get().rough_polynomial(a);
        for (std::size_t j = 0; j < envelope_points; j += width_of<V>) {
          const V x = (load_points<V>(t, j) - given.first) * (2 / (given.second - given.first)) - 1;
          store_points(horner<envelope_points>(powers.data(), x), a, j);
        }
      }
      sum_.row = rows_.of(part.m, part.p);
      if (!try_band(part, t, phases, depth == deepest)) unfit_.push_back(part);
    }
    add_halves(from, to, last, depth);
  }

  /// Adds a harmonic over the times t, unless polynomials in f would not hold it well enough and it is not `final`.
  bool try_band(const SeenHarmonic<Real>& harmonic, const AtPoints<Real>& t, const AtPoints<OrbitPhases<Real>>& phases,
                bool final) {
    ECCMODES_DETAIL_WORK(64);
    ChirpPoints<Real> points{t, harmonic.amplitude, harmonics_.parts(), {}};
    for (std::size_t j = 0; j < envelope_points; ++j) points.phase[j] = phases[j](harmonic.m, harmonic.p);
    points.phase.front().frequency = phases.front().frequency_at_edge(harmonic.m, harmonic.p);
    points.phase.back().frequency = phases.back().frequency_at_edge(harmonic.m, harmonic.p);
    if (!points.is_monotonic()) return final || points.rise() == 0;  // a band of no width
    const Band<Real> band = points.band(sum_.samples());
    if (band.empty()) return true;
    const Real size = points.size();
    if (size == 0) return true;

    ChirpFit<Real> fit(points, care_for(size), harmonics_.offset(harmonic.m));
    if (!final && !is_good_enough(fit, size, points.rounding_of_phase())) return false;
    band.add(fit.chirp, sum_);
    return true;
  }

  /// Float holds a harmonic that is within 12 decades of the unit, at any chirp that a phase in double allows.
  [[nodiscard]] Care care_for(const Real& size) const {
    if (!quick_) return Care::full;
    return may_use_float_ && 16 * size < subinterval_size_ && size * 1'000'000'000'000 > harmonics_.unit ? Care::faint
                                                                                                         : Care::quick;
  }

  /// A faint harmonic may have a larger error in its phase. Neither error need be below what rounding causes.
  [[nodiscard]] bool is_good_enough(const ChirpFit<Real>& fit, const Real& size, const Real& rounding_of_phase) const {
    const Real radians = lesser(Real(allowed_ / size), Real(1) / 16);
    return !(fit.amplitude_error > allowed_ + sqrt(epsilon<Real>()) * size / 64) &&
           !(fit.phase_error > greater(Real(radians / (2 * pi<Real>())), rounding_of_phase));
  }

  ChirpSum<Real>& sum_;
  SeenHarmonics<Real>& harmonics_;
  const Rows& rows_;
  TurningPoints<Real> turning_;
  bool quick_;
  bool may_use_float_;
  std::vector<SeenHarmonic<Real>> unfit_;  ///< a stack of those that no chirp holds yet
  Real subinterval_size_ = 0;
  Real allowed_ = 0;  ///< the error of each harmonic's amplitude, in the subinterval at hand
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

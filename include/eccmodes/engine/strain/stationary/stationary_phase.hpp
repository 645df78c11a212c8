// The spectra of some columns, by stationary phase.
//
// Each harmonic of each subinterval becomes a chirp (chirp_fit.hpp), and is halved until that holds it. Around a turn
// of its frequency, turning_points.hpp takes over.
#pragma once

#include "turning_points.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// An orbit that hardly chirps makes harmonics as narrow as the transform of its duration, which this method does not
/// give.
template <class Real>
void check_chirp(const Caller& caller, const Trajectory<Real>& trajectory) {
  Real low = std::numeric_limits<Real>::max(), high = 0;
  for (const Real& t : trajectory.intervals) {
    const Real frequency = OrbitPhases<Real>(trajectory, t)(1, 1).frequency;
    low = lesser(low, frequency), high = greater(high, frequency);
  }
  const Real bins = (high - low) * (trajectory.end() - trajectory.start());
  if (bins < 1 && 1000 * (high - low) < high) {
    refuse(caller, "the rise of the orbital frequency times the duration", bins,
           "at least 1: transform the time domain instead");
  }
}

template <class Real>
class StationaryPhase {
 public:
  /// `may_use_float` is for faint harmonics. It is quicker, but the spectrum is then rough at 1e-8 of its size.
  StationaryPhase(Columns<Real>& columns, ChirpSum<Real>& sum, bool may_use_float)
      : sum_(sum), columns_(columns), turning_(columns), now_(columns, columns.unit), may_use_float_(may_use_float) {}

  /// Adds the chirps to the sum.
  void run() {
    ECCMODES_DETAIL_STAGE("stationary: fits");
    std::vector<Term> terms;
    for (std::size_t interval = 0; interval < columns_.intervals(); ++interval) {
      columns_.terms_of(interval, terms);
      const auto wanted = [&](const Real& from, const Real& to) { return reaches_samples(terms, from, to); };
      const auto sample = [&] {
        columns_.sample(interval, terms, now_.t, true, seen_);
        const bool twice = spins_go_round(columns_.trajectory, now_.t.front(), now_.t.back());
        for (const SeenHarmonic<Real>& one : seen_) {
          for (std::size_t k = 0; k < columns_.parts(); ++k) now_.measure(one.group, one.amplitude[k], twice);
        }
      };
      for (now_.begin(interval); now_.next(wanted, sample);) add_subinterval();
    }
    turning_.add_to(sum_);
  }

 private:
  using V = PointLanes<Real>;
  using Grid = ChebyshevGrid<Real, envelope_points>;
  using Some = std::span<const SeenHarmonic<Real>>;

  static constexpr int blend_parts = 8;  // of the allowed error; a chirp within the last of them is summed twice

  /// Calls f with the columns of each harmonic.
  template <class F>
  static void for_each_harmonic(Some all, F f) {
    for (std::size_t first = 0, last = 0; first < all.size(); first = last) {
      while (last < all.size() && all[last].m == all[first].m && all[last].p == all[first].p) ++last;
      f(all.subspan(first, last - first));
    }
  }

  void add_subinterval() {
    const AtPoints<Real>& t = now_.t;
    // The harmonics share what is allowed. One that is just fading in counts for less, so that no share jumps.
    const Real root = sqrt(columns_.interpolation_share);
    allowed_.assign(now_.groups.size(), 0);
    for (const SeenHarmonic<Real>& one : seen_) {
      const Real size = size_of(one), least = root * now_.groups[one.group].size;
      allowed_[one.group] += size < least ? Real(size / least) : Real(1);
    }
    for (std::size_t k = 0; k < allowed_.size(); ++k)
      allowed_[k] = root * now_.groups[k].size / sqrt(greater(allowed_[k], 1)) + columns_.noise_of(k);
    const PhasesAtPoints<Real> phases(columns_.trajectory, t, AtBreaks::later);
    for_each_harmonic(seen_, [&](Some own) {
      const int m = own[0].m, p = own[0].p;
      if (!add_around_turns(own)) try_band(own, t, phases, false);
      for (const std::size_t j : {std::size_t{0}, envelope_points - 1}) {
        if (t[j] == (j == 0 ? columns_.ends.front() : columns_.ends.back()))
          add_edge(own, j, t[j], phases.at(m, p, j), columns_.offset(m), sum_);
      }
    });
    add_halves(t.front(), t.back(), 0, 0);
  }

  /// False only if the harmonics all pass far below the samples, or far above.
  [[nodiscard]] bool reaches_samples(const std::vector<Term>& terms, const Real& from, const Real& to) const {
    const std::array<OrbitPhases<Real>, 2> ends{{{columns_.trajectory, from}, {columns_.trajectory, to}}};
    return std::any_of(terms.begin(), terms.end(), [&](const Term& term) {
      const Real a = ends[0](term.harmonic.m, term.harmonic.p).frequency;
      const Real b = ends[1](term.harmonic.m, term.harmonic.p).frequency;
      const Real reach = abs(a - b) + abs(a) / 8;  // room for a turn in between
      return abs(a) + reach >= sum_.samples().front() && abs(a) - reach <= sum_.samples().back();
    });
  }

  /// What the zones of the harmonic's turning points leave of the subinterval. False if there is none in it.
  bool add_around_turns(Some own) {
    const Real &first = now_.t.front(), &last = now_.t.back();
    Real from = first;
    const auto add = [&](const Real& to) {
      const std::size_t others = unfit_.size();
      unfit_.insert(unfit_.end(), own.begin(), own.end());
      add_part({first, last}, from, to, others, 0);
      unfit_.resize(others);
    };
    for (const TurningZone<Real>& zone : turning_.zones_of(own[0].m, own[0].p)) {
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
    constexpr int deepest = std::numeric_limits<Real>::digits / 8 + 2;  // each halving gains 8 bits
    const AtPoints<Real> t = Grid::get().points(from, to);
    const PhasesAtPoints<Real> phases(columns_.trajectory, t, AtBreaks::later);
    const std::size_t last = unfit_.size();
    parts_.assign(unfit_.begin() + static_cast<std::ptrdiff_t>(first), unfit_.end());
    const Real per_time = 2 / (given.second - given.first);
    for (SeenHarmonic<Real>& part : parts_) {
      for (AtPoints<Real>& a : std::span(part.amplitude).first(columns_.parts())) {
        const AtPoints<Real> powers = Grid::get().rough_polynomial(a);
        for (std::size_t j = 0; j < envelope_points; j += width_of<V>)
          store_points(horner<envelope_points>(powers.data(), V((load_points<V>(t, j) - given.first) * per_time - 1)),
                       a, j);
      }
    }
    for_each_harmonic(parts_, [&](Some own) { try_band(own, t, phases, depth == deepest); });
    add_halves(from, to, last, depth);
  }

  /// Adds a harmonic over the times t. Columns that polynomials in f would not hold well enough go to unfit_ instead,
  /// unless it is `final`.
  void try_band(Some own, const AtPoints<Real>& t, const PhasesAtPoints<Real>& phases, bool final) {
    ECCMODES_DETAIL_WORK(64 * own.size());
    const int m = own[0].m, p = own[0].p;
    const ChirpPoints<Real> points(t, phases, m, p);
    if (!points.is_monotonic()) {
      if (!final && points.rise() != 0) unfit_.insert(unfit_.end(), own.begin(), own.end());  // or it has no width
      return;
    }
    const Real first = phases.at(m, p, 0).frequency, last = phases.at(m, p, envelope_points - 1).frequency;
    const Band<Real> band(sum_.samples(), lesser(first, last), greater(first, last));
    if (band.empty()) return;
    ChirpFit<Real> fit(points, columns_.parts(), columns_.offset(m), columns_.is_quick());
    // Neither error need be below what rounding causes.
    const Real radians =
        fit.phase_error > points.rounding_of_phase() ? Real(2 * pi<Real>() * fit.phase_error) : Real(0);
    bool is_faint = columns_.is_quick() && may_use_float_;
    fitted_.resize(std::max(fitted_.size(), own.size()));
    std::size_t count = 0;
    for (const SeenHarmonic<Real>& one : own) {
      const Real size = size_of(one), &allowed = allowed_[one.group];
      if (size == 0) continue;
      ChirpAmplitude<Real>& own_fit = fitted_[count];
      const Real error = fit.fit(one.amplitude, own_fit) / (allowed + sqrt(epsilon<Real>()) * size / 64);
      const Real excess = greater(error, radians * greater(Real(size / allowed), 16)) - 1;
      // Near the limit its halves take over gradually, so that the spectrum does not jump.
      const Real of_halves =
          final || !(excess * blend_parts > -1) ? Real(0) : smooth_step(Real(1 + excess * blend_parts));
      if (of_halves > 0) scale(unfit_.emplace_back(one).amplitude, of_halves), scale(own_fit.parts, 1 - of_halves);
      if (of_halves < 1) own_fit.column = one.column, ++count;
      // Float holds a harmonic that is within 12 decades of the unit, at any chirp that a phase in double allows.
      is_faint = is_faint && 16 * size < now_.groups[one.group].size && size * 1'000'000'000'000 > columns_.unit;
    }
    if (is_faint) fit.chirp.care = Care::faint;
    band.add(fit.chirp, std::span(fitted_).first(count), sum_);
  }

  void scale(std::array<AtPoints<Real>, 4>& amplitude, const Real& factor) const {
    for (AtPoints<Real>& part : std::span(amplitude).first(columns_.parts())) {
      for (Real& x : part) x *= factor;
    }
  }

  /// The largest of its amplitudes.
  [[nodiscard]] Real size_of(const SeenHarmonic<Real>& one) const {
    V size(0);
    for (const AtPoints<Real>& part : std::span(one.amplitude).first(columns_.parts())) {
      for (std::size_t j = 0; j < envelope_points; j += width_of<V>)
        size = greater(size, magnitude(load_points<V>(part, j)));
    }
    return highest(size);
  }

  ChirpSum<Real>& sum_;
  Columns<Real>& columns_;
  TurningPoints<Real> turning_;
  Subintervals<Real> now_;
  bool may_use_float_;
  std::vector<SeenHarmonic<Real>> seen_;   ///< in the subinterval at hand
  std::vector<Real> allowed_;              ///< there, the error of each harmonic's amplitude, by group
  std::vector<SeenHarmonic<Real>> unfit_;  ///< a stack of those that no chirp holds yet
  std::vector<SeenHarmonic<Real>> parts_;
  std::vector<ChirpAmplitude<Real>> fitted_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

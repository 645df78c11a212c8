// The spectrum of a harmonic near a time where its frequency turns back, by uniform_form.hpp.
//
// Beyond the extreme frequency z is negative. There z, the two factors and the mean of the two times go on linearly in
// f. A derivative needs those slopes, since its amplitude holds the change of the phase.
#pragma once

#include <map>

#include "chirp_fit.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The times of one harmonic that the uniform form covers.
template <class Real>
struct TurningZone {
  int m;
  int p;
  Real turn;
  Real from;
  Real to;
};

template <class Real>
class TurningPoints {
 public:
  explicit TurningPoints(Columns<Real>& columns) : columns_(columns) {
    std::vector<Term> terms;
    for (std::size_t interval = 0; interval < columns.intervals(); ++interval) {
      columns.terms_of(interval, terms);
      find_turns(interval, terms);
    }
    std::stable_sort(zones_.begin(), zones_.end(), by_harmonic);
    for (std::size_t i = 0; i < zones_.size(); ++i) {
      const auto limit = [&](std::size_t other, const Real& otherwise) -> Real {
        const bool same_harmonic =
            other < zones_.size() && zones_[other].m == zones_[i].m && zones_[other].p == zones_[i].p;
        return same_harmonic ? (zones_[other].turn + zones_[i].turn) / 2 : otherwise;
      };
      widen(zones_[i], limit(i - 1, columns.ends.front()), limit(i + 1, columns.ends.back()));
    }
  }

  /// In the order of time.
  [[nodiscard]] std::span<const TurningZone<Real>> zones_of(int m, int p) const {
    const auto [first, last] = std::equal_range(zones_.begin(), zones_.end(), Zone{m, p, 0, 0, 0}, by_harmonic);
    return {first, last};
  }

  void add_to(ChirpSum<Real>& sum) {
    for (const Zone& zone : zones_) add_zone(zone, sum);
  }

 private:
  using Zone = TurningZone<Real>;
  using Form = UniformForm<Real>;
  using Factors = std::vector<AtPoints<Complex<Real>>>;

  /// From z = 7 on, the plain terms are within 0.6% of the uniform form. At z = -6 it has fallen to 2e-5 of its peak.
  static constexpr int lit_z = 7;
  static constexpr int dark_z = 6;

  static bool by_harmonic(const Zone& a, const Zone& b) { return std::pair(a.m, a.p) < std::pair(b.m, b.p); }

  [[nodiscard]] HarmonicPhase<Real> phase(const Zone& zone, const Real& t) const {
    return OrbitPhases<Real>(columns_.trajectory, t)(zone.m, zone.p);
  }

  void find_turns(std::size_t interval, const std::vector<Term>& terms) {
    const AtPoints<Real> t = columns_.points_of(interval);
    const PhasesAtPoints<Real> phases(columns_.trajectory, t);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      Zone zone{terms[i].harmonic.m, terms[i].harmonic.p, 0, 0, 0};
      if (i > 0 && terms[i - 1].harmonic.m == zone.m && terms[i - 1].harmonic.p == zone.p) continue;
      AtPoints<Real> chirp;
      for (std::size_t j = 0; j < envelope_points; j += width_of<PointLanes<Real>>)
        store_points(phases(zone.m, zone.p, j).chirp, chirp, j);
      for (std::size_t j = 1; j < envelope_points; ++j) {
        if ((chirp[j - 1] < 0) == (chirp[j] < 0)) continue;
        zone.turn = root_between<Real>([&](const Real& at) { return phase(zone, at).chirp; }, t[j - 1], t[j]);
        if (phase(zone, zone.turn).bend != 0) zones_.push_back(zone);
      }
    }
  }

  /// The change of frequency for a unit of z, near the turn. Its sign is that of the side where there are two times.
  static Real airy_width(const HarmonicPhase<Real>& turn) {
    const Real size = cube_root(Real(abs(turn.bend) / (8 * square(pi<Real>()))));
    return turn.bend < 0 ? -size : size;
  }

  [[nodiscard]] Real time_of(const Zone& zone, const Real& frequency, const Real& limit) const {
    return root_between<Real>([&](const Real& t) -> Real { return phase(zone, t).frequency - frequency; }, zone.turn,
                              limit);
  }

  void widen(Zone& zone, const Real& earliest, const Real& latest) const {
    const HarmonicPhase<Real> turn = phase(zone, zone.turn);
    const Real width = airy_width(turn);
    Real z = lit_z;
    for (const Real& t : {earliest, latest})
      z = lesser(z, greater(Real((phase(zone, t).frequency - turn.frequency) / width), 0));
    // That z is linear in f. The true one can be far larger, where the orbit lingers on the early side.
    const auto excess_z = [&](const Real& linear_z) -> Real {
      const Real f = turn.frequency + linear_z * width;
      zone.from = time_of(zone, f, earliest);
      zone.to = time_of(zone, f, latest);
      const Real gap = phase(zone, zone.to).turns - phase(zone, zone.from).turns - f * (zone.to - zone.from);
      return square(cube_root(Real(3 * pi<Real>() / 2 * abs(gap)))) - lit_z;
    };
    if (excess_z(z) > 0) excess_z(root_between<Real>(excess_z, 0, z));
  }

  /// Adds half the conjugates of the harmonic's amplitudes at these times to amplitudes_, times the first factors. By
  /// the others, the first column adds to each further one.
  void add_amplitudes(const Zone& zone, const AtPoints<Real>& t, const Factors& factors) {
    const auto [early, late] = std::minmax_element(t.begin(), t.end());
    for (std::size_t interval = columns_.interval_at(*early); interval <= columns_.interval_at(*late); ++interval) {
      const auto inside = [&](const Real& at) { return columns_.interval_at(at) == interval; };
      if (std::none_of(t.begin(), t.end(), inside)) continue;
      const auto [known, is_new] = terms_.try_emplace(interval);
      if (is_new) {
        columns_.terms_of(interval, known->second);
        std::erase_if(known->second, [&](const Term& x) { return x.harmonic.m != zone.m || x.harmonic.p != zone.p; });
      }
      columns_.sample(interval, known->second, t, false, seen_);
      const auto add = [&](const std::array<AtPoints<Real>, 4>& a, std::size_t column, const auto& factor) {
        auto to = std::partition_point(amplitudes_.begin(), amplitudes_.end(),
                                       [&](const auto& x) { return x.column < column; });
        if (to == amplitudes_.end() || to->column != column) to = amplitudes_.insert(to, {column, {}});
        for (std::size_t j = 0; j < envelope_points; ++j) {
          for (std::size_t k = 0; k < 2 && inside(t[j]); ++k) {
            const auto [re, im] = factor[j] * Complex<Real>{a[k][j] / 2, -a[k + 2][j] / 2};
            to->parts[k][j] += re, to->parts[k + 2][j] += im;
          }
        }
      };
      for (const SeenHarmonic<Real>& one : seen_) add(one.amplitude, one.column, factors[0]);
      for (std::size_t k = 1; k < factors.size() && !seen_.empty(); ++k) add(seen_[0].amplitude, k, factors[k]);
    }
  }

  /// Adds shares of some forms, with Ai taken at z. Derivatives get so much of their further terms.
  void add_forms(const Zone& zone, const AtPoints<Form>& forms, const AtPoints<Real>& z, const AtPoints<Real>& share,
                 const Real& further) {
    const Real step = (zone.to - zone.from) / 100'000;  // for the slope of an amplitude
    const std::size_t count = 1 + (further > 0 ? columns_.derivatives() : 0);
    std::array<Factors, 2> own{Factors(count), Factors(count)}, next = own;
    std::array<AtPoints<Real>, 2> t;
    for (std::size_t j = 0; j < envelope_points; ++j) {
      const auto factors = forms[j].factors(z[j]);
      for (std::size_t side = 0; side < 2; ++side)
        t[side][j] = forms[j].t[side], own[side][0][j] = share[j] * factors[side];
      for (std::size_t k = 1; k < count; ++k) {
        const std::array slopes{columns_.slope_of_phase(k, zone.m, zone.p, t[0][j]),
                                columns_.slope_of_phase(k, zone.m, zone.p, t[1][j])};
        for (std::size_t side = 0; side < 2; ++side) {
          const auto [of_value, of_slope] = forms[j].changes(side, further * own[side][0][j], slopes);
          next[side][k][j] = Real(1 / step) * of_slope, own[side][k][j] = of_value - next[side][k][j];
        }
      }
    }
    for (std::size_t side = 0; side < 2; ++side) {
      add_amplitudes(zone, t[side], own[side]);
      for (Real& one : t[side]) one += step;
      if (count > 1) add_amplitudes(zone, t[side], next[side]);
    }
  }

  void add_zone(const Zone& zone, ChirpSum<Real>& sum) {
    const HarmonicPhase<Real> turn = phase(zone, zone.turn);
    const Real width = airy_width(turn);
    const Real lit = phase(zone, zone.from).frequency - turn.frequency;
    const Real dark = -dark_z * width;
    if (Band<Real>(sum.samples(), turn.frequency + lesser(lit, dark), turn.frequency + greater(lit, dark)).empty())
      return;
    terms_.clear();

    const auto form_at = [&](const Real& f) {
      const std::array t{time_of(zone, f, turn.bend > 0 ? zone.to : zone.from),
                         time_of(zone, f, turn.bend > 0 ? zone.from : zone.to)};
      return Form(f, t, {phase(zone, t[0]), phase(zone, t[1])});
    };

    // Two values of z give those lines. A shorter base would magnify rounding, and a fast precession, so they fade.
    constexpr int nearest_parts = 1000, base_parts = 4;  // of the lit side, and of a unit of z
    const std::array<Real, 2> near_z{lit / (width * nearest_parts),
                                     lesser(Real(lit / (2 * width)), Real(Real(1) / base_parts))};
    const bool has_two_sides = square(nearest_parts) * near_z[0] > 1;
    const Real strength = has_two_sides ? smooth_step(Real(base_parts * near_z[1])) : Real(0);
    const Real per_z = has_two_sides ? Real(strength / (near_z[1] - near_z[0])) : Real(0);
    std::array<AtPoints<Form>, 2> close;
    for (std::size_t k = 0; k < 2; ++k)
      close[k].fill(has_two_sides ? form_at(turn.frequency + width * near_z[k]) : Form(zone.turn, width));
    const Real later = per_z * ((close[1][0].t[0] + close[1][0].t[1]) / 2 - zone.turn);

    // Over each of these bands Ai goes through less than half a period.
    constexpr int lit_bands = 7;
    constexpr int dark_bands = 3;
    const auto edge = [&](int i) -> Real {
      return turn.frequency + (i < 0 ? -dark * i / dark_bands : lit * i / lit_bands);
    };
    for (int i = -dark_bands; i < lit_bands; ++i) {
      const Real low = lesser(edge(i), edge(i + 1));
      const Real high = greater(edge(i), edge(i + 1));
      const Band<Real> band(sum.samples(), low, high);
      if (band.empty()) continue;
      const bool is_lit = i >= 0 && has_two_sides;
      AtPoints<Real> x, z, turns;  // x are the zeros of a Chebyshev polynomial, which keep clear of the turn itself
      std::array<AtPoints<Real>, 2> share;
      AtPoints<Form> forms = close[0];
      for (std::size_t j = 0; j < envelope_points; ++j) {
        x[j] = cos(pi<Real>() * static_cast<Real>(2 * j + 1) / (2 * envelope_points));
        const Real f = (low + high) / 2 + (high - low) / 2 * x[j];
        if (is_lit) forms[j] = form_at(f);
        z[j] = is_lit ? forms[j].z : Real((f - turn.frequency) / width);
        turns[j] = is_lit ? forms[j].turns : Real(turn.turns - f * zone.turn - width * later * z[j] * z[j] / 2);
        share[1][j] = is_lit ? Real(0) : Real((z[j] - near_z[0]) * per_z), share[0][j] = 1 - share[1][j];
      }
      amplitudes_.clear();
      add_forms(zone, forms, z, share[0], strength);
      if (!is_lit) add_forms(zone, close[1], z, share[1], strength);
      const Interpolator<Real, envelope_points> through(x);
      for (ChirpAmplitude<Real>& one : amplitudes_) {
        for (auto& part : one.parts) part = through(part);
      }
      Chirp<Real> chirp{0, 0, (low + high) / 2, 2 / (high - low), true, Care::full, through(turns)};
      chirp.phase[0] += columns_.offset(zone.m);
      band.add(chirp, amplitudes_, sum);
    }
  }

  Columns<Real>& columns_;
  std::vector<Zone> zones_;
  std::map<std::size_t, std::vector<Term>> terms_;  ///< of the zone in hand, by interval
  std::vector<SeenHarmonic<Real>> seen_;
  std::vector<ChirpAmplitude<Real>> amplitudes_;  ///< of the band in hand
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// The spectrum of a harmonic near a time where its frequency turns back, and plain stationary phase would be infinite.
//
// There two times share each frequency. With their plain terms g+ exp(i psi+ + i pi/4) and g- exp(i psi- - i pi/4), the
// uniform form of Chester, Friedman and Ursell (1957) is, with (4/3) z^(3/2) = psi- - psi+,
//
//     sqrt(pi) exp(i (psi+ + psi-) / 2) [(g+ + g-) z^(1/4) Ai(-z) - i (g+ - g-) z^(-1/4) Ai'(-z)].
//
// Beyond the extreme frequency, z is negative and linear in f, and the two factors keep their last values.
#pragma once

#include <map>

#include "../../../numerics/special/airy.hpp"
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

  /// The uniform form at some frequencies. Each side has the times at which the frequency rises, or falls.
  struct Uniform {
    AtPoints<Real> turns;
    AtPoints<Real> z;
    std::array<AtPoints<Real>, 2> t;
    std::array<AtPoints<Real>, 2> even;  ///< what makes their amplitudes the factor of Ai
    std::array<AtPoints<Real>, 2> odd;   ///< and that of -i Ai'
  };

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

  /// Adds half the conjugates of the harmonic's amplitudes at these times, each times its factor, to amplitudes_.
  void add_amplitudes(const Zone& zone, const AtPoints<Real>& t, const AtPoints<Complex<Real>>& factor) {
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
      for (const auto& [m, p, column, group, a] : seen_) {
        auto to = std::partition_point(amplitudes_.begin(), amplitudes_.end(),
                                       [c = column](const auto& x) { return x.column < c; });
        if (to == amplitudes_.end() || to->column != column) to = amplitudes_.insert(to, {column, {}});
        for (std::size_t j = 0; j < envelope_points; ++j) {
          for (std::size_t k = 0; k < 2 && inside(t[j]); ++k) {
            const auto [re, im] = factor[j] * Complex<Real>{a[k][j] / 2, -a[k + 2][j] / 2};
            to->parts[k][j] += re, to->parts[k + 2][j] += im;
          }
        }
      }
    }
  }

  Uniform lit_side(const Zone& zone, const HarmonicPhase<Real>& turn, const AtPoints<Real>& f) const {
    Uniform form;
    auto& t = form.t;
    for (std::size_t j = 0; j < envelope_points; ++j) {
      t[0][j] = time_of(zone, f[j], turn.bend > 0 ? zone.to : zone.from);
      t[1][j] = time_of(zone, f[j], turn.bend > 0 ? zone.from : zone.to);
      const std::array at{phase(zone, t[0][j]), phase(zone, t[1][j])};
      const Real rising = at[0].turns - f[j] * t[0][j];
      const Real falling = at[1].turns - f[j] * t[1][j];
      // Close to the turn the difference of the phases cancels, and is the area of a parabola.
      const Real parabola = abs((f[j] - turn.frequency) * (t[0][j] - t[1][j])) * 2 / 3;
      const bool is_close = parabola < sqrt(epsilon<Real>() * (abs(rising) + abs(f[j] * t[0][j])));
      const Real root_z = cube_root(Real(3 * pi<Real>() / 2 * (is_close ? parabola : abs(falling - rising))));
      form.turns[j] = (rising + falling) / 2, form.z[j] = root_z * root_z;
      for (std::size_t side = 0; side < 2; ++side) {
        form.even[side][j] = sqrt(pi<Real>() * root_z / abs(at[side].chirp));
        form.odd[side][j] = (side == 0 ? form.even[side][j] : -form.even[side][j]) / root_z;
      }
    }
    return form;
  }

  void add_zone(const Zone& zone, ChirpSum<Real>& sum) {
    const HarmonicPhase<Real> turn = phase(zone, zone.turn);
    const Real width = airy_width(turn);
    const Real lit = phase(zone, zone.from).frequency - turn.frequency;
    const Real dark = -dark_z * width;
    if (Band<Real>(sum.samples(), turn.frequency + lesser(lit, dark), turn.frequency + greater(lit, dark)).empty())
      return;
    terms_.clear();

    // Where there are not two times, the phase is the cubic about the turn, and Ai has the amplitude at the turn.
    AtPoints<Real> same;
    same.fill(turn.frequency + lit / 1000);
    const bool has_two_sides = 1000 * lit / width > 1;
    Uniform at_turn = has_two_sides ? lit_side(zone, turn, same) : Uniform{};
    at_turn.even = {};
    same.fill(zone.turn);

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
      AtPoints<Real> x;  // zeros of a Chebyshev polynomial, which keep clear of the turn itself
      AtPoints<Real> f;
      for (std::size_t j = 0; j < envelope_points; ++j) {
        x[j] = cos(pi<Real>() * static_cast<Real>(2 * j + 1) / (2 * envelope_points));
        f[j] = (low + high) / 2 + (high - low) / 2 * x[j];
        at_turn.turns[j] = turn.turns - f[j] * zone.turn, at_turn.z[j] = (f[j] - turn.frequency) / width;
      }
      const bool is_lit = i >= 0 && has_two_sides;
      const Uniform form = is_lit ? lit_side(zone, turn, f) : at_turn;
      std::array<AtPoints<Complex<Real>>, 3> factors;  // of the two sides, and of the turn
      for (std::size_t j = 0; j < envelope_points; ++j) {
        const auto [ai, slope] = airy_and_slope(-static_cast<double>(form.z[j]));
        for (std::size_t side = 0; side < 2; ++side)
          factors[side][j] = {Real(ai) * form.even[side][j], Real(-slope) * form.odd[side][j]};
        factors[2][j] = {Real(ai) / abs(width), 0};
      }
      amplitudes_.clear();
      for (std::size_t side = 0; side < 2 && has_two_sides; ++side) add_amplitudes(zone, form.t[side], factors[side]);
      if (!is_lit) add_amplitudes(zone, same, factors[2]);
      const Interpolator<Real, envelope_points> through(x);
      for (ChirpAmplitude<Real>& one : amplitudes_) {
        for (auto& part : one.parts) part = through(part);
      }
      Chirp<Real> chirp{0, 0, (low + high) / 2, 2 / (high - low), true, Care::full, through(form.turns)};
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

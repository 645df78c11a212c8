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
#include "../terms/seen_harmonics.hpp"
#include "band.hpp"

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
  explicit TurningPoints(SeenHarmonics<Real>& harmonics) : harmonics_(harmonics) {
    std::vector<Term> terms;
    for (std::size_t interval = 0; interval < harmonics.intervals(); ++interval) {
      harmonics.terms_of(interval, terms);
      find_turns(interval, terms);
    }
    std::stable_sort(zones_.begin(), zones_.end(), by_harmonic);
    for (std::size_t i = 0; i < zones_.size(); ++i) {
      const auto limit = [&](std::size_t other, const Real& otherwise) -> Real {
        const bool same_harmonic =
            other < zones_.size() && zones_[other].m == zones_[i].m && zones_[other].p == zones_[i].p;
        return same_harmonic ? (zones_[other].turn + zones_[i].turn) / 2 : otherwise;
      };
      widen(zones_[i], limit(i - 1, harmonics.ends.front()), limit(i + 1, harmonics.ends.back()));
    }
  }

  /// In the order of time.
  [[nodiscard]] std::span<const TurningZone<Real>> zones_of(int m, int p) const {
    const auto [first, last] = std::equal_range(zones_.begin(), zones_.end(), Zone{m, p, 0, 0, 0}, by_harmonic);
    return {first, last};
  }

  void add_to(ChirpSum<Real>& sum, const Rows& rows) {
    for (const Zone& zone : zones_) {
      sum.row = rows.of(zone.m, zone.p);
      add_zone(zone, sum);
    }
  }

 private:
  using Zone = TurningZone<Real>;
  using Pair = std::array<Complex<Real>, 2>;  ///< for the two outputs

  /// The uniform form at one frequency.
  struct Uniform {
    Real turns;
    Real z;
    Pair even;  ///< the factor of Ai
    Pair odd;   ///< the factor of -i Ai'
  };

  /// From z = 7 on, the plain terms are within 0.6% of the uniform form. At z = -6 it has fallen to 2e-5 of its peak.
  static constexpr int lit_z = 7;
  static constexpr int dark_z = 6;

  static bool by_harmonic(const Zone& a, const Zone& b) { return std::pair(a.m, a.p) < std::pair(b.m, b.p); }

  [[nodiscard]] HarmonicPhase<Real> phase(const Zone& zone, const Real& t) const {
    return OrbitPhases<Real>(harmonics_.trajectory, t)(zone.m, zone.p);
  }

  void find_turns(std::size_t interval, const std::vector<Term>& terms) {
    const auto t =
        ChebyshevGrid<Real, envelope_points>::get().points(harmonics_.ends[interval], harmonics_.ends[interval + 1]);
    const auto phases = phases_at(harmonics_.trajectory, t);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      Zone zone{terms[i].harmonic.m, terms[i].harmonic.p, 0, 0, 0};
      if (i > 0 && terms[i - 1].harmonic.m == zone.m && terms[i - 1].harmonic.p == zone.p) continue;
      for (std::size_t j = 1; j < envelope_points; ++j) {
        if ((phases[j - 1](zone.m, zone.p).chirp < 0) == (phases[j](zone.m, zone.p).chirp < 0)) continue;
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

  /// Half the conjugates of the harmonic's two amplitudes.
  AtPoints<Pair> amplitudes(const Zone& zone, const AtPoints<Real>& t) {
    const std::span<const Real> intervals = harmonics_.ends;
    AtPoints<Pair> result{};
    for (std::size_t interval = 0; interval < harmonics_.intervals(); ++interval) {
      const auto inside = [&](const Real& at) { return intervals[interval] <= at && at <= intervals[interval + 1]; };
      if (std::none_of(t.begin(), t.end(), inside)) continue;
      const auto [known, is_new] = terms_.try_emplace(interval);
      if (is_new) {
        harmonics_.terms_of(interval, known->second);
        std::erase_if(known->second, [&](const Term& x) { return x.harmonic.m != zone.m || x.harmonic.p != zone.p; });
      }
      harmonics_.sample(interval, known->second, t, false, seen_);
      for (std::size_t j = 0; j < envelope_points && !seen_.empty(); ++j) {
        const auto& a = seen_[0].amplitude;
        if (inside(t[j])) result[j] = {{{a[0][j] / 2, -a[2][j] / 2}, {a[1][j] / 2, -a[3][j] / 2}}};
      }
    }
    return result;
  }

  AtPoints<Uniform> lit_side(const Zone& zone, const HarmonicPhase<Real>& turn, const AtPoints<Real>& f) {
    std::array<AtPoints<Real>, 2> t;  // where the frequency rises, and where it falls
    for (std::size_t j = 0; j < envelope_points; ++j) {
      t[0][j] = time_of(zone, f[j], turn.bend > 0 ? zone.to : zone.from);
      t[1][j] = time_of(zone, f[j], turn.bend > 0 ? zone.from : zone.to);
    }
    const std::array a{amplitudes(zone, t[0]), amplitudes(zone, t[1])};
    AtPoints<Uniform> form;
    for (std::size_t j = 0; j < envelope_points; ++j) {
      const std::array at{phase(zone, t[0][j]), phase(zone, t[1][j])};
      const Real rising = at[0].turns - f[j] * t[0][j];
      const Real falling = at[1].turns - f[j] * t[1][j];
      // Close to the turn the difference of the phases cancels, and is the area of a parabola.
      const Real parabola = abs((f[j] - turn.frequency) * (t[0][j] - t[1][j])) * 2 / 3;
      const bool is_close = parabola < sqrt(epsilon<Real>() * (abs(rising) + abs(f[j] * t[0][j])));
      const Real root_z = cube_root(Real(3 * pi<Real>() / 2 * (is_close ? parabola : abs(falling - rising))));
      form[j] = {(rising + falling) / 2, root_z * root_z, {}, {}};
      for (std::size_t side = 0; side < 2; ++side) {
        const Real even = sqrt(pi<Real>() * root_z / abs(at[side].chirp));
        for (std::size_t k = 0; k < 2; ++k) {
          form[j].even[k] = form[j].even[k] + a[side][j][k] * Complex<Real>{even, 0};
          form[j].odd[k] = form[j].odd[k] + a[side][j][k] * Complex<Real>{(side == 0 ? even : -even) / root_z, 0};
        }
      }
    }
    return form;
  }

  /// The cubic approximation of the phase about the turn.
  static AtPoints<Uniform> from_turn(const Zone& zone, const HarmonicPhase<Real>& turn, Uniform at_turn,
                                     const AtPoints<Real>& f) {
    AtPoints<Uniform> form;
    for (std::size_t j = 0; j < envelope_points; ++j) {
      at_turn.turns = turn.turns - f[j] * zone.turn;
      at_turn.z = (f[j] - turn.frequency) / airy_width(turn);
      form[j] = at_turn;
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

    AtPoints<Real> same;
    same.fill(zone.turn);
    Uniform at_turn{0, 0, amplitudes(zone, same)[0], {}};
    for (Complex<Real>& even : at_turn.even) even = even * Complex<Real>{1 / abs(width), 0};
    const bool has_two_sides = 1000 * lit / width > 1;
    if (has_two_sides) {
      same.fill(turn.frequency + lit / 1000);
      at_turn.odd = lit_side(zone, turn, same)[0].odd;
    }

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
      }
      Chirp<Real> chirp{0, 0, (low + high) / 2, 2 / (high - low), true, Care::full, {}, {}};
      fill(chirp, x, i >= 0 && has_two_sides ? lit_side(zone, turn, f) : from_turn(zone, turn, at_turn, f));
      chirp.phase[0] += harmonics_.offset(zone.m);
      band.add(chirp, sum);
    }
  }

  static void fill(Chirp<Real>& chirp, const AtPoints<Real>& x, const AtPoints<Uniform>& form) {
    for (std::size_t j = 0; j < envelope_points; ++j) {
      const auto [ai, slope] = airy_and_slope(-static_cast<double>(form[j].z));
      chirp.phase[j] = form[j].turns;
      for (std::size_t k = 0; k < 2; ++k) {
        const Complex<Real> value =
            form[j].even[k] * Complex<Real>{Real(ai), 0} + form[j].odd[k] * Complex<Real>{0, Real(-slope)};
        chirp.amplitude[k][j] = value.re;
        chirp.amplitude[k + 2][j] = value.im;
      }
    }
    const Interpolator<Real, envelope_points> through(x);
    chirp.phase = through(chirp.phase);
    for (auto& part : chirp.amplitude) part = through(part);
  }

  SeenHarmonics<Real>& harmonics_;
  std::vector<Zone> zones_;
  std::map<std::size_t, std::vector<Term>> terms_;  ///< of the zone in hand, by interval
  std::vector<SeenHarmonic<Real>> seen_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

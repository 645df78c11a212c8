// Which harmonics the strain of an inspiral holds at each time, and their envelopes.
//
// Harmonics are selected at the ends of the intervals. One that either end needs is whole throughout the interval, and
// fades to nothing over the interval next to it. So fading only ever adds to a set that meets the tolerance.
#pragma once

#include "../../types/strain_options.hpp"
#include "../selection/selection.hpp"
#include "term_amplitudes.hpp"
#include "view.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class Schedule final : public Envelopes<Real> {
 public:
  using Envelopes<Real>::trajectory, Envelopes<Real>::intervals;

  const int order;
  const Effects effects;
  ModeSet memory_modes = 0;  ///< those whose constant memory is wanted

  /// Makes every check, so that nothing is refused once output has been written. `loudness` is that of View.
  Schedule(const Caller& caller, const Trajectory<Real>& of, const StrainOptions<Wide<Real>>& options,
           const std::array<Real, mode_count>& loudness, Share groups = Share::of_all)
      : Envelopes<Real>({of, of.intervals, options.tolerance / interpolation_parts,
                         options.order >= Order::one_and_half_pn, groups}),
        order(checked(caller, options.order)),
        effects(checked(caller, Effects{options.memory, options.tail_scale})) {
    check_selection_tolerance(caller, options.tolerance);
    this->modes = checked(caller, std::span(options.modes), order);
    if (options.harmonics.empty()) {
      if (effects.memory) memory_modes = checked(caller, std::span(options.modes), highest_order);
      needed_.resize(trajectory.intervals.size());
      const Real tolerance = options.tolerance * selection_share(this->modes, loudness, groups == Share::of_sidebands);
      std::array<ModeSet, mode_count> members{};
      for_each_lane(this->modes,
                    [&](int row) { members[this->group_of(static_cast<std::size_t>(row))] |= ModeSet{1} << row; });
      for (std::size_t group = 0; group < mode_count; ++group) {
        for (std::size_t node = 0; node < needed_.size() && members[group] != 0; ++node)
          select_at(caller, node, members[group], tolerance, options.max_harmonics);
      }
    } else {
      take_list(caller, options);
    }
  }

  /// The harmonics and the intervals of another one, on a trajectory that is close to its own.
  Schedule(const Schedule& held, const Trajectory<Real>& of)
      : Envelopes<Real>({of, held.ends, held.interpolation_share, held.is_complex, held.share, held.modes}),
        order(held.order),
        effects(held.effects),
        needed_(held.needed_),
        listed_(held.listed_) {}

  void terms_of(std::size_t interval, std::vector<Term>& terms) override {
    terms = listed_;
    ECCMODES_DETAIL_WORK(64 + terms.capacity());
    if (needed_.empty()) return;
    std::array<Ranges, 2> whole{};  // at the two ends
    for (std::size_t end = 0; end < 2; ++end) {
      for (std::size_t node = std::max<std::size_t>(interval + end, 1) - 1;
           node <= std::min(interval + end + 1, intervals()); ++node) {
        for (std::size_t series = 0; series < series_count; ++series) whole[end][series].include(needed_[node][series]);
      }
    }
    for (int m = 0; m <= mode_table.back().l; ++m) {
      std::array<std::size_t, mode_count> rows{};
      std::size_t row_count = 0;
      Range all;
      for (std::size_t row = 0; row < mode_count; ++row) {
        if (mode_table[row].m != m) continue;
        rows[row_count++] = row;
        for (const Ranges& at_end : whole) {
          for (const bool negative : {false, true}) all.include(at_end[series_of(row, negative)]);
        }
      }
      for (int p = all.low; p <= all.high; ++p) {
        for (const std::size_t row : std::span(rows).first(row_count)) {
          const bool at_start = whole[0][series_of(row, p < 0)].holds(p);
          const bool at_end = whole[1][series_of(row, p < 0)].holds(p);
          if (at_start || at_end) terms.push_back({{mode_table[row].l, m, p}, row, at_start, at_end});
        }
      }
    }
  }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> out) override {
    sample_nutated(interval, terms, t, 0, [&](std::size_t i, std::size_t j, const Real& re, const Real& im) {
      out[i].re[j] = re, out[i].im[j] = im;
    });
  }

  void nutate(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> values) override {
    constexpr int parts = 256;  // the amplitudes are linear in the spins below 2PN order, so the step can be long
    sample_nutated(interval, terms, t, Real(1) / parts,
                   [&](std::size_t i, std::size_t j, const Real& re, const Real& im) {
                     values[i].re[j] = parts * (re - values[i].re[j]), values[i].im[j] = parts * (im - values[i].im[j]);
                   });
  }

 private:
  /// The p of one series. The few gaps of a selection are filled.
  struct Range {
    int low = std::numeric_limits<int>::max();
    int high = std::numeric_limits<int>::min();

    void include(const Range& other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
    [[nodiscard]] bool holds(int p) const { return low <= p && p <= high; }
  };
  using Ranges = std::array<Range, series_count>;

  /// Calls put(i, j, re, im) with the envelope of term i at time j, as if the nutation were larger by `more`.
  template <class Put>
  void sample_nutated(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, const Real& more,
                      Put put) {
    AtPoints<Binary<Real>> binaries;
    std::array<AtPoints<Real>, 4> weight;  // of a term, by its two flags
    for (std::size_t j = 0; j < envelope_points; ++j) {
      Binary<Real>& binary = binaries[j] = binary_at(trajectory, t[j]);
      if (more != 0) binary.chi1 += more * (1 + binary.q) / 2, binary.chi2 -= more * (1 + 1 / binary.q) / 2;
      const Real x = one_minus_square(binary.e) * binary.y * binary.y;
      weight[1][j] = x * rise(interval, t[j]);
      weight[2][j] = x - weight[1][j];
      weight[3][j] = x;
    }
    const auto values = amplitudes_.at(binaries, terms, order, effects);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const AtPoints<Real>& own = weight[(terms[i].at_start ? 2U : 0U) + (terms[i].at_end ? 1U : 0U)];
      for (std::size_t j = 0; j < envelope_points; ++j) {
        const std::complex<Real>& value = values[i * envelope_points + j];
        put(i, j, own[j] * value.real(), own[j] * value.imag());
      }
    }
  }

  /// The share of a term's amplitude that counts at a time in its interval. It has no kink at either end.
  [[nodiscard]] Real rise(std::size_t interval, const Real& t) const {
    const Real x = (t - this->ends[interval]) / (this->ends[interval + 1] - this->ends[interval]);
    return x * x * (3 - 2 * x);
  }

  void select_at(const Caller& caller, std::size_t node, ModeSet rows, const Real& tolerance,
                 std::size_t max_harmonics) {
    const Binary<Real> binary = binary_at(trajectory, trajectory.intervals[node]);
    PowerProblem<Real> problem{caller, binary, order, radiating(binary, order, rows), effects};
    problem.max_harmonics = max_harmonics;
    const Real own =
        greater(Real(tolerance * strictness_of(this->share, binary.e)), lesser(tolerance, smallest_tolerance<Real>()));
    int highest_p = 0;
    for (const auto& [harmonic, value] : solve(problem, own).items) {
      needed_[node][series_of(find_mode(harmonic.l, harmonic.m), harmonic.p < 0)].include({harmonic.p, harmonic.p});
      highest_p = std::max(highest_p, std::abs(harmonic.p));
    }
    check_harmonic_phase(caller, trajectory.intervals[node], highest_p);
    // Each p = m and its neighbours carry the derivative by e at e = 0.
    for_each_lane(this->share == Share::of_sidebands && is_nearly_round(binary.e) ? rows : 0, [&](int bit) {
      const auto row = static_cast<std::size_t>(bit);
      const int m = mode_table[row].m, lowest_p = m > 0 && order >= first_order_at_p_zero ? 0 : 1;
      needed_[node][series_of(row, false)].include({std::max(m - 1, lowest_p), m + 1});
    });
  }

  void take_list(const Caller& caller, const StrainOptions<Real>& options) {
    if (options.harmonics.size() > options.max_harmonics) {
      refuse_count(caller, "harmonics.size()", static_cast<double>(options.harmonics.size()), options.max_harmonics);
    }
    std::int64_t highest_p = 0;
    for (std::size_t i = 0; i < options.harmonics.size(); ++i) {
      const Caller element(caller.function, "harmonics", i);
      const Canonical at = canonical(element, options.harmonics[i]);
      constexpr int longest_run = 1 << 26;
      if (at.magnitude > longest_run) refuse<std::length_error>(element, "|p|", at.magnitude, "at most 2^26");
      const auto [l, m] = mode_table[at.row()];
      if (at.magnitude == 0 && m == 0 && effects.memory)
        memory_modes |= at.mode() & checked(caller, std::span(options.modes), highest_order);
      if (!contains(this->modes, at.row()) || (at.magnitude == 0 && (m == 0 || order < first_order_at_p_zero)))
        continue;
      listed_.push_back({{l, m, static_cast<int>(at.negative() ? -at.magnitude : at.magnitude)}, at.row(), true, true});
      highest_p = std::max(highest_p, at.magnitude);
    }
    sort_terms(listed_);
    for (const Real& t : {trajectory.start(), trajectory.end()}) check_harmonic_phase(caller, t, highest_p);
  }

  void check_harmonic_phase(const Caller& caller, const Real& t, std::int64_t p) const {
    const Real anomaly = PieceView<Real>(trajectory.path, trajectory.path.find(t)).value(of_anomaly, t);
    check_phase(caller, "the phase of the highest harmonic", Real(static_cast<Real>(p) * anomaly));
  }

  std::vector<Ranges> needed_;  ///< at each end of an interval
  std::vector<Term> listed_;
  TermAmplitudes<Real> amplitudes_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

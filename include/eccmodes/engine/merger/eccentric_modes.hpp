// The envelopes of a whole signal: the baseline's modes, their sidebands, and the modulation that spreads both over p.
//
// No choice of harmonics is made. Each term is scaled down to nothing as its power falls below a share of the
// tolerance, so the strain is continuous in everything. The terms with p = m are always whole, and so are their two
// neighbours, which carry the derivative by e at e = 0.
#pragma once

#include "../inspiral/view.hpp"
#include "../selection/power_problem.hpp"
#include "sideband_tables.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The modes that the options list, each of which must be present. None means all of those.
inline ModeSet asked_modes(const Caller& caller, std::span<const Mode> listed, ModeSet present) {
  ModeSet asked = listed.empty() ? present : 0;
  for (std::size_t i = 0; i < listed.size(); ++i)
    asked |= ModeSet{1} << checked({caller.function, "modes", i}, listed[i], present);
  return asked;
}

template <class Real>
class EccentricModes final : public Envelopes<Real> {
 public:
  const WholeSignal<Real>& signal;

  /// Makes every check, so that nothing is refused once output has been written. `loudness` is that of View. A signal
  /// that has been moved shares the working memory of its `base`.
  EccentricModes(const Caller& caller, const WholeSignal<Real>& of, const StrainOptions<Real>& options,
                 const std::array<Real, mode_count>& loudness, Share groups = Share::of_all,
                 const EccentricModes* base = nullptr)
      : Envelopes<Real>({of.trajectory, {}, options.tolerance / interpolation_parts, true, groups}),
        signal(of),
        work_(base != nullptr ? base->work_ : std::make_shared<Work>()) {
    check_selection_tolerance(caller, options.tolerance);
    if (options.order != StrainOptions<Real>().order && options.order != Order::two_pn)
      refuse(caller, "order", static_cast<int>(options.order),
             "two_pn, or left as it is: a whole signal has no lower order");
    if (options.memory) refuse(caller, "memory", "true", "false: a whole signal has none");
    request_ = {0, 0, checked(caller, Effects{false, options.tail_scale}).tail_scale, 0, options.max_harmonics, groups};
    request_.modes = asked_modes(caller, options.modes, signal.modes);
    request_.tolerance = options.tolerance * selection_share(request_.modes, loudness, groups == Share::of_sidebands);
    take_list(caller, options);
    this->modes = request_.modes;
    this->ends = ends_ =
        intervals_with(signal.trajectory.intervals, signal.start, signal.trajectory.end(), signal.full_from);
    // Few, since the caller's modes may be noisy. But a spin turns by y^2 times the phase, and each radian needs four.
    const auto [e, y, anomaly, phase] = values_at<path_functions>(signal.trajectory.path, 0, signal.start);
    this->most_subintervals = greater(Real(4 * y * y * (phase_at(signal.trajectory, signal.peak) - phase)), 64);
    tables_ =
        std::make_unique<SidebandTables<Real>>(caller, signal, *this, request_, options.tolerance, base != nullptr);
    known_.resize(this->intervals());
  }

  void terms_of(std::size_t interval, std::vector<Term>& terms) override { terms = known(interval).terms; }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> out) override {
    const Known& whole = known_[interval];
    if (whole.values.empty() || t != whole.t) {
      evaluate(interval, t, modes_of(terms));
      return gather_terms(terms, out);
    }
    // Both lists are in one order.
    std::size_t k = 0;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      while (k < whole.terms.size() && comes_before(whole.terms[k], terms[i])) ++k;
      out[i] = k < whole.terms.size() && !comes_before(terms[i], whole.terms[k]) ? whole.values[k] : Envelope<Real>{};
    }
  }

 private:
  using V = PointLanes<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr std::size_t usual_terms = 64;
  static constexpr int longest_modulation = 12;
  static constexpr int modulation_margin =
      4096;  // an order fades in from this many times less power than the tolerance

  /// A whole interval, at its Chebyshev points.
  struct Known {
    bool is_set = false;
    AtPoints<Real> t;
    std::vector<Term> terms;
    std::vector<Envelope<Real>> values;  ///< not kept if there are very many
  };

  /// What all terms share at some points.
  struct Shared {
    AtPoints<Real> scale;      ///< s^2, as the signal fades in
    AtPoints<Real> sidebands;  ///< F |H_22|
    AtPoints<Real> variable;
    std::array<AtPoints<Real>, 4> modulation;
    AtPoints<Real> least;
  };

  struct Work {
    std::array<Series<Real>, mode_count> now;
    std::vector<Complex<V>> plain;
  };

  void take_list(const Caller& caller, const StrainOptions<Real>& options) {
    is_listed_ = !options.harmonics.empty();
    if (options.harmonics.size() > options.max_harmonics)
      refuse_count(caller, "harmonics.size()", static_cast<double>(options.harmonics.size()), options.max_harmonics);
    ModeSet used = 0;
    for (std::size_t i = 0; i < options.harmonics.size(); ++i) {
      const Caller element(caller.function, "harmonics", i);
      const auto [l, m, p] = options.harmonics[i];
      const std::size_t row = checked(element, Mode{l, m}, signal.modes);
      constexpr int largest_p = 20'000;  // a table holds every p below it, and the work grows as its square
      if (std::abs(std::int64_t{p}) > largest_p) refuse<std::length_error>(element, "p", p, "in [-20000, 20000]");
      if (!contains(request_.modes, row)) continue;
      used |= ModeSet{1} << row;
      if (m == 0 && p == 0) continue;
      listed_.push_back({{l, std::abs(m), m == 0 ? std::abs(p) : m < 0 ? -p : p}, row, true, true});
      constexpr int neighbours = 3;  // from which the modulation draws
      request_.least_p = std::max(request_.least_p, std::abs(p) + neighbours);
    }
    if (is_listed_) request_.modes = used;
    sort_terms(listed_);
  }

  /// Those whose power decides on these terms.
  [[nodiscard]] ModeSet modes_of(std::span<const Term> terms) const {
    ModeSet rows = 0;
    for (const Term& term : terms) rows |= ModeSet{1} << term.row;
    if (is_listed_) return rows;
    ModeSet groups = 0;
    for_each_lane(rows, [&](int row) { groups |= ModeSet{1} << this->group_of(static_cast<std::size_t>(row)); });
    for_each_lane(request_.modes, [&](int row) {
      rows |= ModeSet{contains(groups, this->group_of(static_cast<std::size_t>(row)))} << row;
    });
    return rows;
  }

  static bool is_whole(int m, int p) { return std::abs(p - m) <= 1; }

  const Known& known(std::size_t interval) {
    Known& whole = known_[interval];
    if (std::exchange(whole.is_set, true)) return whole;
    ECCMODES_DETAIL_STAGE("terms: envelopes");
    whole.t = this->points_of(interval);
    evaluate(interval, whole.t, request_.modes);
    whole.terms = listed_;
    whole.terms.reserve(usual_terms);
    for (int m = 0; m <= mode_table.back().l && !is_listed_; ++m) {
      ModeSet rows = 0;
      int low = m, high = m;
      for (std::size_t row = 0; row < mode_count; ++row) {
        if (mode_table[row].m != m || now_[row].values.empty()) continue;
        rows |= ModeSet{1} << row, low = std::min(low, now_[row].low), high = std::max(high, now_[row].high());
      }
      for (int p = low; p <= high; ++p) {
        for_each_lane(rows, [&](int bit) {
          const auto row = static_cast<std::size_t>(bit);
          if (now_[row].low <= p && p <= now_[row].high() && (is_whole(m, p) || is_heard(row, now_[row].at(p))))
            whole.terms.push_back({{mode_table[row].l, m, p}, row, true, true});
        });
      }
    }
    constexpr std::size_t most_kept = 1024;  // 128 kB for an interval
    if (whole.terms.size() < most_kept) {
      whole.values.resize(whole.terms.size());
      gather_terms(whole.terms, whole.values);
    }
    return whole;
  }

  /// How far a term's power has come from half of the least that it needs to twice that.
  [[nodiscard]] ECCMODES_DETAIL_INLINE V rise(std::size_t row, const Complex<V>& value, std::size_t j) const {
    return (square(value.re) + square(value.im)) * load_points<V>(per_least_[this->group_of(row)], j) - Real(1) / 3;
  }

  [[nodiscard]] bool is_heard(std::size_t row, const Envelope<Real>& value) const {
    V most(0);
    for (std::size_t j = 0; j < envelope_points; j += width)
      most = greater(most, rise(row, load_points<V>(value, j), j));
    return highest(most) > 0;
  }

  void gather_terms(std::span<const Term> terms, std::span<Envelope<Real>> out) const {
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const Series<Real>& own = now_[terms[i].row];
      const auto [l, m, p] = terms[i].harmonic;
      out[i] = {};
      for (std::size_t j = 0; j < envelope_points && own.low <= p && p <= own.high(); j += width) {
        const Complex<V> value = load_points<V>(own.at(p), j);
        const V scale = load_points<V>(shared_.scale, j) *
                        (is_listed_ || is_whole(m, p) ? V(1) : smooth_step(rise(terms[i].row, value, j)));
        store_points(Complex<V>{scale * value.re, scale * value.im}, out[i], j);
      }
    }
  }

  /// Sets now_ to all harmonics of these modes, but for their common scale.
  void evaluate(std::size_t interval, const AtPoints<Real>& t, ModeSet rows) {
    ECCMODES_DETAIL_STAGE("terms: envelopes");
    const std::size_t piece = signal.shape.find(this->middle_of(interval));
    const Sidebands<Real>* table = tables_->at(interval);
    const auto circular = [&](std::size_t row, const V& at) {
      const auto [re, im] =
          PieceView<Real>(signal.circular[place_in(signal.modes, row)], piece).template values<2>(0, at);
      return Complex<V>{re, im};
    };
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const V at = load_points<V>(t, j);
      const auto shape = PieceView<Real>(signal.shape, piece).template values<shape_functions>(0, at);
      const V &F = shape[of_fade], e = greater(V(F * shape[of_unfaded_e]), 0);
      const Complex<V> dominant = circular(find_mode(2, 2), at);
      store_points(V(one_minus_square(e) * smooth_step(V((at - signal.start) / (signal.full_from - signal.start)))),
                   shared_.scale, j);
      store_points(V(F * sqrt(square(dominant.re) + square(dominant.im))), shared_.sidebands, j);
      store_points(table != nullptr ? table->points.variable(at) : V(0), shared_.variable, j);
      for (std::size_t k = 0; k < shared_.modulation.size(); ++k)
        store_points(shape[of_modulation + k], shared_.modulation[k], j);
      store_points(V(request_.tolerance * least_share(e) * strictness_of(this->share, shape[of_unfaded_e])),
                   shared_.least, j);
    }
    for (Series<Real>& one : now_) one.values.clear();
    for_each_lane(rows & request_.modes, [&](int bit) {
      const auto row = static_cast<std::size_t>(bit);
      Envelope<Real> own;
      for (std::size_t j = 0; j < envelope_points; j += width)
        store_points(circular(row, load_points<V>(t, j)), own, j);
      if (table == nullptr) {
        now_[row].low = mode_table[row].m;
        now_[row].values.assign(mode_table[row].m > 0 ? 1 : 0, own);
      } else {
        add_sidebands(mode_table[row].m, own, table->series[row], now_[row]);
      }
    });
    for (std::size_t j = 0; j < envelope_points && !is_listed_; j += width) {
      std::array<V, mode_count> whole;
      whole.fill(V(sqrt(std::numeric_limits<Real>::min())));
      ModeSet groups = 0;
      for_each_lane(rows, [&](int bit) {
        const std::size_t group = this->group_of(static_cast<std::size_t>(bit));
        groups |= ModeSet{1} << group;
        for (const Envelope<Real>& value : now_.data()[bit].values)
          whole[group] = whole[group] + (square(load_points<V>(value.re, j)) + square(load_points<V>(value.im, j)));
      });
      for_each_lane(groups, [&](int group) {
        store_points(V(2 / (3 * whole.data()[group] * load_points<V>(shared_.least, j))), per_least_.data()[group], j);
      });
    }
  }

  [[nodiscard]] std::array<V, 2> exponents_of(int m, std::size_t j) const {
    const auto at = [&](std::size_t k) { return load_points<V>(shared_.modulation[k], j); };
    return Modulation<V>{at(0), at(1), at(2), at(3)}.exponents(m);
  }

  /// The number of orders of the modulation that matter. A mode with m = 0 has none.
  [[nodiscard]] int reach_of_modulation(int m) const {
    if (m == 0) return 0;
    Real size = 0;
    for (std::size_t j = 0; j < envelope_points; j += width) {
      for (const V& exponent : exponents_of(m, j)) size = greater(size, highest(magnitude(exponent)));
    }
    int reach = 1;
    for (Real next = size * size / 2;
         reach < longest_modulation && next * next * modulation_margin > request_.tolerance;)
      next *= size / (++reach + 1);
    return reach;
  }

  void add_sidebands(int m, const Envelope<Real>& circular, const Series<Real>& table, Series<Real>& out) {
    const int reach = reach_of_modulation(m), count = static_cast<int>(table.values.size());
    ECCMODES_DETAIL_WORK(table.values.size());
    out.low = table.low - reach;
    out.values.resize(table.values.size() + 2 * static_cast<std::size_t>(reach));
    plain_.resize(table.values.size());
    const Real per_least_order = modulation_margin / request_.tolerance;
    for (std::size_t j = 0; j < envelope_points; j += width) {
      const V x = load_points<V>(shared_.variable, j), size = load_points<V>(shared_.sidebands, j);
      // A term fades out where the next table may lack it, so that two tables agree where they meet.
      const V per_cut =
          1 / greater(horner<envelope_points>(table.cut.data(), x), sqrt(std::numeric_limits<Real>::min()));
      for (std::size_t i = 0; i < plain_.size(); ++i) {
        const V re = horner<envelope_points>(table.values[i].re.data(), x),
                im = horner<envelope_points>(table.values[i].im.data(), x);
        const bool is_kept = is_listed_ || is_whole(m, table.low + static_cast<int>(i));
        const V factor = is_kept ? size : V(size * smooth_step(V((re * re + im * im) * per_cut - 1)));
        plain_[i] = {factor * re, factor * im};
      }
      if (m > 0) plain_.data()[m - table.low] = plain_.data()[m - table.low] + load_points<V>(circular, j);
      std::array<V, 2 * longest_modulation + 1> taps;
      const std::array<V, 2> exponents = m > 0 ? exponents_of(m, j) : std::array{V(0), V(0)};
      for (int k = -reach; k <= reach; ++k) {
        const V tap = modulation_coefficient(exponents, k, reach + 2);
        taps.data()[k + reach] = std::abs(k) < 2 ? tap : V(tap * smooth_step(V(tap * tap * per_least_order - 1)));
      }
      for (int i = -reach; i < count + reach; ++i) {
        Complex<V> sum{V(0), V(0)};
        for (int k = std::max(-reach, -i); k <= std::min(reach, count - 1 - i); ++k) {
          const V& tap = taps.data()[k + reach];
          const Complex<V>& value = plain_.data()[i + k];
          sum = {sum.re + tap * value.re, sum.im + tap * value.im};
        }
        store_points(sum, out.values.data()[i + reach], j);
      }
    }
  }

  SidebandRequest<Real> request_;
  bool is_listed_ = false;
  std::vector<Term> listed_;
  std::vector<Real> ends_;
  std::unique_ptr<SidebandTables<Real>> tables_;
  std::vector<Known> known_;

  Shared shared_;                                     ///< this and the rest are of the last points
  std::array<AtPoints<Real>, mode_count> per_least_;  ///< by group
  std::shared_ptr<Work> work_;
  std::array<Series<Real>, mode_count>& now_ = work_->now;
  std::vector<Complex<V>>& plain_ = work_->plain;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

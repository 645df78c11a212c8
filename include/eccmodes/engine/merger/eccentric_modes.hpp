// The envelopes of a whole signal: the clock's modes, their sidebands, and the swing that spreads both over p.
//
// No choice of harmonics is made. Each term is scaled down to nothing as its power falls below a share of the
// tolerance, so the strain is continuous in everything. The terms with p = m are always whole.
#pragma once

#include "../inspiral/view.hpp"
#include "../selection/power_problem.hpp"
#include "sidebands.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class EccentricModes final : public Envelopes<Real> {
 public:
  const WholeSignal<Real>& signal;

  /// Makes every check, so that nothing is refused once output has been written. `loudness` is that of View.
  EccentricModes(const Caller& caller, const WholeSignal<Real>& of, const StrainOptions<Real>& options,
                 const std::array<Real, mode_count>& loudness)
      : Envelopes<Real>(of.trajectory, {}, options.tolerance / 64, true), signal(of) {
    check_selection_tolerance(caller, options.tolerance);
    if (options.order != StrainOptions<Real>().order && options.order != Order::two_pn)
      refuse(caller, "order", static_cast<int>(options.order),
             "two_pn, or left as it is: a whole signal has no lower order");
    if (options.memory) refuse(caller, "memory", "true", "false: a whole signal has none");
    request_ = {options.modes.empty() ? signal.modes : 0, 0, checked(caller, Effects{false, options.tail_scale}), 0,
                options.max_harmonics};
    for (std::size_t i = 0; i < options.modes.size(); ++i)
      request_.modes |= ModeSet{1} << checked({caller.function, "modes", i}, options.modes[i], signal.modes);
    request_.tolerance = options.tolerance * selection_share(request_.modes, loudness);
    take_list(caller, options);
    this->ends = ends_ =
        panels_with(signal.trajectory.path.breaks, signal.start, signal.trajectory.end(), signal.full_from);
    this->most_spans = 64;  // the caller's modes may be noisy
    lay_tables(caller, options.tolerance);
    known_.resize(this->panels());
  }

  void terms_of(std::size_t panel, std::vector<Term>& terms) override { terms = known(panel).terms; }

  void sample(std::size_t panel, std::span<const Term> terms, const AtPoints<Real>& t,
              std::span<Envelope<Real>> out) override {
    const Known& whole = known(panel);
    if (t == whole.t && terms.size() == whole.values.size())
      return void(std::copy(whole.values.begin(), whole.values.end(), out.begin()));
    evaluate(panel, t);
    gather_terms(terms, out);
  }

 private:
  using V = LanesOf<Real>;
  static constexpr auto width = static_cast<std::size_t>(width_of<V>);
  static constexpr int longest_swing = 12;

  /// A whole panel, at its Chebyshev points.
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
    AtPoints<Real> swing;
    AtPoints<Real> stretch;
    AtPoints<Real> least;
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
      if (std::abs(std::int64_t{p}) > 20'000) refuse<std::length_error>(element, "p", p, "in [-20000, 20000]");
      if (!contains(request_.modes, row)) continue;
      used |= ModeSet{1} << row;
      listed_.push_back({{l, std::abs(m), m < 0 ? -p : p}, row, true, true});
      request_.least_p = std::max(request_.least_p, std::abs(p) + 3);
    }
    if (is_listed_) request_.modes = used;
    sort_terms(listed_);
  }

  /// A table spans a factor 2 in frequency, or less under a small tolerance.
  void lay_tables(const Caller& caller, const Real& tolerance) {
    const Real widest = exp(pow(lesser(Real(tolerance * 10'000), 1), Real(1) / 16) * 5 / 6);
    std::size_t last = this->panels();
    while (last > 0 && ends_[last - 1] + ends_[last] > 2 * signal.circular_from) --last;
    table_of_.assign(this->panels(), none);
    while (last > 0) {
      std::size_t first = last - 1;
      const Real lowest = frequency_at(signal, ends_[last]) / widest;
      while (first > 0 && (frequency_at(signal, ends_[first - 1]) > lowest ||
                           ends_[first] > signal.circular_from - 100 * signal.trajectory.mass))
        --first;
      std::fill(&table_of_[first], &table_of_[last - 1] + 1, tables_.size());
      tables_.emplace_back(caller, signal, ends_[first], ends_[last], request_);
      last = first;
    }
  }

  const Known& known(std::size_t panel) {
    Known& whole = known_[panel];
    if (std::exchange(whole.is_set, true)) return whole;
    whole.t = ChebyshevGrid<Real, line_points>::get().points(ends_[panel], ends_[panel + 1]);
    evaluate(panel, whole.t);
    whole.terms = listed_;
    for (std::size_t row = 0; row < mode_count && !is_listed_; ++row) {
      for (int p = now_[row].low; p <= now_[row].high(); ++p) {
        if (p == mode_table[row].m || is_heard(now_[row].at(p)))
          whole.terms.push_back({{mode_table[row].l, mode_table[row].m, p}, row, true, true});
      }
    }
    sort_terms(whole.terms);
    if (whole.terms.size() < 1024) {
      whole.values.resize(whole.terms.size());
      gather_terms(whole.terms, whole.values);
    }
    return whole;
  }

  /// How far a term's power has come from half of the least that it needs to twice that.
  [[nodiscard]] ECCMODES_DETAIL_INLINE V rise(const Complex<V>& value, std::size_t j) const {
    return (square(value.re) + square(value.im)) * load_points<V>(per_least_, j) - Real(1) / 3;
  }

  [[nodiscard]] bool is_heard(const Envelope<Real>& value) const {
    V most(0);
    for (std::size_t j = 0; j < line_points; j += width) most = greater(most, rise(load_points<V>(value, j), j));
    return highest(most) > 0;
  }

  void gather_terms(std::span<const Term> terms, std::span<Envelope<Real>> out) const {
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const Series<Real>& own = now_[terms[i].row];
      const auto [l, m, p] = terms[i].harmonic;
      out[i] = {};
      for (std::size_t j = 0; j < line_points && own.low <= p && p <= own.high(); j += width) {
        const Complex<V> value = load_points<V>(own.at(p), j);
        const V scale = load_points<V>(shared_.scale, j) * (is_listed_ || p == m ? V(1) : smooth_step(rise(value, j)));
        store_points(Complex<V>{scale * value.re, scale * value.im}, out[i], j);
      }
    }
  }

  /// Sets now_ to all harmonics of all modes, but for their common scale.
  void evaluate(std::size_t panel, const AtPoints<Real>& t) {
    const std::size_t piece = signal.shape.find((ends_[panel] + ends_[panel + 1]) / 2);
    const Sidebands<Real>* table = table_of_[panel] == none ? nullptr : &tables_[table_of_[panel]];
    const auto circular = [&](std::size_t row, const V& at) {
      const auto [re, im] =
          PieceView<Real>(signal.circular[place_in(signal.modes, row)], piece).template values<2>(0, at);
      return Complex<V>{re, im};
    };
    for (std::size_t j = 0; j < line_points; j += width) {
      const V at = load_points<V>(t, j);
      const auto [unfaded, F, swing, stretch] =
          PieceView<Real>(signal.shape, piece).template values<shape_functions>(0, at);
      const V e = greater(V(F * unfaded), 0);
      const Complex<V> dominant = circular(find_mode(2, 2), at);
      store_points(V(one_minus_square(e) * smooth_step(V((at - signal.start) / (signal.full_from - signal.start)))),
                   shared_.scale, j);
      store_points(V(F * sqrt(square(dominant.re) + square(dominant.im))), shared_.sidebands, j);
      store_points(table != nullptr ? table->variable(at) : V(0), shared_.variable, j);
      store_points(swing, shared_.swing, j);
      store_points(stretch, shared_.stretch, j);
      store_points(V(request_.tolerance * least_share(e)), shared_.least, j);
    }
    for_each_lane(request_.modes, [&](int bit) {
      const auto row = static_cast<std::size_t>(bit);
      Envelope<Real> own;
      for (std::size_t j = 0; j < line_points; j += width) store_points(circular(row, load_points<V>(t, j)), own, j);
      if (table == nullptr || table->series[row].values.empty()) {
        now_[row].low = mode_table[row].m;
        now_[row].values.assign(1, own);
      } else {
        add_sidebands(mode_table[row].m, own, table->series[row], now_[row]);
      }
    });
    for (std::size_t j = 0; j < line_points; j += width) {
      V whole(sqrt(std::numeric_limits<Real>::min()));
      for (const Series<Real>& one : now_) {
        for (const Envelope<Real>& value : one.values)
          whole = whole + square(load_points<V>(value.re, j)) + square(load_points<V>(value.im, j));
      }
      store_points(V(2 / (3 * whole * load_points<V>(shared_.least, j))), per_least_, j);
    }
  }

  /// The number of orders of the swing that matter.
  [[nodiscard]] int reach_of_swing(int m) const {
    Real size = 0;
    for (std::size_t j = 0; j < line_points; ++j)
      size = greater(size, m * abs(shared_.swing[j]) + abs(shared_.stretch[j]) / 2);
    int reach = 0;
    for (Real next = size; reach < longest_swing && next * next * 4096 > request_.tolerance;)
      next *= size / (++reach + 1);
    return reach;
  }

  void add_sidebands(int m, const Envelope<Real>& circular, const Series<Real>& table, Series<Real>& out) {
    const int reach = reach_of_swing(m), count = static_cast<int>(table.values.size());
    ECCMODES_DETAIL_WORK(table.values.size());
    out.low = table.low - reach;
    out.values.resize(table.values.size() + 2 * static_cast<std::size_t>(reach));
    plain_.resize(table.values.size());
    for (std::size_t j = 0; j < line_points; j += width) {
      const V x = load_points<V>(shared_.variable, j), size = load_points<V>(shared_.sidebands, j);
      for (std::size_t i = 0; i < plain_.size(); ++i)
        plain_[i] = {size * horner<line_points>(table.values[i].re.data(), x),
                     size * horner<line_points>(table.values[i].im.data(), x)};
      Complex<V>& main = plain_[static_cast<std::size_t>(m - table.low)];
      main = main + load_points<V>(circular, j);
      std::array<V, 2 * longest_swing + 1> taps;
      for (int k = -reach; k <= reach; ++k)
        taps.data()[k + reach] =
            swing_coefficient(m, k, load_points<V>(shared_.swing, j), load_points<V>(shared_.stretch, j), reach + 2);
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

  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

  SidebandRequest<Real> request_;
  bool is_listed_ = false;
  std::vector<Term> listed_;
  std::vector<Real> ends_;
  std::vector<Sidebands<Real>> tables_;
  std::vector<std::size_t> table_of_;
  std::vector<Known> known_;

  Shared shared_;  ///< this and the rest are of the last points
  AtPoints<Real> per_least_;
  std::array<Series<Real>, mode_count> now_;
  std::vector<Complex<V>> plain_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// What a moving detector records, as harmonics on a trajectory of its own.
//
// The delay goes into the two phases, so that stationary phase and the direct transform both see the true Doppler
// shift. The antenna patterns go into the amplitudes.
#pragma once

#include "../../../numerics/approximation/stencil.hpp"
#include "../../input/detector_samples.hpp"
#include "../terms/columns.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class MovingDetector {
 public:
  /// The phases against the detector's time, and the delay on the same pieces.
  Trajectory<Real> trajectory;
  Piecewise<Real, 1> delay{nodes, {}, {}};
  Real gain = 1;  ///< a bound on the size of the patterns' samples

  /// The signal lasts from `start` to the end of its trajectory.
  MovingDetector(const Caller& caller, const Response<Real>& response, const Trajectory<Real>& sent, const Real& start)
      : caller_(caller), response_(response), sent_(sent.smooth()) {
    check(caller, response, start, sent.end());
    for (std::size_t i = 0; i < response.t.size(); ++i)
      gain = std::max({gain, Real(abs(response.plus[i])), Real(abs(response.cross[i]))});
    trajectory.mass = sent.mass;
    trajectory.path.terms = nodes;
    Real from = observed(start);
    for (const Real& t : breaks_after(start)) {
      const Real to = observed(t);
      check_phase(caller, "the angular frequency times the detector's t",
                  Real(2 * pi<Real>() * OrbitPhases<Real>(sent, t)(1, 1).frequency * to));
      if (to < from - rounding_of(abs(to))) refuse_as_rough(to);
      if (to > from) add_piece(std::exchange(from, to), to);
    }
    if (trajectory.path.data.empty())
      refuse(caller, "the delay", from - start, "so small that its rounding leaves the signal a length");
  }

  /// When the detector records what was sent at t. It is sought between the two samples that enclose it, or within two
  /// steps past the end, which is more than check() leaves uncovered. Further out, their polynomial means nothing.
  [[nodiscard]] Real observed(const Real& t) const {
    if (response_.delay.empty()) return t;
    const std::span<const Real> known = response_.t;
    const auto is_earlier = [&](const Real& x) { return x - response_.delay.data()[&x - known.data()] <= t; };
    const auto after = std::partition_point(known.begin(), known.end(), is_earlier);
    const Real from = after == known.begin() ? Real(known[0] - 2 * (known[1] - known[0])) : after[-1];
    const Real to = after == known.end() ? Real(from + 2 * (from - after[-2])) : *after;
    const auto excess = [&](const Real& x) -> Real { return x - at(x)[2] - t; };
    const Real rounding = rounding_of(abs(from) + abs(to) + abs(t));
    if (!(excess(from) <= rounding && excess(to) >= -rounding)) refuse_as_rough(t);
    // The root has the rounding of the samples' times, and this step gives it that of t.
    return std::clamp(Real(t + at(root_between<Real>(excess, from, to))[2]), from, to);
  }

  /// The two patterns, and the delay. Past either end of the samples their polynomials go on.
  template <class V>
  [[nodiscard]] std::array<V, 3> at(const V& t) const {
    return interpolated(response_.t, std::array{response_.plus, response_.cross, response_.delay}, t);
  }

 private:
  static constexpr std::size_t nodes = 16;
  using Grid = ChebyshevGrid<Real, nodes>;

  /// That of a delay, among times of this size. A polynomial magnifies that of its samples, most of all past their
  /// ends.
  static Real rounding_of(const Real& size) { return 4096 * epsilon<Real>() * size; }

  /// Between uneven or noisy samples a polynomial swings, and may do so much faster than they change. The signal would
  /// then be read outside its span, or even backward.
  [[noreturn]] void refuse_as_rough(const Real& t) const {
    refuse(caller_, "response.delay", Text("too rough near t = ") << t,
           "smooth enough for polynomials through eight samples: space those more evenly");
  }

  /// Those of the signal's path. A sliver at either end joins its neighbour, since rounding would swamp its chirp.
  [[nodiscard]] std::vector<Real> breaks_after(const Real& start) const {
    constexpr int least_part = 64;  // the neighbour's polynomial still holds so far beyond it
    std::vector<Real> t(std::upper_bound(sent_.breaks.begin(), sent_.breaks.end(), start), sent_.breaks.end());
    if (t.size() > 1 && (t[0] - start) * least_part < t[1] - t[0]) t.erase(t.begin());
    const std::size_t n = t.size() - 1;
    if (n > 0 && (t[n] - t[n - 1]) * least_part < t[n - 1] - (n > 1 ? t[n - 2] : start)) t.erase(t.end() - 2);
    return t;
  }

  /// It is halved until polynomials hold the phase, or follow the single samples.
  void add_piece(const Real& from, const Real& to) {  // NOLINT(misc-no-recursion)
    ECCMODES_DETAIL_WORK(256);
    const auto t = Grid::get().points(from, to);
    std::array<typename Grid::Values, path_functions> path{};
    std::array<typename Grid::Values, 1> delays;
    for (std::size_t j = 0; j < nodes; ++j) delays[0][j] = response_.delay.empty() ? Real(0) : at(t[j])[2];
    for (std::size_t j = 1; j < nodes; ++j) {
      const Real most = 2 * (t[j] - t[j - 1]) / least_slowness + rounding_of(abs(t[j]) + abs(delays[0][j]));
      if (!(abs(delays[0][j] - delays[0][j - 1]) <= most)) refuse_as_rough(t[j]);
    }
    const PieceView<Real> piece(sent_, sent_.find(t[nodes / 2] - delays[0][nodes / 2]));
    std::array<Real, path_functions> first{};
    for (const std::size_t i : {of_anomaly, of_phase}) {
      first[i] = piece.value(i, Real(from - delays[0][0]));
      for (std::size_t j = 0; j < nodes; ++j) path[i][j] = piece.value(i, Real(t[j] - delays[0][j])) - first[i];
    }
    const Real radians = path[of_phase].back();
    const Real allowed =
        Real(1) / 100'000 + 64 * epsilon<Real>() * (abs(first[of_phase]) + radians * abs(to) / (to - from));
    const auto samples_before = [&](const Real& x) {
      return std::lower_bound(response_.t.begin(), response_.t.end(), x);
    };
    if (Grid::unresolved(Grid::get().series(path[of_phase])) > allowed &&
        samples_before(to) - samples_before(from) > 1) {
      add_piece(from, from + (to - from) / 2);
      add_piece(from + (to - from) / 2, to);
      return;
    }
    for (const std::size_t i : {of_anomaly, of_phase}) (path[i] = Grid::get().polynomial(path[i]))[0] += first[i];
    delays[0] = Grid::get().polynomial(delays[0]);
    trajectory.path.append(from, to, from + (to - from) / 2, 2 / (to - from), path);
    delay.append(from, to, from + (to - from) / 2, 2 / (to - from), delays);
  }

  Caller caller_;
  const Response<Real>& response_;
  const Path<Real>& sent_;
};

/// The first output is what the detector records, and the second is zero.
template <class Real>
class Recorded final : public Columns<Real> {
 public:
  using V = LanesOf<Real>;

  Recorded(Envelopes<Real>& envelopes, const View<Real>& view, const MovingDetector<Real>& detector)
      : Columns<Real>({detector.trajectory, {}, envelopes.interpolation_share, true}, {1, Spectra::one_sided},
                      view.unit() * detector.gain, view.phi),
        sent_(envelopes, view),
        detector_(detector) {
    for (const Real& t : envelopes.ends) ends_.push_back(detector.observed(t));
    this->ends = ends_;
    this->delay = &detector.delay;
  }

  void terms_of(std::size_t interval, std::vector<Term>& terms) override { sent_.terms_of(interval, terms); }

  void sample(std::size_t interval, std::span<const Term> terms, const AtPoints<Real>& t, bool for_spectrum,
              std::vector<SeenHarmonic<Real>>& out) override {
    using U = PointLanes<Real>;
    AtPoints<Real> plus, cross, sent;
    for (std::size_t j = 0; j < envelope_points; j += width_of<U>) {
      const auto [of_plus, of_cross, delay_now] = detector_.at(load_points<U>(t, j));
      store_points(of_plus, plus, j), store_points(of_cross, cross, j);
      store_points(lesser(greater(U(load_points<U>(t, j) - delay_now), sent_.ends[interval]), sent_.ends[interval + 1]),
                   sent, j);
    }
    sent_.sample(interval, terms, sent, for_spectrum, out);
    for (SeenHarmonic<Real>& harmonic : out) {
      auto& a = harmonic.amplitude;  // Im(a1 z) is Re(-i a1 z)
      for (std::size_t j = 0; j < envelope_points; ++j) {
        a[0][j] = plus[j] * a[0][j] + cross[j] * a[3][j];
        a[2][j] = plus[j] * a[2][j] - cross[j] * a[1][j];
      }
      a[1] = a[3] = {};
    }
  }

  void at(const V& t, std::size_t first, std::span<Complex<V>> z) override {
    const V inside = lesser(greater(t, ends_.front()), ends_.back());
    const auto [plus, cross, delay_now] = detector_.at(inside);
    sent_.at(lesser(greater(V(inside - delay_now), sent_.ends.front()), sent_.ends.back()), first, z);
    z[0] = {if_less(V(0), magnitude(V(t - inside)), 0, plus * z[0].re + cross * z[0].im), V(0)};
  }

 private:
  Projected<Real> sent_;
  const MovingDetector<Real>& detector_;
  std::vector<Real> ends_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

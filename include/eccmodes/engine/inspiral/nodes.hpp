// A trajectory through the caller's nodes.
#pragma once

#include "../../numerics/approximation/chebyshev.hpp"
#include "trajectory.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
void check(const Caller& caller, const InspiralNodes<Real>& nodes) {
  const std::size_t size = nodes.t.size();
  if (size < 2) refuse(caller, "t.size()", size, "at least 2");
  check_size(caller, "e.size()", nodes.e.size(), size);
  check_size(caller, "y.size()", nodes.y.size(), size);
  check_size(caller, "mean_anomaly.size()", nodes.mean_anomaly.size(), size);
  check_size(caller, "mean_phase.size()", nodes.mean_phase.size(), size);
  for (std::size_t i = 0; i < size; ++i) {
    const Caller node(caller.function, "nodes", i);
    require(i == 0 || nodes.t[i] > nodes.t[i - 1], node, "t", nodes.t[i], "finite, and later than the node before");
    check(node, Binary<Real>{nodes.e[i], nodes.y[i]});
    require_positive(node, "y", nodes.y[i]);
    check_phase(node, "mean_anomaly", nodes.mean_anomaly[i]);
    check_phase(node, "mean_phase", nodes.mean_phase[i]);
    if (i == 0) continue;
    const Wide<Real> gain = nodes.mean_phase[i] - nodes.mean_phase[i - 1];
    require(gain > 0, node, "mean_phase", nodes.mean_phase[i], "above that of the node before: do not wrap the phases");
    require(nodes.mean_anomaly[i] >= nodes.mean_anomaly[i - 1], node, "mean_anomaly", nodes.mean_anomaly[i],
            "at least that of the node before: do not wrap the phases");
    check_phase(node, "the angular frequency times t", Wide<Real>(gain / (nodes.t[i] - nodes.t[i - 1]) * nodes.t[i]));
  }
}

/// The relative error of a strain, from those of e, ell and lambda, and the relative one of y. The (2,2) mode goes as
/// y^2 exp(-2 i lambda), and its first sidebands are up to 9/4 e times its size.
template <class Real>
Real error_of_strain(const std::array<Real, path_functions>& error, const Real& e, const Real& y) {
  const Real sidebands = (error[of_e] + e * error[of_anomaly]) * 9 / 4;
  return 2 * (error[of_phase] + error[of_y] / y) + sidebands;
}

/// Between two nodes, the polynomial through the `n` nearest. Its error is taken to be what the farthest of those
/// changes, half way between the two. Returns that of lambda in the first piece and in the last.
template <std::size_t n, class Real>
std::array<Wide<Real>, 2> lay_path(const InspiralNodes<Real>& nodes, Trajectory<Wide<Real>>& trajectory) {
  using W = Wide<Real>;
  const std::size_t size = nodes.t.size();
  Path<W>& path = trajectory.path = {n, {nodes.t.begin(), nodes.t.end()}, {}};
  std::array<W, 2> at_ends{};
  path.data.reserve(path.stride() * (size - 1));
  for (std::size_t i = 0; i + 1 < size; ++i) {
    const std::size_t first = std::min(std::max(i + 1, n / 2) - n / 2, size - n);
    ECCMODES_DETAIL_WORK(64);
    path.open(nodes.t[i], nodes.t[i + 1]);
    // The nearest nodes come first, so that rounding cannot move the polynomial off them.
    std::array<std::size_t, n> which{i, i + 1};
    for (std::size_t j = first, used = 2; used < n; ++j) {
      if (j != i && j != i + 1) which[used++] = j;
    }
    std::array<W, n> x;
    for (std::size_t j = 0; j < n; ++j) x[j] = (nodes.t[which[j]] - path.data.end()[-2]) * path.data.back();
    const Interpolator<W, n> through(x);
    W product = 1, farthest = 0;
    for (const W& place : x) product *= abs(place), farthest = greater(farthest, abs(place));
    const auto add = [&](const auto& values) -> W {
      std::array<W, n> c;
      for (std::size_t j = 0; j < n; ++j) c[j] = W(values[which[j]]);
      c = through(c);
      path.data.insert(path.data.end(), c.begin(), c.end());
      return abs(c.back()) * product / farthest;
    };
    std::array<W, path_functions> error{add(nodes.e), add(nodes.y), add(nodes.mean_anomaly), add(nodes.mean_phase)};
    if constexpr (n == 2) {
      // Straight phases miss the chirp, which only e and y show: an eighth of their gain times the rise of omega.
      const auto omega = [&](std::size_t k) { return frequency_of(W(nodes.e[k]), W(nodes.y[k]), W(1)); };
      const W bend = abs(omega(1) - omega(0)) / (2 * (omega(1) + omega(0)));
      error = {0, 0, error[of_anomaly] * bend, error[of_phase] * bend};
    }
    trajectory.interpolation_error =
        greater(trajectory.interpolation_error, error_of_strain(error, W(nodes.e[i]), W(nodes.y[i])));
    at_ends = {i == 0 ? error[of_phase] : at_ends[0], error[of_phase]};
  }
  return at_ends;
}

/// Fits long polynomials to a path, and halves them for as long as that brings the phases nearer. So they follow its
/// shape, and not the noise of its nodes.
template <class Real>
class Smoother {
 public:
  static Path<Real> of(const Trajectory<Real>& trajectory) {
    Smoother smoother(trajectory.path);
    for (std::size_t k = 1; k < trajectory.intervals.size(); ++k)
      smoother.add(smoother.fit(trajectory.intervals[k - 1], trajectory.intervals[k]));
    return std::move(smoother.smooth_);
  }

 private:
  static constexpr std::size_t terms = 16;
  using Grid = ChebyshevGrid<Real, terms>;

  struct Fit {
    Real from;
    Real to;
    std::array<typename Grid::Values, path_functions> series;
    Real error;  ///< in radians
    Real rounding;
  };

  explicit Smoother(const Path<Real>& rough) : rough_(rough), smooth_{terms, {rough.breaks.front()}, {}} {}

  [[nodiscard]] Fit fit(const Real& from, const Real& to) const {
    Fit fit{from, to, {}, 0, 0};
    const auto times = Grid::get().points(from, to);
    for (std::size_t function = 0; function < path_functions; ++function) {
      typename Grid::Values values;
      for (std::size_t j = 0; j < terms; ++j)
        values[j] = PieceView<Real>(rough_, rough_.find(times[j])).value(function, times[j]);
      const Real offset = values[0];
      for (Real& value : values) value -= offset;
      auto& series = fit.series[function] = Grid::get().series(values);
      series[0] += offset;
      if (function < of_anomaly) continue;
      fit.error += abs(series[terms - 1]) + abs(series[terms - 2]) + abs(series[terms - 3]);
      fit.rounding += 4 * epsilon<Real>() * (abs(offset) + abs(values.back()) * (1 + abs(to) / (to - from)));
    }
    return fit;
  }

  void add(const Fit& whole) {  // NOLINT(misc-no-recursion): a piece is halved only while it spans several nodes
    if (whole.error > whole.rounding && rough_.find(whole.to) > rough_.find(whole.from) + 1) {
      const Real middle = whole.from + (whole.to - whole.from) / 2;
      const Fit first = fit(whole.from, middle);
      const Fit second = fit(middle, whole.to);
      const Real never_noise = Real(1) / 1000;
      if (16 * (first.error + second.error) < whole.error || whole.error > never_noise) {
        add(first);
        add(second);
        return;
      }
    }
    smooth_.breaks.push_back(whole.to);
    smooth_.open(whole.from, whole.to);
    for (auto series : whole.series) {
      // The last terms show the level of the noise, and those no larger would only add to the derivatives.
      const Real noise = 4 * std::max({abs(series[terms - 1]), abs(series[terms - 2]), abs(series[terms - 3])});
      for (std::size_t k = terms - 1; k > 3 && abs(series[k]) <= noise; --k) series[k] = 0;

      const auto powers = Grid::get().powers(series);
      smooth_.data.insert(smooth_.data.end(), powers.begin(), powers.end());
    }
  }

  const Path<Real>& rough_;
  Path<Real> smooth_;
};

/// A spectrum has sharp edges at the frequencies of the start and the end, so a share of its power is wrong that is
/// about the relative error of those. `error` is that of lambda in the piece at t.
template <class Real>
Real error_of_edge(const Trajectory<Real>& trajectory, const Real& t, const Real& error) {
  constexpr int steepness = 8;    // of the error at the end of a piece, over its size in the middle
  constexpr int resolution = 32;  // the smoothed path follows nothing shorter than one part in so many of its piece
  const auto length = [&](const Path<Real>& path) { return path.breaks[path.find(t) + 1] - path.breaks[path.find(t)]; };
  const Real followed = greater(length(trajectory.path), length(trajectory.smoothed) / resolution);
  return sqrt(steepness * error / (2 * pi<Real>() * frequency_at(trajectory, t) * followed));
}

template <class Real>
Trajectory<Wide<Real>> trajectory_through(const Caller& caller, const InspiralNodes<Real>& nodes) {
  using W = Wide<Real>;
  Trajectory<W> trajectory = trajectory_of(caller, bodies_of(nodes));
  check(caller, nodes);
  const std::size_t size = nodes.t.size();
  const auto [at_start, at_end] = size >= 8   ? lay_path<8>(nodes, trajectory)
                                  : size >= 4 ? lay_path<4>(nodes, trajectory)
                                  : size == 3 ? lay_path<3>(nodes, trajectory)
                                              : lay_path<2>(nodes, trajectory);
  constexpr std::size_t least_probes = 256;
  lay_intervals(trajectory, static_cast<int>(1 + least_probes / size));
  trajectory.smoothed = Smoother<W>::of(trajectory);
  trajectory.interpolation_error =
      std::max({trajectory.interpolation_error, error_of_edge(trajectory, trajectory.start(), at_start),
                error_of_edge(trajectory, trajectory.end(), at_end)});
  return trajectory;
}

ECCMODES_DETAIL_COMPILED(Trajectory<double> trajectory_through(const Caller&, const InspiralNodes<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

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

/// Between two nodes, the polynomial through the `n` nearest.
template <std::size_t n, class Real>
Path<Wide<Real>> path_through(const InspiralNodes<Real>& nodes) {
  using W = Wide<Real>;
  const std::size_t size = nodes.t.size();
  Path<W> path{n, {nodes.t.begin(), nodes.t.end()}, {}};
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
    const auto add = [&](const auto& values) {
      std::array<W, n> c;
      for (std::size_t j = 0; j < n; ++j) c[j] = W(values[which[j]]);
      c = through(c);
      path.data.insert(path.data.end(), c.begin(), c.end());
    };
    add(nodes.e);
    add(nodes.y);
    add(nodes.mean_anomaly);
    add(nodes.mean_phase);
  }
  return path;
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

template <class Real>
Trajectory<Wide<Real>> trajectory_through(const Caller& caller, const InspiralNodes<Real>& nodes) {
  using W = Wide<Real>;
  Trajectory<W> trajectory = trajectory_of(caller, bodies_of(nodes));
  check(caller, nodes);
  const std::size_t size = nodes.t.size();
  trajectory.path = size >= 8   ? path_through<8>(nodes)
                    : size >= 4 ? path_through<4>(nodes)
                    : size == 3 ? path_through<3>(nodes)
                                : path_through<2>(nodes);
  constexpr std::size_t least_probes = 256;
  lay_intervals(trajectory, static_cast<int>(1 + least_probes / size));
  trajectory.smoothed = Smoother<W>::of(trajectory);
  return trajectory;
}

ECCMODES_DETAIL_COMPILED(Trajectory<double> trajectory_through(const Caller&, const InspiralNodes<double>&))

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

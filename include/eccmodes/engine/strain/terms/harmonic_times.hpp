// When each harmonic passes each frequency.
#pragma once

#include "../../input/samples.hpp"
#include "harmonic_phase.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class HarmonicTimes {
 public:
  /// The signal lasts from `start` to the end of its trajectory.
  HarmonicTimes(const Trajectory<Real>& trajectory, const Real& start) {
    constexpr int cells = 12;  // in a piece; cubics then hold a frequency to about 1e-7
    const std::vector<Real>& breaks = trajectory.smooth().breaks;
    t_.push_back(start);
    for (std::size_t k = 1; k < breaks.size(); ++k) {
      const Real from = t_.back();
      for (int i = 1; i <= cells && breaks[k] > from; ++i)
        t_.push_back(breaks[k] - (breaks[k] - from) * (cells - i) / cells);
    }
    for (const Real& t : t_) phases_.emplace_back(trajectory, t);
  }

  /// Calls write(k, t) for each of the rising f >= 0: the first time at which the size of the harmonic's frequency is
  /// f, or else the time at which it comes nearest.
  template <class Write>
  void find(int m, int p, std::span<const Real> f, Write write) const {
    HarmonicPhase<Real> last = size_of(phases_[0](m, p));
    std::pair lowest(last.frequency, t_[0]), highest = lowest;
    std::size_t low = count_below(f, last.frequency), high = low;  // those between have been passed
    for (std::size_t i = 1; i < t_.size(); ++i) {
      ECCMODES_DETAIL_WORK(16);
      const HarmonicPhase<Real> next = size_of(phases_[i](m, p));
      for (; high < f.size() && f[high] <= next.frequency; ++high) write(high, time_in(i, last, next, f[high]));
      for (; low > 0 && f[low - 1] >= next.frequency; --low) write(low - 1, time_in(i, last, next, f[low - 1]));
      if (next.frequency < lowest.first) lowest = {next.frequency, t_[i]};
      if (next.frequency > highest.first) highest = {next.frequency, t_[i]};
      last = next;
    }
    for (std::size_t k = 0; k < low; ++k) write(k, lowest.second);
    for (std::size_t k = high; k < f.size(); ++k) write(k, highest.second);
  }

 private:
  static HarmonicPhase<Real> size_of(HarmonicPhase<Real> at) {
    if (at.frequency < 0) at.frequency = -at.frequency, at.chirp = -at.chirp;
    return at;
  }

  /// By Newton's method on Hermite's cubic, in the cell that ends at t_[i].
  [[nodiscard]] Real time_in(std::size_t i, const HarmonicPhase<Real>& a, const HarmonicPhase<Real>& b,
                             const Real& f) const {
    const Real length = t_[i] - t_[i - 1], rise = b.frequency - a.frequency;
    if (rise == 0) return t_[i - 1];
    const Real first = a.chirp * length / rise, last = b.chirp * length / rise, wanted = (f - a.frequency) / rise;
    const std::array<Real, 4> cubic{0, first, 3 - 2 * first - last, first + last - 2};
    Real x = wanted;
    for (int round = 0; round < 3; ++round) {
      const auto [value, slope] = with_derivatives<2>(cubic.data(), cubic.size(), x);
      x = std::clamp(Real(x - (value - wanted) / greater(slope, Real(1) / 4)), Real(0), Real(1));
    }
    return t_[i - 1] + length * x;
  }

  std::vector<Real> t_;
  std::vector<OrbitPhases<Real>> phases_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

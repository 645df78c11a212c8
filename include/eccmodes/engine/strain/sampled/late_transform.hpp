// The segments in which the late part of a whole signal is sampled and transformed.
//
// The frequencies rise many times over within it. So it is cut into overlapping segments, whose windows add up to 1,
// and each is sampled only as fast as it needs. Steps come from a fixed ladder, and segments count from the peak. The
// transform's own errors then stay in place as the parameters move, and cancel in a difference of two spectra.
#pragma once

#include "../../../numerics/sums/sampled_transform.hpp"
#include "../terms/columns.hpp"
#include "transition_window.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// For each interval, a Nyquist frequency that serves up to its end. A merger is wider in frequency than its harmonics.
template <class Real>
std::vector<Real> nyquist_frequencies(TermsInTime<Real>& source, const Real& peak) {
  constexpr int widths = 3;  // of the inverse time to the peak, beyond which the merger has no power that counts
  constexpr int shortest_time = 30;  // in M, over which the amplitudes change at the peak
  constexpr int least_harmonic = 3;  // of the orbit; the merger of a mode with a lower m is no narrower
  constexpr int rungs = 12;          // of the ladder, for each factor e
  const Real margin = resolution_for(source.interpolation_share).margin;
  std::vector<Real> nyquist = highest_harmonic_frequencies(source);
  for (std::size_t k = 0; k < nyquist.size(); ++k) {
    const Real& end = source.ends[k + 1];
    const Real highest =
        greater(nyquist[k], OrbitPhases<Real>(source.trajectory, end)(least_harmonic, least_harmonic).frequency);
    const Real width = widths / (greater(Real(peak - end), 0) + shortest_time * source.trajectory.mass);
    const Real needed = highest * margin + width, last = k > 0 ? nyquist[k - 1] : Real(0);
    nyquist[k] = needed <= last ? last : Real(exp(ceil(log(needed) * rungs) / rungs));
  }
  return nyquist;
}

template <class Real>
class LateSegments {
 public:
  std::vector<Segment<Real>> segments;

  /// The window and the signal are in the time of the source. The columns must outlive the segments.
  LateSegments(Columns<Real>& columns, const TransitionWindow<Real>& window, const WholeSignal<Real>& signal)
      : columns_(columns),
        window_(window),
        origin_(observed(signal.peak)),
        first_(greater(observed(window.from), columns.ends.front())),
        nyquist_(nyquist_frequencies(columns, origin_)) {
    if (signal.cut_share < 1) lay(columns.ends, 1 - signal.cut_share);
    if (signal.cut_share > 0)
      lay(columns.ends.first(columns.end_near(observed(signal.taper_end)) + 1), signal.cut_share);
    std::reverse(segments.begin(), segments.end());
  }

 private:
  using V = LanesOf<Real>;

  static constexpr std::size_t first_samples = 16 * fullest_fft;
  static constexpr std::size_t most_samples = 100'000;  // beyond this a longer segment saves nothing
  static constexpr int block_samples = 16;              // a segment grows by so many at a time, and so seldom
  static constexpr int ramp_samples = 32;               // a ramp so slow widens a spectrum by less than its margin
  static constexpr int last_ramp_samples = 3;           // they span a few M
  static constexpr int thinning_parts = 3;  // if the step grows by under one of them, the next segment is twice as long
  static constexpr int delay_rounds = 12;   // each gains a digit, since a delay changes slowly

  /// Where one segment takes over from the one before. That of the first has no length.
  struct Ramp {
    Real from;
    Real to;

    [[nodiscard]] V at(const V& t) const { return to > from ? smooth_step(V((t - from) * (1 / (to - from)))) : V(1); }
  };

  [[nodiscard]] Real observed(const Real& t) const {
    Real later = t;
    for (int k = 0; columns_.delay != nullptr && k < delay_rounds; ++k)
      later = t + values_at<1>(*columns_.delay, 0, greater(later, columns_.ends.front()))[0];
    return later;
  }

  /// Adds those that take a share of the signal, from the last of the ends back.
  void lay(std::span<const Real> ends, const Real& share) {
    const auto step_at = [&](const Real& t) -> Real {
      const auto end = std::lower_bound(ends.begin() + 1, ends.end() - 1, t);
      return 1 / (2 * nyquist_[static_cast<std::size_t>(end - ends.begin()) - 1]);
    };
    // The ringdown is cut where it is faint. A last sample that came and went there would make differences noisy.
    Ramp next{ends.back() - last_ramp_samples * step_at(ends.back()), ends.back()};
    for (std::size_t most = first_samples;;) {
      const Real step = step_at(next.to), block = block_samples * step, length = step * static_cast<Real>(most);
      const Real last = origin_ + block * ceil((next.to - origin_) / block);
      const bool is_first = last - length <= first_;
      const Real from = is_first ? origin_ + block * floor((first_ - origin_) / block) : last - length;
      const Ramp own{from, is_first ? from : from + lesser(Real(ramp_samples * step_at(from)), length / 2)};
      const auto weight = [own, next, share, window = window_, delay = columns_.delay](const V& t) -> V {
        return share * window.share(delay != nullptr ? V(t - values_at<1>(*delay, 0, t)[0]) : t) *
               (own.at(t) - next.at(t));
      };
      // Its spectrum falls smoothly to nothing over the last eighth below its Nyquist frequency.
      const auto gain = [step](const V& f) { return Complex<V>{smooth_step(V(8 - 16 * step * f)), V(0)}; };
      segments.push_back({from, step, static_cast<std::size_t>((last - from) / step + Real(1) / 2), weight, gain,
                          7 / (16 * step), 1 / (2 * step)});
      if (is_first) return;
      if (thinning_parts * (step_at(own.to) - step) < step && most < most_samples) most *= 2;
      next = own;
    }
  }

  const Columns<Real>& columns_;
  const TransitionWindow<Real>& window_;
  Real origin_;
  Real first_;
  std::vector<Real> nyquist_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

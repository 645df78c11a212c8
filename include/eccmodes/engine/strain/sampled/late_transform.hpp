// The Fourier transform of the late part of a whole signal, from samples of its strain.
//
// The frequencies rise many times over within it. So it is cut into overlapping segments, whose windows add up to 1,
// and each is sampled only as fast as it needs. Steps come from a fixed ladder, and segments count from the peak. The
// transform's own errors then stay in place as the parameters move, and cancel in a difference of two spectra.
#pragma once

#include "../../../numerics/sums/sampled_transform.hpp"
#include "../stationary/stationary_phase.hpp"
#include "time_synthesis.hpp"
#include "transition_window.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// For each interval, a Nyquist frequency that serves up to its end. A merger is wider in frequency than its harmonics.
template <class Real, template <class> class Source>
std::vector<Real> nyquist_frequencies(Source<Real>& source, const Real& peak) {
  constexpr int widths = 3;  // of the inverse time to the peak, beyond which the merger has no power that counts
  constexpr int shortest_time = 30;  // in M, over which the amplitudes change at the peak
  constexpr int least_harmonic = 3;  // of the orbit; the merger of a mode with a lower m is no narrower
  constexpr int rungs = 12;          // of the ladder, for each factor e
  const Real margin = Real(5) / 4;   // a segment falls off over its last eighth, and a harmonic has a width of its own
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

/// That of one row.
template <class Real>
class LateTransform {
 public:
  /// One for each of the first rows, as many as fit. The window and the signal are in the time of the source.
  static std::vector<MoreTerms<Real>> of(SeenHarmonics<Real>& harmonics, const Rows& rows,
                                         const TransitionWindow<Real>& window, const WholeSignal<Real>& signal) {
    ECCMODES_DETAIL_STAGE("sampled: FFT");
    const auto observed = [&](const Real& t) -> Real {
      Real later = t;
      for (int k = 0; harmonics.delay != nullptr && k < delay_rounds; ++k)
        later = t + values_at<1>(*harmonics.delay, 0, greater(later, harmonics.ends.front()))[0];
      return later;
    };
    const Real origin = observed(signal.peak), first = greater(observed(window.from), harmonics.ends.front());
    const std::vector<Real> nyquist = nyquist_frequencies(harmonics, origin);
    std::vector<Segment> segments;
    const auto lay = [&](std::size_t intervals, const Real& share) {
      if (share > 0) lay_segments(harmonics.ends.first(intervals + 1), nyquist, first, origin, share, segments);
    };
    lay(harmonics.intervals(), 1 - signal.cut_share);
    lay(harmonics.end_near(observed(signal.taper_end)), signal.cut_share);
    std::size_t samples = 0;
    for (const Segment& segment : segments) samples += segment.count;
    const Rows some = rows.fitting(samples);
    std::vector<LateTransform> transforms(some.size());
    for (const Segment& segment : segments) add_segment(harmonics, some, window, segment, transforms);
    return {std::make_move_iterator(transforms.begin()), std::make_move_iterator(transforms.end())};
  }

  /// As MoreTerms. Each segment falls smoothly to nothing over the last eighth below its Nyquist frequency.
  void operator()(std::span<const Real> f, const std::array<Real*, 4>& sums) const {
    ECCMODES_DETAIL_STAGE("sampled: interpolation");
    for (const auto& [nyquist, transform] : segments_) {
      const std::size_t whole = count_below(f, nyquist * 7 / 8), count = count_below(f, nyquist) - whole;
      transform.add(f.first(whole), sums);
      if (count == 0) continue;
      std::vector<Real> edge(4 * count);
      transform.add(f.subspan(whole, count), {edge.data(), &edge[count], &edge[2 * count], &edge[3 * count]});
      for (std::size_t i = 0; i < count; ++i) {
        const Real share = smooth_step(Real(8 - 8 * f[whole + i] / nyquist));
        for (std::size_t k = 0; k < 4; ++k) sums[k][whole + i] += share * edge[k * count + i];
      }
    }
  }

 private:
  using V = LanesOf<Real>;

  static constexpr std::size_t first_samples = 432;     // with so many, an FFT of the next power of 2 is long enough
  static constexpr std::size_t most_samples = 100'000;  // beyond this a segment would leave the caches
  static constexpr int block_samples = 16;              // a segment grows by so many at a time, and so seldom
  static constexpr int ramp_samples = 32;               // a ramp so slow widens a spectrum by less than its margin
  static constexpr int last_ramp_samples = 3;           // they span a few M
  static constexpr int worthwhile_thinning = 4;         // if the step grows by less, the next segment is twice as long
  static constexpr int delay_rounds = 12;               // each gains a digit, since a delay changes slowly

  /// Where one segment takes over from the one before. That of the first has no length.
  struct Ramp {
    Real from;
    Real to;

    [[nodiscard]] V at(const V& t) const { return to > from ? smooth_step(V((t - from) / (to - from))) : V(1); }
  };

  struct Segment {
    Ramp own;
    Ramp next;
    Real step;
    std::size_t count;
    Real share;
  };

  /// Adds those that take a share of the signal, from the last of the ends back to the time `first`.
  static void lay_segments(std::span<const Real> ends, std::span<const Real> nyquist, const Real& first,
                           const Real& origin, const Real& share, std::vector<Segment>& segments) {
    const auto step_at = [&](const Real& t) -> Real {
      const auto end = std::lower_bound(ends.begin() + 1, ends.end() - 1, t);
      return 1 / (2 * nyquist[static_cast<std::size_t>(end - ends.begin()) - 1]);
    };
    // The ringdown is cut where it is faint. A last sample that came and went there would make differences noisy.
    Ramp next{ends.back() - last_ramp_samples * step_at(ends.back()), ends.back()};
    for (std::size_t most = first_samples;;) {
      const Real step = step_at(next.to), block = block_samples * step, length = step * static_cast<Real>(most);
      const Real last = origin + block * ceil((next.to - origin) / block);
      const bool is_first = last - length <= first;
      const Real from = is_first ? origin + block * floor((first - origin) / block) : last - length;
      const Ramp own{from, is_first ? from : from + lesser(Real(ramp_samples * step_at(from)), length / 2)};
      segments.push_back({own, next, step, static_cast<std::size_t>((last - from) / step + Real(1) / 2), share});
      if (is_first) return;
      if (step_at(own.to) < worthwhile_thinning * step && most < most_samples) most *= 2;
      next = own;
    }
  }

  static void add_segment(SeenHarmonics<Real>& harmonics, const Rows& rows, const TransitionWindow<Real>& window,
                          const Segment& segment, std::vector<LateTransform>& transforms) {
    constexpr auto width = static_cast<std::size_t>(width_of<V>);
    static_assert(block_samples % width == 0);
    const auto& [own, next, step, count, share] = segment;
    std::vector<Real> t(count);
    for (std::size_t j = 0; j < t.size(); j += width)
      store(V(own.from + step * (lane_numbers<V>() + static_cast<Real>(j))), &t[j]);
    auto h = synthesised<Real>(harmonics, rows, t);
    std::vector<Real>& weight = t;
    for (std::size_t j = 0; j < t.size(); j += width) {
      const V at = load<V>(&t[j]),
              sent = harmonics.delay != nullptr ? at - values_at<1>(*harmonics.delay, 0, at)[0] : at;
      store(V(share * step * window.share(sent) * (own.at(at) - next.at(at))), &weight[j]);
    }
    const Real error = sqrt(harmonics.interpolation_share) / 3;  // it is a bound, which few samples come near
    for (std::size_t row = 0; row < h.size(); ++row) {
      if (h[row][0].empty()) continue;
      for (std::vector<Real>& output : h[row]) {
        for (std::size_t j = 0; j < t.size(); j += width)
          store(V(load<V>(&weight[j]) * load<V>(&output[j])), &output[j]);
      }
      transforms[row].segments_.emplace_back(1 / (2 * step),
                                             SampledTransform<Real>(own.from, step, h[row][0], h[row][1], error));
    }
  }

  std::vector<std::pair<Real, SampledTransform<Real>>> segments_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

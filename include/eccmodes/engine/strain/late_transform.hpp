// The Fourier transform of the late part of a whole signal, from samples of its strain.
//
// The frequencies rise many times over within it. So it is cut into overlapping segments, whose windows add up to 1,
// and each is sampled only as fast as it needs.
#pragma once

#include "../../numerics/sums/sampled_transform.hpp"
#include "hand_over.hpp"
#include "stationary_phase.hpp"
#include "time_synthesis.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// For each panel, a Nyquist frequency that serves up to its end. A merger is wider in frequency than its lines.
template <class Real>
std::vector<Real> nyquist_frequencies(Envelopes<Real>& envelopes, const Real& peak) {
  std::vector<Real> nyquist = highest_line_frequencies(envelopes);
  const Real& mass = envelopes.trajectory.mass;
  for (std::size_t panel = 0; panel < nyquist.size(); ++panel) {
    const Real width = 3 / (greater(Real(peak - envelopes.ends[panel + 1]), 0) + 30 * mass);
    nyquist[panel] = greater(Real(nyquist[panel] * 5 / 4 + width), panel > 0 ? nyquist[panel - 1] : Real(0));
  }
  return nyquist;
}

template <class Real>
class LateTransform {
 public:
  LateTransform(Envelopes<Real>& envelopes, const View<Real>& view, const HandOver<Real>& hand_over, const Real& peak) {
    const std::span<const Real> ends = envelopes.ends;
    const std::vector<Real> nyquist = nyquist_frequencies(envelopes, peak);
    const auto step_at = [&](const Real& t) -> Real {
      return 1 /
             (2 *
              nyquist[static_cast<std::size_t>(std::lower_bound(ends.begin() + 1, ends.end() - 1, t) - ends.begin()) -
                      1]);
    };
    const Real first = greater(hand_over.from, ends.front());
    Ramp next{ends.back(), ends.back()};
    for (std::size_t most = 880;;) {  // with so many samples, an FFT of the next power of 2 is long enough
      const Real step = step_at(next.to), length = step * static_cast<Real>(most - 1);
      const bool is_first = next.to - length <= first;
      const Real from = is_first ? first : next.to - length;
      const Ramp own{from, is_first ? from : from + lesser(Real(32 * step_at(from)), length / 2)};
      add_segment(envelopes, view, hand_over, own, next, step);
      if (is_first) return;
      if (step_at(own.to) < 4 * step && most < 100'000) most *= 2;
      next = own;
    }
  }

  /// As MoreTerms. Each segment falls smoothly to nothing over the last eighth below its Nyquist frequency.
  void operator()(std::span<const Real> f, const std::array<Real*, 4>& sums) const {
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

  /// Where one segment takes over from the one before. That of the first, and after the last, has no length.
  struct Ramp {
    Real from;
    Real to;

    [[nodiscard]] V at(const V& t, int otherwise) const {
      return to > from ? smooth_step(V((t - from) / (to - from))) : V(otherwise);
    }
  };

  void add_segment(Envelopes<Real>& envelopes, const View<Real>& view, const HandOver<Real>& hand_over, const Ramp& own,
                   const Ramp& next, const Real& step) {
    constexpr auto width = static_cast<std::size_t>(width_of<V>);
    std::vector<Real> t((static_cast<std::size_t>((next.to - own.from) / step) / width + 1) * width);
    for (std::size_t j = 0; j < t.size(); ++j) t[j] = own.from + step * static_cast<Real>(j);
    auto h = synthesised<Real>(envelopes, view, t);
    for (std::size_t j = 0; j < t.size(); j += width) {
      const V at = load<V>(&t[j]), weight = step * hand_over.share(at) * (own.at(at, 1) - next.at(at, 0));
      for (std::vector<Real>& part : h) store(V(weight * load<V>(&part[j])), &part[j]);
    }
    segments_.emplace_back(1 / (2 * step),
                           SampledTransform<Real>(own.from, step, h[0], h[1], sqrt(envelopes.interpolation_share) / 3));
  }

  std::vector<std::pair<Real, SampledTransform<Real>>> segments_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

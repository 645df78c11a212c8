// The caller's circular modes: their checks, their peak and their phase.
#pragma once

#include "../../types/coalesce_options.hpp"
#include "clock.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class CircularSamples {
 public:
  static constexpr std::size_t stencil = 8;

  ModeSet modes = 0;
  /// Times from the peak: where the phase starts to rise, where the ringdown is down to 1e-2, and where to 1e-5 or at
  /// its end.
  Real first = 0;
  Real faint = 0;
  Real last = 0;

  CircularSamples(const Caller& caller, const CircularModes<Real>& given) : caller_(caller), t_(given.t) {
    check_times();
    for (const CircularMode<Real>& one : given.modes) take(one);
    if (!contains(modes, dominant)) refuse(caller, "the (2,2) mode of circular", "missing", "there");
    const std::size_t top = find_peak();
    find_phase(top);
    find_end(top);
  }

  /// Lambda, from the (2,2) mode alone, and so only up to half turns.
  [[nodiscard]] Real phase(const Real& tau) const {
    return around(tau).of([&](std::size_t i) { return phase_[i]; });
  }

  /// The polynomial through the samples nearest to a time.
  struct Stencil {
    std::size_t first;
    std::array<Real, stencil> weight;

    template <class F>
    [[nodiscard]] auto of(F sample) const {
      auto sum = sample(first);
      const auto offset = sum;
      for (std::size_t k = 1; k < stencil; ++k) sum += weight[k] * (sample(first + k) - offset);
      return sum;
    }
  };

  [[nodiscard]] Stencil around(const Real& tau) const {
    const auto after = static_cast<std::size_t>(std::upper_bound(t_.begin(), t_.end(), tau + peak_) - t_.begin());
    Stencil at{std::min(std::max(after, first_ + stencil / 2) - stencil / 2, t_.size() - stencil), {}};
    for (std::size_t k = 0; k < stencil; ++k) {
      Real above = 1, below = 1;
      for (std::size_t i = 0; i < stencil; ++i) {
        if (i != k) above *= tau - time(at.first + i), below *= t_[at.first + k] - t_[at.first + i];
      }
      at.weight[k] = above / below;
    }
    return at;
  }

  [[nodiscard]] Real time(std::size_t i) const { return t_[i] - peak_; }

  /// Of the mode with m > 0.
  [[nodiscard]] std::complex<Real> value(std::size_t row, std::size_t i) const {
    return contains(mirrored_, row) ? static_cast<Real>(parity(mode_table[row].l)) * conj(values_[row][i])
                                    : values_[row][i];
  }

 private:
  static constexpr std::size_t dominant = find_mode(2, 2);

  void check_times() const {
    if (t_.size() < 8 * stencil)
      refuse(caller_, "the number of circular samples", t_.size(), "at least 64: they are too short");
    for (std::size_t i = 0; i < t_.size(); ++i)
      require(i == 0 || t_[i] > t_[i - 1], {caller_.function, "circular.t", i}, "t", t_[i],
              "finite, and later than the one before");
  }

  void take(const CircularMode<Real>& one) {
    const auto [l, m] = one.mode;
    ModeSet allowed = 0;
    for (std::size_t row = 0; row < mode_count; ++row) allowed |= ModeSet{mode_table[row].m != 0} << row;
    const std::size_t row = checked(caller_, one.mode, allowed);
    const Text name = Text("the circular mode (") << l << "," << m << ")";
    if (one.values.size() != t_.size()) refuse(caller_, Text("the size of ") << name, one.values.size(), t_.size());
    for (std::size_t i = 0; i < t_.size(); ++i) {
      if (!is_finite(norm(one.values[i])))
        refuse(caller_, Text(name) << " at sample " << i, abs(one.values[i]), "finite");
    }
    if (!contains(modes, row)) {
      modes |= ModeSet{1} << row;
      mirrored_ |= ModeSet{m < 0} << row;
      values_[row] = one.values;
      return;
    }
    Real power = 0, gap = 0;
    for (std::size_t i = 0; i < t_.size(); ++i) {
      power += norm(one.values[i]);
      gap += norm(one.values[i] - (m < 0 ? static_cast<Real>(parity(l)) * conj(value(row, i)) : value(row, i)));
    }
    if (gap * 10'000 > power + epsilon<Real>())
      refuse(caller_, Text("the asymmetry of ") << name, Real(sqrt(gap / power)),
             "below 0.01: give modes of aligned spins");
  }

  std::size_t find_peak() {
    std::size_t top = 0;
    for (std::size_t i = 0; i < t_.size(); ++i) top = norm(value(dominant, i)) > norm(value(dominant, top)) ? i : top;
    if (top < stencil || top + stencil > t_.size())
      refuse(caller_, "the sample where the circular (2,2) mode is largest", top, "well inside: it has no peak");
    const Real step = t_[top + 1] - t_[top];
    if (step > 4) refuse(caller_, "the step of circular.t at the peak", step, "at most 4: the modes are too coarse");
    const auto slope = [&](const Real& t) -> Real {
      const auto size = [&](std::size_t i) { return norm(value(dominant, i)); };
      return around(t + step / 8).of(size) - around(t - step / 8).of(size);
    };
    peak_ = root_between<Real>(slope, t_[top - 1], t_[top + 1]);
    return top;
  }

  void find_phase(std::size_t top) {
    const auto gain = [&](std::size_t i) -> Real { return arg(value(dominant, i - 1) * conj(value(dominant, i))); };
    const auto check_step = [&](std::size_t i) {
      if (gain(i) > 2)
        refuse(caller_, "the phase of the circular (2,2) mode from one sample to the next", gain(i),
               "at most 2: the modes are too coarse");
    };
    if (!(gain(top) > 0))
      refuse(caller_, "the frequency of the circular (2,2) mode", "negative",
             "positive, in exp(-i omega t): conjugate the modes");
    phase_.assign(t_.size(), -arg(-value(dominant, top)) / 2);
    for (first_ = top; first_ > 0 && gain(first_) > 0; --first_) {
      check_step(first_);
      phase_[first_ - 1] = phase_[first_] - gain(first_) / 2;
    }
    for (std::size_t i = top + 1; i < t_.size(); ++i) phase_[i] = phase_[i - 1] + gain(i) / 2;
    first = time(first_);
    if (first > start_of_plunge - 50)
      refuse(caller_, "the time of the circular modes before their peak", Real(-first),
             "at least 350: they are too short");
  }

  void find_end(std::size_t top) {
    const auto below = [&](int share) {
      std::size_t i = top;
      while (i + 1 < t_.size() && abs(value(dominant, i)) * static_cast<Real>(share) > abs(value(dominant, top))) ++i;
      return i;
    };
    if (below(10) + 1 == t_.size()) {
      refuse(caller_, "the last circular sample over the peak",
             Real(abs(value(dominant, below(10)) / value(dominant, top))), "below 0.1: the ringdown is too short");
    }
    faint = time(below(100));
    last = time(below(100'000));
    if (faint < 10) refuse(caller_, "the length of the circular ringdown", faint, "at least 10: it is too short");
  }

  Caller caller_;
  std::span<const Real> t_;
  std::array<std::span<const std::complex<Real>>, mode_count> values_;
  ModeSet mirrored_ = 0;
  std::vector<Real> phase_;
  std::size_t first_ = 0;
  Real peak_ = 0;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

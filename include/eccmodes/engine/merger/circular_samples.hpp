// The caller's circular modes: their checks, their peak and their phase.
#pragma once

#include "../../numerics/approximation/stencil.hpp"
#include "../../types/coalesce_options.hpp"
#include "baseline.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class CircularSamples {
 public:
  ModeSet modes = 0;
  /// Times from the peak: where the phase starts to rise, where the ringdown is down to 1e-2, and where to 1e-5 or at
  /// its end.
  Real first = 0;
  Real faint = 0;
  Real last = 0;
  /// Whether `first` lies after the first sample.
  bool are_noisy = false;

  CircularSamples(const Caller& caller, const CircularModes<Real>& given) : caller_(caller), t_(given.t) {
    check_times();
    for (const CircularMode<Real>& one : given.modes) take(one);
    if (!contains(modes, dominant)) refuse(caller, "the (2,2) mode of circular", "missing", "there");
    const std::size_t top = find_peak();
    check_no_memory(top);
    find_phase(top);
    find_end(top);
  }

  /// Lambda, from the (2,2) mode alone, and so only up to half turns.
  [[nodiscard]] Real phase(const Real& tau) const {
    return around(tau).of([&](std::size_t i) { return phase_[i]; });
  }

  [[nodiscard]] Stencil<Real> around(const Real& tau) const { return {t_, tau + peak_, first_}; }

  [[nodiscard]] Real time(std::size_t i) const { return t_[i] - peak_; }

  /// Of the mode with m > 0.
  [[nodiscard]] std::complex<Real> value(std::size_t row, std::size_t i) const {
    return contains(mirrored_, row) ? static_cast<Real>(parity(mode_table[row].l)) * conj(values_[row][i])
                                    : values_[row][i];
  }

 private:
  static constexpr std::size_t dominant = find_mode(2, 2);

  void check_times() const {
    if (t_.size() < 8 * stencil_size)
      refuse(caller_, "the number of circular samples", t_.size(), "at least 64: they are too short");
    for (std::size_t i = 0; i < t_.size(); ++i)
      require(i == 0 || t_[i] > t_[i - 1], {caller_.function, "circular.t", i}, "t", t_[i],
              "finite, and later than the one before");
  }

  void take(const CircularMode<Real>& one) {
    const auto [l, m] = one.mode;
    const std::size_t row = checked(caller_, one.mode);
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
    if (top < stencil_size || top + stencil_size > t_.size())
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

  /// A mode with m = 0 gets the sidebands of an eccentric orbit. A circular part would be memory, which has no phase.
  void check_no_memory(std::size_t top) const {
    for (std::size_t row = 0; row < mode_count; ++row) {
      for (std::size_t i = 0; mode_table[row].m == 0 && contains(modes, row) && i < t_.size(); ++i) {
        if (norm(value(row, i)) <= epsilon<Real>() * norm(value(dominant, top))) continue;
        refuse(caller_, "the circular mode", Text("(") << mode_table[row].l << ",0)",
               "zero throughout, or left out: a whole signal has no memory");
      }
    }
  }

  [[noreturn]] void refuse_gap(std::size_t i, const char* range) const {
    refuse(caller_, Text("the gap in circular.t before sample ") << i, Real(t_[i] - t_[i - 1]), range);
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
    for (first_ = top; first_ > 0; --first_) {
      // Across a gap the phase is known only up to whole turns. The rate just after it says how many there may be.
      const Real expected = gain(first_ + 1) * (t_[first_] - t_[first_ - 1]) / (t_[first_ + 1] - t_[first_]);
      if (expected > 2 * pi<Real>() * 2 / 3) refuse_gap(first_, "at most 2 radians of the (2,2) mode");
      if (!(gain(first_) > 0)) break;
      check_step(first_);
      phase_[first_ - 1] = phase_[first_] - gain(first_) / 2;
    }
    for (std::size_t i = top + 1; i < t_.size(); ++i) phase_[i] = phase_[i - 1] + gain(i) / 2;
    first = time(first_);
    are_noisy = first_ > 0;
    constexpr int least_length = 50 - start_of_plunge;  // the plunge, and an orbit before it
    if (-first < least_length) {
      refuse(caller_, "the time of the circular modes before their peak", Real(-first),
             Text("at least ") << least_length << ": they are "
                               << (are_noisy ? "noisy, and the phase of (2,2) falls back there" : "too short"));
    }
  }

  void find_end(std::size_t top) {
    const auto below = [&](int share) {
      std::size_t i = top;
      while (i + 1 < t_.size() && abs(value(dominant, i)) * static_cast<Real>(share) > abs(value(dominant, top))) ++i;
      return i;
    };
    constexpr int longest_step = 12;  // in M: a damping time
    for (std::size_t i = top + 1, used = below(100'000); i <= used; ++i) {
      if (t_[i] - t_[i - 1] > longest_step) refuse_gap(i, "at most 12 until the ringdown has fallen to 1e-5, or ends");
    }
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

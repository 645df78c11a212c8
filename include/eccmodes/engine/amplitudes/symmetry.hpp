// Eq. (12), which leaves only m >= 0, and p > 0 where m = 0, to be computed.
#pragma once

#include "../../numerics/base/complex_lanes.hpp"
#include "../input/modes.hpp"
#include "kernel.hpp"

namespace eccmodes::detail {

/// A harmonic in terms of the one that is computed. Plain data, the same for every instruction set.
struct Canonical {
  std::int64_t magnitude;  ///< |p|
  std::size_t series;
  bool mirrored;

  [[nodiscard]] constexpr std::size_t row() const { return series / 2; }
  [[nodiscard]] constexpr bool negative() const { return series % 2 == 0; }
  [[nodiscard]] constexpr unsigned mode() const { return 1U << row(); }
};

struct Listed : Canonical {
  std::size_t index;  ///< in the caller's list
};

}  // namespace eccmodes::detail

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// A mode's value from the two real numbers that the formulas give. Subtracting from 0 avoids a negative zero.
template <class V>
ECCMODES_DETAIL_INLINE Complex<V> with_phase(std::size_t row, const V& along, const V& across) {
  return mode_table[row].m % 2 == 0 ? Complex<V>{along, across} : Complex<V>{0 - across, along};
}

/// The value of mode (l, -m), or of harmonic (l, -m, -p), from that of (l, m) or (l, m, p).
template <class V>
ECCMODES_DETAIL_INLINE Complex<V> mirror_image(int l, const Complex<V>& value) {
  return l % 2 == 0 ? Complex<V>{value.re, 0 - value.im} : Complex<V>{0 - value.re, value.im};
}

template <class Real>
std::complex<Real> mirror_image(int l, const std::complex<Real>& value) {
  return to_std(mirror_image(l, Complex<Real>{value.real(), value.imag()}));
}

inline Canonical canonical(const Caller& caller, Harmonic harmonic) {
  const auto [l, m, p] = harmonic;
  const std::size_t row = checked(caller, Mode{l, m});
  return {p < 0 ? -std::int64_t{p} : p, series_of(row, m < 0 ? p > 0 : m > 0 && p < 0), m < 0 || (m == 0 && p < 0)};
}

/// True if the harmonic needs no Bessel run: it is zero, or else p is.
inline bool needs_no_run(const Canonical& at, int order) {
  return at.magnitude == 0 || mode_table[at.row()].leading_order() > order;
}

template <class V>
ECCMODES_DETAIL_INLINE Complex<V> rectangular(const Canonical& at, const V& along, const V& across) {
  const Complex<V> computed = with_phase(at.row(), along, across);
  return at.mirrored ? mirror_image(mode_table[at.row()].l, computed) : computed;
}

template <class Real>
std::complex<Real> value_of(const Canonical& at, const Real& along, const Real& across) {
  return to_std(rectangular(at, along, across));
}

/// The value of a harmonic that needs no Bessel run.
template <class S>
ECCMODES_DETAIL_INLINE Parts<S> without_run(const Canonical& at, const Symbols<S>& b, int order) {
  if (order < first_order_at_p_zero || at.magnitude != 0) return {S(0), S(0)};
  return amplitude_at_p_zero(mode_table[at.row()], b, order);
}

/// Both channels of a series, from their reduced values.
template <class V>
ECCMODES_DETAIL_INLINE Parts<V> parts_of(std::size_t series, const Channels<V>& reduced, const V& decay, int order) {
  return {restore_decay(reduced[series], decay),
          has_tail(series, order) ? restore_decay(reduced[across_channel[series]], decay) : V(0)};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// Modes, harmonics and post-Newtonian orders.
#pragma once

#include <compare>

namespace eccmodes {

struct Mode {
  int l = 0;
  int m = 0;

  friend constexpr bool operator==(const Mode&, const Mode&) = default;  // nvcc does not derive it from <=>
  friend constexpr auto operator<=>(const Mode&, const Mode&) = default;
};

/// Harmonic p of mode (l, m). Its angular frequency is (p + m k) n.
struct Harmonic {
  int l = 0;
  int m = 0;
  int p = 0;

  friend constexpr bool operator==(const Harmonic&, const Harmonic&) = default;
  friend constexpr auto operator<=>(const Harmonic&, const Harmonic&) = default;
};

/// The whole numbers p from min to max, both included.
struct PRange {
  int min = 0;
  int max = 0;

  friend constexpr bool operator==(const PRange&, const PRange&) = default;
};

/// The value of each is the highest power of y that it keeps.
enum class Order { newtonian, half_pn, one_pn, one_and_half_pn, two_pn };

/// The x0 in the logarithm of the tails, Eq. (57).
enum class TailScale {
  frequency,  ///< x0 = x. The logarithm grows without bound as e -> 1.
  periastron  ///< x0 = y^2. It stays bounded.
};

/// Choices that matter from 1.5PN order on.
struct Effects {
  bool memory = false;  ///< the oscillatory memory, at p = 0
  TailScale tail_scale = TailScale::frequency;
};

}  // namespace eccmodes

// Several reals that go through the same arithmetic. A plain real counts as one lane, so kernels are written once.
#pragma once

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include "scalar.hpp"

#if defined(__SANITIZE_ADDRESS__)  // there, forced inlining doubles the time to compile and gains nothing
#define ECCMODES_DETAIL_INLINE inline
#else
#define ECCMODES_DETAIL_INLINE [[gnu::always_inline]] inline
#endif

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Two registers of double, which hides the latency of a recurrence, or as many floats in one register.
template <Vectorised Real, int count = vector_bytes / 4>
struct Lanes {
  static constexpr int per_register = vector_bytes / static_cast<int>(sizeof(Real));
  static constexpr int width = count;
  static constexpr bool two = width > per_register;
  using Register [[gnu::vector_size(vector_bytes)]] = Real;
  struct [[gnu::packed, gnu::may_alias]] Unaligned {
    Register value;
  };

  Register part[two ? 2 : 1];  // NOLINT(modernize-avoid-c-arrays): std::array would drop the attribute

  Lanes() = default;
  ~Lanes() = default;

  // Register by register: g++ copies a struct in narrower pieces, and the next load then stalls.
  ECCMODES_DETAIL_INLINE Lanes(const Lanes& other) { *this = other; }
  ECCMODES_DETAIL_INLINE Lanes& operator=(const Lanes& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    part[0] = other.part[0];
    if constexpr (two) part[1] = other.part[1];
    return *this;
  }

  ECCMODES_DETAIL_INLINE Lanes(Real x) {
    part[0] = x - Register{};
    if constexpr (two) part[1] = part[0];
  }

  /// Applies f to corresponding registers.
  template <class F, class... Others>
  ECCMODES_DETAIL_INLINE static Lanes map(F f, const Others&... x) {
    Lanes result;
    result.part[0] = f(x.part[0]...);
    if constexpr (two) result.part[1] = f(x.part[1]...);
    return result;
  }

#define ECCMODES_DETAIL_OPERATOR(op)                                                \
  ECCMODES_DETAIL_INLINE friend Lanes operator op(const Lanes& a, const Lanes& b) { \
    Lanes result;                                                                   \
    result.part[0] = a.part[0] op b.part[0];                                        \
    if constexpr (two) result.part[1] = a.part[1] op b.part[1];                     \
    return result;                                                                  \
  }
  ECCMODES_DETAIL_OPERATOR(+)
  ECCMODES_DETAIL_OPERATOR(-)
  ECCMODES_DETAIL_OPERATOR(*)
  ECCMODES_DETAIL_OPERATOR(/)
#undef ECCMODES_DETAIL_OPERATOR

  ECCMODES_DETAIL_INLINE friend Lanes operator-(const Lanes& a) {
    return map([](Register x) { return -x; }, a);
  }
};

template <class V>
struct LaneTraits {
  using Scalar = V;
  static constexpr int width = 1;
};

template <class Real, int count>
struct LaneTraits<Lanes<Real, count>> {
  using Scalar = Real;
  static constexpr int width = count;
};

template <class Real>
struct Widest {
  using Type = Real;
  using Register = Real;
};

template <Vectorised Real>
struct Widest<Real> {
  using Type = Lanes<Real>;
  using Register = Lanes<Real, Type::per_register>;
};

/// As many lanes of Real as the target has.
template <class Real>
using LanesOf = typename Widest<Real>::Type;

/// As many as one register holds.
template <class Real>
using RegisterOf = typename Widest<Real>::Register;

template <class V>
using ScalarOf = typename LaneTraits<V>::Scalar;

template <class V>
inline constexpr int width_of = LaneTraits<V>::width;

template <class V>
ECCMODES_DETAIL_INLINE ScalarOf<V> lane(const V& v, [[maybe_unused]] int i) {
  if constexpr (width_of<V> == 1) {
    return v;
  } else {
    ScalarOf<V> x;
    std::memcpy(&x, reinterpret_cast<const char*>(&v) + sizeof x * static_cast<std::size_t>(i), sizeof x);
    return x;
  }
}

/// Register k of lanes. A plain real serves for every k.
template <class V>
ECCMODES_DETAIL_INLINE auto& part_of(V& v, [[maybe_unused]] int k) {
  if constexpr (width_of<std::remove_const_t<V>> == 1) {
    return v;
  } else {
    return v.part[k];
  }
}

template <class V>
ECCMODES_DETAIL_INLINE V load(const ScalarOf<V>* from) {
  if constexpr (width_of<V> == 1) {
    return *from;
  } else {
    V v;
    const auto* registers = reinterpret_cast<const typename V::Unaligned*>(from);
    v.part[0] = registers[0].value;
    if constexpr (V::two) v.part[1] = registers[1].value;
    return v;
  }
}

template <class V>
ECCMODES_DETAIL_INLINE void store(const V& v, ScalarOf<V>* to) {
  if constexpr (width_of<V> == 1) {
    *to = v;
  } else {
    auto* registers = reinterpret_cast<typename V::Unaligned*>(to);
    registers[0].value = v.part[0];
    if constexpr (V::two) registers[1].value = v.part[1];
  }
}

/// The lanes f(0), f(1), ...
template <class V, class F>
ECCMODES_DETAIL_INLINE V gather(F f) {
  if constexpr (width_of<V> == 1) {
    return f(0);
  } else {
    return [&]<int... i>(std::integer_sequence<int, i...>) {
      V v;
      v.part[0] = typename V::Register{f(i)...};
      if constexpr (V::two) v.part[1] = typename V::Register{f(V::per_register + i)...};
      return v;
    }
    (std::make_integer_sequence<int, V::per_register>{});
  }
}

/// The first of some values. If there are too few, the last is repeated.
template <class V>
ECCMODES_DETAIL_INLINE V load_padded(std::span<const ScalarOf<V>> from) {
  if (from.size() >= width_of<V>) return load<V>(from.data());
  return gather<V>([&](int i) { return from[std::min(static_cast<std::size_t>(i), from.size() - 1)]; });
}

/// The lanes 0, 1, 2, ...
template <class V>
ECCMODES_DETAIL_INLINE V lane_numbers() {
  return gather<V>([](int i) { return static_cast<ScalarOf<V>>(i); });
}

/// Of as many single registers as each has lanes. Each round swaps blocks that are twice as large as those before.
template <class V, int block = 1>
ECCMODES_DETAIL_INLINE void transpose([[maybe_unused]] V* rows) {
  if constexpr (block < width_of<V>) {
    const auto swap = []<int... i>(auto& to_a, auto& to_b, std::integer_sequence<int, i...>) {
      const typename V::Register a = to_a, b = to_b;
      to_a = typename V::Register{((i & block) == 0 ? a : b)[i & ~block]...};
      to_b = typename V::Register{((i & block) == 0 ? a : b)[i | block]...};
    };
    ECCMODES_DETAIL_UNROLL(8)
    for (int k = 0; k < V::width; ++k) {
      if ((k & block) == 0) swap(rows[k].part[0], rows[k + block].part[0], std::make_integer_sequence<int, V::width>{});
    }
    transpose<V, 2 * block>(rows);
  }
}

/// a < b ? yes : no, lane by lane.
template <class V>
ECCMODES_DETAIL_INLINE V if_less(const V& a, const Given<V>& b, const Given<V>& yes, const Given<V>& no) {
  if constexpr (width_of<V> == 1) {
    return a < b ? yes : no;
  } else {
    V result;
    result.part[0] = a.part[0] < b.part[0] ? yes.part[0] : no.part[0];
    if constexpr (V::two) result.part[1] = a.part[1] < b.part[1] ? yes.part[1] : no.part[1];
    return result;
  }
}

template <class V>
ECCMODES_DETAIL_INLINE V lesser(const V& a, const Given<V>& b) {
  return if_less(a, b, a, b);
}

template <class V>
ECCMODES_DETAIL_INLINE V greater(const V& a, const Given<V>& b) {
  return if_less(b, a, a, b);
}

/// The absolute value.
template <class V>
ECCMODES_DETAIL_INLINE V magnitude(const V& x) {
  return greater(x, -x);
}

/// Combines the lanes of one register pairwise, halving it at each step.
template <class Real, std::size_t bytes, class Register, class F>
ECCMODES_DETAIL_INLINE Real fold_register(const Register& x, F f) {
  if constexpr (bytes == 16 && sizeof(Real) == 8) {
    return f(x[0], x[1]);
  } else if constexpr (bytes == 16) {
    return f(f(x[0], x[2]), f(x[1], x[3]));
  } else {
    using Half [[gnu::vector_size(bytes / 2)]] = Real;
    Half low;
    Half high;
    std::memcpy(&low, &x, bytes / 2);
    std::memcpy(&high, reinterpret_cast<const char*>(&x) + bytes / 2, bytes / 2);
    return fold_register<Real, bytes / 2>(f(low, high), f);
  }
}

template <class V, class F>
ECCMODES_DETAIL_INLINE ScalarOf<V> fold(const V& v, [[maybe_unused]] F f) {
  if constexpr (width_of<V> == 1) {
    return v;
  } else if constexpr (V::two) {
    return fold_register<ScalarOf<V>, vector_bytes>(f(v.part[0], v.part[1]), f);
  } else {
    return fold_register<ScalarOf<V>, vector_bytes>(v.part[0], f);
  }
}

template <class V>
ScalarOf<V> total(const V& v) {
  return fold(v, [](auto a, auto b) { return a + b; });
}

template <class V>
ScalarOf<V> lowest(const V& v) {
  return fold(v, [](auto a, auto b) { return a < b ? a : b; });
}

template <class V>
ScalarOf<V> highest(const V& v) {
  return fold(v, [](auto a, auto b) { return b < a ? a : b; });
}

/// Bit i is set where lane i of v exceeds the bound.
template <class V>
ECCMODES_DETAIL_INLINE unsigned lanes_above(const V& v, const ScalarOf<V>& bound) {
#if defined(__SSE2__) && __has_builtin(__builtin_ia32_movmskpd)
  if constexpr (std::is_same_v<V, Lanes<double>>) {
    const auto bits = [limit = V(bound).part[0]](typename V::Register x) {
#if defined(__AVX512F__)
      constexpr int less_than = 1;
      constexpr int current_rounding = 4;
      return static_cast<unsigned>(__builtin_ia32_cmppd512_mask(limit, x, less_than, 0xff, current_rounding));
#elif defined(__AVX__)
      return static_cast<unsigned>(__builtin_ia32_movmskpd256(std::bit_cast<typename V::Register>(limit < x)));
#else
      return static_cast<unsigned>(__builtin_ia32_movmskpd(std::bit_cast<typename V::Register>(limit < x)));
#endif
    };
    return bits(v.part[0]) | bits(v.part[1]) << static_cast<unsigned>(V::per_register);
  }
#endif
  unsigned bits = 0;
  for (int i = 0; i < width_of<V>; ++i) bits |= static_cast<unsigned>(lane(v, i) > bound) << static_cast<unsigned>(i);
  return bits;
}

/// Calls f(i) for each set bit i, in rising order.
template <class F>
ECCMODES_DETAIL_INLINE void for_each_lane(unsigned bits, F f) {
  for (; bits != 0; bits &= bits - 1) f(std::countr_zero(bits));
}

/// Lanes of double, as floats.
template <class V, class Narrow>
ECCMODES_DETAIL_INLINE void store_narrowed(const V& v, Narrow* to) {
  using Half [[gnu::vector_size(vector_bytes / 2)]] = Narrow;
  const Half low = __builtin_convertvector(v.part[0], Half);
  const Half high = __builtin_convertvector(v.part[1], Half);
  std::memcpy(to, &low, sizeof low);
  std::memcpy(to + V::per_register, &high, sizeof high);
}

template <class V>
ECCMODES_DETAIL_INLINE auto widen(const V& v) {
  if constexpr (std::is_same_v<V, Lanes<float>>) {
    using Doubles [[gnu::vector_size(2 * vector_bytes)]] = Wide<ScalarOf<V>>;
    const Doubles wide = __builtin_convertvector(v.part[0], Doubles);
    return load<Lanes<double>>(reinterpret_cast<const double*>(&wide));
  } else {
    return v;
  }
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

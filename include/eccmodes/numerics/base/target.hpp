// The instruction set that this translation unit is compiled for.
#pragma once

// The width of Lanes follows the compiler's flags. All code therefore lives in an inline namespace named after
// those flags, so that the linker cannot hand one translation unit a function that was compiled for another.
#if defined(__AVX512DQ__) && defined(__AVX512VL__) && defined(__AVX512BW__)
#define ECCMODES_DETAIL_VECTORS avx512
#elif defined(__AVX512F__)
#define ECCMODES_DETAIL_VECTORS avx512f
#elif defined(__AVX2__)
#define ECCMODES_DETAIL_VECTORS avx2
#elif defined(__AVX__)
#define ECCMODES_DETAIL_VECTORS avx
#elif defined(__SSE4_1__)
#define ECCMODES_DETAIL_VECTORS sse4
#elif defined(__ARM_FEATURE_SVE)
#define ECCMODES_DETAIL_VECTORS sve
#else
#define ECCMODES_DETAIL_VECTORS baseline
#endif

#if defined(__FMA__)
#define ECCMODES_DETAIL_FUSED _fma
#else
#define ECCMODES_DETAIL_FUSED _plain
#endif

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#define ECCMODES_DETAIL_FINITE_MATH 1
#define ECCMODES_DETAIL_MATH _finite
#else
#define ECCMODES_DETAIL_FINITE_MATH 0
#define ECCMODES_DETAIL_MATH _ieee
#endif

// Reordered sums lose what numerics/base/double_word.hpp and Kahan's summation keep. clang announces only -ffast-math.
#if defined(__ASSOCIATIVE_MATH__) || defined(__FAST_MATH__)
#define ECCMODES_DETAIL_REORDERED 1
#define ECCMODES_DETAIL_SUMS _reordered
#else
#define ECCMODES_DETAIL_REORDERED 0
#define ECCMODES_DETAIL_SUMS _ordered
#endif

#define ECCMODES_DETAIL_PASTE(a, b, c, d) a##b##c##d
#define ECCMODES_DETAIL_JOIN(a, b, c, d) ECCMODES_DETAIL_PASTE(a, b, c, d)
#define ECCMODES_TARGET \
  ECCMODES_DETAIL_JOIN(ECCMODES_DETAIL_VECTORS, ECCMODES_DETAIL_FUSED, ECCMODES_DETAIL_MATH, ECCMODES_DETAIL_SUMS)

// The CMake target eccmodes::compiled builds the heavy functions for double once. Each header names its own with this.
#if defined(ECCMODES_DETAIL_BUILDING)
#define ECCMODES_DETAIL_COMPILED(...) template __VA_ARGS__;
#elif defined(ECCMODES_DETAIL_PREBUILT)
#define ECCMODES_DETAIL_COMPILED(...) extern template __VA_ARGS__;
#else
#define ECCMODES_DETAIL_COMPILED(...)
#endif

// Long loops report their steps here, and expect that it may throw. The Python module defines it, to notice Ctrl-C.
#ifndef ECCMODES_DETAIL_WORK
#define ECCMODES_DETAIL_WORK(steps) static_cast<void>(0)
#endif

// The rest of the enclosing block is a stage of the work. The benchmarks define it, to time each stage.
#ifndef ECCMODES_DETAIL_STAGE
#define ECCMODES_DETAIL_STAGE(name) static_cast<void>(0)
#endif

#if defined(__NVCC__)  // its front end warns of the host compiler's pragmas
#define ECCMODES_DETAIL_UNROLL(n)
#else
#define ECCMODES_DETAIL_PRAGMA(text) _Pragma(#text)
#define ECCMODES_DETAIL_UNROLL(n) ECCMODES_DETAIL_PRAGMA(GCC unroll n)
#endif

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

#if defined(__AVX512F__)
inline constexpr int vector_bytes = 64;
#elif defined(__AVX__)
inline constexpr int vector_bytes = 32;
#else
inline constexpr int vector_bytes = 16;
#endif

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

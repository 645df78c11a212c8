// Other ways to the amplitudes. Each stops there, and is spared the selection.
#include <fftw3.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf_bessel.h>

#include <boost/math/special_functions/bessel.hpp>
#include <eccmodes/eccmodes.hpp>
#include <map>

#include "../support/printed_amplitudes.hpp"
#include "timing.hpp"

namespace {

using namespace eccmodes;

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): a benchmark may end in an exception
const std::vector<Mode> modes = modes_at();

/// Eq. (C2) over the window of Eq. (52). fill(p, x, j) stores J_{p-4}(x) ... J_{p+4}(x), which serve p and -p. The sums
/// of Eq. (C3) stop at those orders, which favours the rival. A long window is sampled evenly, and the time scaled.
template <class Fill>
double printed_formulas(double e, int calls, double* result, Fill fill) {
  const PRange range = estimate_p_range(e, benchmark_tolerance);
  const int stride = range.max < 1000 ? 1 : range.max / (range.max < 100'000 ? 64 : 8);
  const int samples = (range.max - stride / 2 - 1) / stride + 1;
  const double seconds = seconds_per_call(e, calls, result, [&](double x) {
    PrintedAmplitudes<double> paper({x, benchmark_y, benchmark_q}, 4);
    double power = 0;
    for (int p = 1 + stride / 2; p <= range.max; p += stride) {
      std::array<double, 9> j{};
      fill(p, p * x, j.data());
      for (const int sign : {1, -1}) {
        if (sign * p < range.min) continue;
        paper.set(sign * p, [&](int n) { return *std::next(j.begin(), 4 + sign * n); });
        for (const auto [l, m] : modes) power += std::pow(paper.one_pn(l, m), 2);
      }
    }
    return power;
  });
  return seconds * range.max / samples;
}

/// By default Boost.Math computes a double in long double. Its limit on iterations is too low for e = 0.999.
template <bool promote>
double over_boost(double e, int calls, double* result) {
  using namespace boost::math::policies;
  using Policy = policy<promote_double<promote>, max_series_iterations<100'000'000>>;
  return printed_formulas(e, calls, result, [](int p, double x, double* j) {
    for (int n = 0; n < 9; ++n) j[n] = boost::math::cyl_bessel_j(p - 4 + n, x, Policy());
  });
}

/// The ten modes at `size` mean anomalies, transformed. By symmetry, half an orbit and a real transform suffice.
class Transform {
 public:
  explicit Transform(int size)
      : size_(size), half_(static_cast<std::size_t>(size / 2 + 1)), in_(10 * half_), out_(20 * half_) {
    plan_ = fftw_plan_many_dft_c2r(1, &size, 10, reinterpret_cast<fftw_complex*>(in_.data()), nullptr, 1, size / 2 + 1,
                                   out_.data(), nullptr, 1, size, size < 100'000 ? FFTW_MEASURE : FFTW_ESTIMATE);
  }
  Transform(const Transform&) = delete;
  Transform& operator=(const Transform&) = delete;
  ~Transform() { fftw_destroy_plan(plan_); }

  /// Returns N^{22}_5.
  double run(const Binary<double>& binary) {
    using namespace detail;
    const auto b = symbols_of(binary);
    const double step = 2 * std::numbers::pi / size_;
    for (std::size_t k = 0; k < half_; ++k) {
      const double ell = step * static_cast<double>(k);
      // From the last point's tangent, Newton's method needs two or three steps.
      u_ = k == 0 ? 0 : u_ + step / at_.r;
      for (double change = 1; std::abs(change) > 1e-9 * at_.r;) {
        locate(b.e);
        change = (u_ - at_.n - ell) / at_.r;
        u_ -= change;
      }
      locate(b.e);
      const std::complex<double> back((at_.c / b.e - b.e) / at_.r, -b.s * at_.n / (b.e * at_.r));
      const std::array<std::complex<double>, 5> turns{1, back, back * back, back * back * back, square(back * back)};
      const double shift = b.y * b.y * phase_correction(b, at_, std::abs(std::arg(back)) - ell);
      auto* sample = in_.data() + k;
      for_each_mode<2>(~0U, [&]<int l, int m>(Lm<l, m> mode, std::size_t /*row*/) {
        std::complex<double> f = amplitude_factor(mode, b, 2) * k_leading(mode, b, at_);
        if constexpr (l == 2 && m != 1) f = f * std::complex(1.0, -m * shift) + b.y * b.y * k_correction(mode, b, at_);
        f *= turns[m];
        *sample = m % 2 == 0 ? f : std::complex(f.imag(), -f.real());
        sample += half_;
      });
    }
    fftw_execute(plan_);
    return out_[2 * static_cast<std::size_t>(size_) + 5] / size_;
  }

 private:
  void locate(double e) {
    const double c = e * std::cos(u_);
    at_ = {1 - c, c, e * std::sin(u_)};
  }

  int size_;
  std::size_t half_;
  std::vector<std::complex<double>> in_;
  std::vector<double> out_;
  fftw_plan plan_;
  double u_ = 0;
  detail::OrbitPoint<double> at_{1, 0, 0};
};

/// The shortest even length with no prime factor above 5 at which aliasing is below the rounding error of double.
int transform_size(double e) {
  for (int size = 2 * static_cast<int>(4 + 25 / decay_exponent(e));; size += 2) {
    int rest = size;
    for (const int prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return size;
  }
}

}  // namespace

BENCHMARK_CASE(boost_default) { return over_boost<true>(e, calls, result); }
BENCHMARK_CASE(boost_double) { return over_boost<false>(e, calls, result); }

BENCHMARK_CASE(gsl) {
  gsl_set_error_handler_off();
  return printed_formulas(e, calls, result, [](int p, double x, double* j) {
    const int below = std::max(0, 4 - p);  // the orders below zero come by reflection
    gsl_sf_bessel_Jn_array(p - 4 + below, p + 4, x, j + below);
    for (int k = 1; k <= below; ++k) j[below - k] = k % 2 == 0 ? j[below + k] : -j[below + k];
  });
}

/// Its result is the difference from the library in one amplitude, which speed.py checks.
BENCHMARK_CASE(fftw) {
  static std::map<int, Transform> transforms;
  Transform& transform = transforms.try_emplace(transform_size(e), transform_size(e)).first->second;
  const double seconds = seconds_per_call(e, calls, result, [&](double x) {
    return transform.run({x, benchmark_y, benchmark_q});
  });
  *result -= amplitude(Binary<double>{e, benchmark_y, benchmark_q}, {2, 2, 5}).real();
  return seconds;
}

// The inner loop of eccmodes/bilby/_summary.py, which says what its arrays hold. NumPy and SciPy take four times as
// long over so many small steps.
#pragma once

#include <numeric>

#include "call.hpp"

namespace binding {

template <class T>
std::span<const T> items_of(const Call& call, nb::handle array, const char* format,
                            std::optional<std::size_t> size = {}) {
  Memory memory;
  if (!memory.open(array, format) || memory.bytes != size.value_or(memory.bytes / sizeof(T)) * sizeof(T))
    refuse(call.function, "an array does not fit");
  return {static_cast<const T*>(memory.data), memory.bytes / sizeof(T)};
}

/// The real parts of all rows, and their imaginary parts. Zeros follow each row.
struct BinnedValues {
  static constexpr std::size_t lags = 7, block = 8;

  std::size_t stride;
  std::vector<double> re, im;

  BinnedValues(std::size_t rows, std::size_t edges) : stride(edges + lags + block), re(rows * stride), im(re) {}

  /// The real part of the sum of conj(value at i) weight (value at j), over blocks that begin at pairs (i, j).
  [[nodiscard]] double overlap(const Call& call, std::span<const int> places, std::span<const float> weights) const {
    std::array<double, block> sums{};
    for (std::size_t k = 0; k < places.size(); k += 2) {
      const auto i = static_cast<std::size_t>(places[k]), j = static_cast<std::size_t>(places[k + 1]);
      if (std::max(i, j) > re.size() - block) refuse(call.function, "a block does not fit");
      const float* const w = &weights[k * block];
      for (std::size_t n = 0; n < block; ++n) {
        const double a = w[n], b = w[block + n];
        sums[n] += re[i + n] * (a * re[j + n] - b * im[j + n]) + im[i + n] * (a * im[j + n] + b * re[j + n]);
      }
    }
    return std::accumulate(sums.begin(), sums.end(), 0.0);
  }
};

/// From the harmonics' plus and cross, their rows in the summary, the detector's two factors, the conjugate carriers,
/// and the tuple of the summary. Returns the product with the data, that with itself, and the squared error.
inline nb::object binned_products(Call& call, Arguments a) {
  const auto rows = items_of<int>(call, a[2], "i");
  const auto factors = items_of<Complex>(call, a[3], "Zd"), carriers = items_of<Complex>(call, a[4], "Zd");
  const std::size_t edges = factors.size() / 2, known = carriers.size() / std::max<std::size_t>(edges, 1);
  const auto plus = items_of<Complex>(call, a[0], "Zd", rows.size() * edges),
             cross = items_of<Complex>(call, a[1], "Zd", rows.size() * edges),
             with_data = items_of<Complex>(call, a[5][0], "Zd", known * edges);
  const auto omitted = items_of<double>(call, a[5][1], "d", (known + 1) * edges),
             bands = items_of<double>(call, a[5][2], "d", 2 * BinnedValues::lags * edges);
  const auto places = items_of<int>(call, a[5][3], "i");
  const auto weights = items_of<float>(call, a[5][4], "f", places.size() / 2 * 2 * BinnedValues::block);
  const double unit = nb::cast<double>(a[5][5]);

  using Z = detail::Complex<double>;  // std::complex would check each product for NaN
  const auto z = [](const Complex& x) { return Z{x.real(), x.imag()}; };
  BinnedValues values(known, edges);
  // By edge, the sums over the rows: with the data, of the omitted power, and of each value with a later one.
  std::vector<double> sums((3 + BinnedValues::lags) * edges);
  double *const data_re = sums.data(), *const data_im = data_re + edges, *const error = data_im + edges,
                *const lagged = error + edges;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::size_t row = std::min(static_cast<std::size_t>(rows[k]), known), from = k * edges, own = row * edges;
    const auto seen = [&](std::size_t e) {
      return z(plus[from + e]) * z(factors[e]) + z(cross[from + e]) * z(factors[edges + e]);
    };
    if (row == known) {
      for (std::size_t e = 0; e < edges; ++e)
        error[e] += omitted[own + e] * (seen(e).re * seen(e).re + seen(e).im * seen(e).im);
      continue;
    }
    double *const re = &values.re[row * values.stride], *const im = &values.im[row * values.stride];
    for (std::size_t e = 0; e < edges; ++e) {
      const Z value = seen(e) * z(carriers[own + e]);
      re[e] = value.re, im[e] = value.im;
    }
    for (std::size_t e = 0; e < edges; ++e) {
      const Z product = Z{re[e], -im[e]} * z(with_data[own + e]);
      data_re[e] += product.re, data_im[e] += product.im;
    }
    for (std::size_t e = 0; e < edges; ++e) error[e] += omitted[own + e] * (re[e] * re[e] + im[e] * im[e]);
    for (std::size_t lag = 0; lag < BinnedValues::lags; ++lag) {
      for (std::size_t e = 0; e < edges; ++e) lagged[lag * edges + e] += re[e] * re[e + lag] + im[e] * im[e + lag];
    }
  }
  const auto total = [&](const double* x) { return std::reduce(x, x + edges); };
  const auto form = [&, size = bands.size() / 2](std::size_t k) {
    return std::transform_reduce(lagged, lagged + size, &bands[k * size], 0.0);
  };
  return nb::make_tuple(nb::steal(PyComplex_FromDoubles(total(data_re), total(data_im))),
                        form(0) + unit * values.overlap(call, places, weights), form(1) + total(error));
}

inline void define_binning(nb::module_& module) { define(module, "binned_products", binned_products); }

}  // namespace binding

// Moves arrays between NumPy and the library. eccmodes/__init__.py does the broadcasting.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <eccmodes/eccmodes.hpp>
#include <memory>
#include <numeric>

namespace {

namespace nb = nanobind;
using namespace eccmodes;
using Complex = std::complex<double>;
using Pair = std::pair<int, int>;

template <class T>
using Input = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Rows = nb::ndarray<const double, nb::shape<-1, 5>, nb::c_contig, nb::device::cpu>;

template <class T>
using Result = nb::ndarray<nb::numpy, T, nb::ndim<1>>;

template <class T>
Result<T> to_numpy(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(owned.get(), [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
  auto* vector = owned.release();
  return Result<T>(vector->data(), {vector->size()}, owner);
}

Binary<double> binary_at(const Rows& rows, std::size_t i) {
  return {rows(i, 0), rows(i, 1), rows(i, 2), rows(i, 3), rows(i, 4)};
}

/// Calls f with the indices of each group of equal keys.
template <class Key, class F>
void for_each_group(const Input<Key>& keys, F f) {
  std::vector<std::size_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  const auto by_key = [&](std::size_t a, std::size_t b) { return keys(a) < keys(b); };
  if (!std::is_sorted(order.begin(), order.end(), by_key)) std::stable_sort(order.begin(), order.end(), by_key);
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::upper_bound(first, order.end(), *first, by_key);
    f(std::span<const std::size_t>(first, last));
    first = last;
  }
}

/// Element i is harmonic p[i] of binary which[i]. Lanes run across the binaries at each p, or across p at each binary.
std::vector<Complex> evaluate(Mode mode, const Input<int>& p, const Rows& rows, const Input<std::size_t>& which,
                              bool across_binaries, Order order) {
  std::vector<Binary<double>> binaries(rows.shape(0));
  for (std::size_t i = 0; i < binaries.size(); ++i) binaries[i] = binary_at(rows, i);
  amplitudes_along(binaries, {}, {}, order);  // names a bad binary by its place in the whole input
  if (which.size() != p.size()) throw std::invalid_argument("p and which differ in size");

  std::vector<Complex> result(p.size());
  std::vector<Complex> part;
  std::vector<Binary<double>> some;
  std::vector<Harmonic> list;
  const auto run = [&](std::span<const std::size_t> group) {
    some.clear();
    list.clear();
    for (const std::size_t i : across_binaries ? group : group.first(1)) some.push_back(binaries.at(which(i)));
    for (const std::size_t i : across_binaries ? group.first(1) : group) list.push_back({mode.l, mode.m, p(i)});
    part.resize(group.size());
    across_binaries ? amplitudes_along(some, list, part, order) : amplitudes(some[0], list, part, order);
    for (std::size_t k = 0; k < group.size(); ++k) result[group[k]] = part[k];
  };
  across_binaries ? for_each_group(p, run) : for_each_group(which, run);
  return result;
}

template <class F>
auto without_gil(F f) {
  const nb::gil_scoped_release release;
  return f();
}

}  // namespace

NB_MODULE(_core, module) {
  module.def("amplitudes", [](Pair mode, const Input<int>& p, const Rows& rows, const Input<std::size_t>& which,
                              bool across_binaries, int order) {
    return to_numpy(without_gil([&] {
      return evaluate({mode.first, mode.second}, p, rows, which, across_binaries, Order{order});
    }));
  });

  module.def(
      "norms",
      [](const Rows& rows, int order, std::optional<Pair> mode) {
        return to_numpy(without_gil([&] {
          std::vector<double> norms(rows.shape(0));
          for (std::size_t i = 0; i < norms.size(); ++i) {
            const Binary<double> binary = binary_at(rows, i);
            norms[i] = mode ? norm_squared(binary, {mode->first, mode->second}, Order{order})
                            : norm_squared(binary, Order{order});
          }
          return norms;
        }));
      },
      nb::arg(), nb::arg(), nb::arg().none());

  module.def("select", [](double e, double y, double q, double chi1, double chi2, double tolerance, int order,
                          const std::vector<Pair>& modes, std::size_t max_harmonics) {
    SelectionOptions<double> options{.order = Order{order}, .max_harmonics = max_harmonics};
    for (const auto& [l, m] : modes) options.modes.push_back({l, m});
    const auto selection = without_gil([&] {
      return select_harmonics(Binary<double>{e, y, q, chi1, chi2}, tolerance, options);
    });
    const auto column = [&](auto get) {
      std::vector<decltype(get(selection[0]))> values(selection.size());
      std::transform(selection.begin(), selection.end(), values.begin(), get);
      return to_numpy(std::move(values));
    };
    return std::tuple(column([](const auto& x) { return x.harmonic.l; }),
                      column([](const auto& x) { return x.harmonic.m; }),
                      column([](const auto& x) { return x.harmonic.p; }), column([](const auto& x) { return x.value; }),
                      selection.strain_error());
  });
}

// Derivatives by Boost.Math's autodiff, against differences in quad.
#include <boost/math/differentiation/autodiff.hpp>
#include <eccmodes/formulas/rates/dynamics.hpp>

#include "support/accuracy.hpp"
#include "support/catch.hpp"

using namespace eccmodes;

namespace {

using Dual = boost::math::differentiation::autodiff_fvar<double, 2>;

/// The binary moved by t along a direction.
template <class Real>
Binary<Real> moved(const Binary<double>& b, const std::array<double, 5>& direction, const Real& t) {
  return {b.e + direction[0] * t, b.y + direction[1] * t, b.q + direction[2] * t, b.chi1 + direction[3] * t,
          b.chi2 + direction[4] * t};
}

/// Real numbers from every function that carries derivatives, in groups that share a scale.
template <class Real>
std::vector<std::vector<Real>> everything(const Binary<Real>& binary, Order order) {
  const Effects effects{true, TailScale::periastron};
  const auto modes = modes_at(order);
  constexpr int reach = 10;
  std::vector<std::complex<Real>> range(modes.size() * (2 * reach + 1));
  amplitudes_in_range(binary, {-reach, reach}, range, order, effects);
  std::vector<std::vector<Real>> groups(modes.size() + 2);
  const auto add = [&](std::size_t group, const std::complex<Real>& z) {
    groups[group].insert(groups[group].end(), {z.real(), z.imag()});
  };
  for (std::size_t i = 0; i < range.size(); ++i) add(i / (2 * reach + 1), range[i]);

  const HarmonicList list{{2, 2, 3}, {2, -1, -1}, {3, 3, 40}, {2, 2, 0}, {2, 0, 2}};
  std::vector<std::complex<Real>> values(2 * list.size());
  amplitudes(binary, list, std::span(values).first(list.size()), order);
  amplitudes_along(std::array{binary}, list, std::span(values).last(list.size()), order);
  for (const Harmonic h : list)
    values.insert(values.end(),
                  {amplitude(binary, h, order), tail_amplitude(binary, h), spin_orbit_amplitude(binary, h)});
  for (const auto& value : values) add(modes.size(), value);

  groups.back().push_back(norm_squared(binary, order, effects));
  for (const Mode mode : {Mode{2, 0}, {2, 1}, {3, 3}, {4, 0}}) groups.push_back({norm_squared(binary, mode, order)});
  return groups;
}

void check_derivatives(const Binary<double>& binary, const std::array<double, 5>& direction, Order order) {
  const auto carried =
      everything(moved<Dual>(binary, direction, boost::math::differentiation::make_fvar<double, 2>(0)), order);
  // One-sided, so as to stay inside the domain. The error is of order step^2, and epsilon / step^2.
  const Quad step = 0x1p-28;
  std::array<std::vector<std::vector<Quad>>, 4> f;
  for (std::size_t k = 0; k < f.size(); ++k) f.at(k) = everything(moved<Quad>(binary, direction, step * k), order);
  for (std::size_t group = 0; group < carried.size(); ++group) {
    double size = 0;
    double error = 0;
    for (std::size_t i = 0; i < carried[group].size(); ++i) {
      const auto at = [&](std::size_t k) { return f.at(k)[group][i]; };
      const std::array<Quad, 3> expected{at(0), (4 * at(1) - 3 * at(0) - at(2)) / (2 * step),
                                         (2 * at(0) - 5 * at(1) + 4 * at(2) - at(3)) / (step * step)};
      for (std::size_t k = 0; k < expected.size(); ++k) {
        size = std::max(size, magnitude(expected.at(k)));
        error = std::max(error, error_in_eps(carried[group][i].derivative(k), expected.at(k), 1) * eps<double>);
      }
    }
    CAPTURE(binary.e, binary.y, binary.q, order, group, direction);
    CHECK(error <= 1e-10 * size + 1000 * magnitude(Quad(step * step)));
  }
}

}  // namespace

TEST_CASE("first and second derivatives equal differences", "[derivatives]") {
  Random random(60);
  for (std::size_t trial = 0; trial < 15; ++trial) {
    std::array<double, 5> direction{};
    for (double& part : direction) part = random.uniform(-1, 1);  // this holds the mixed derivatives too
    check_derivatives(random.binary(trial % 3 == 0 ? random.log_uniform(1e-6, 0.1) : random.uniform(0.1, 0.8)),
                      direction, all_orders.at(trial % 5));
  }
}

TEST_CASE("derivatives are right at the edges of the domain", "[derivatives]") {
  for (const Binary<double>& binary :
       {Binary<double>{0, 0.25, 1}, {1e-200, 0.25, 0.5, 0.5}, {0.3, 0.25, 1}, {0.3, 0, 0}}) {
    for (const Order order : {Order::one_pn, Order::one_and_half_pn, Order::two_pn}) {
      for (std::size_t parameter = 0; parameter < 5; ++parameter) {
        std::array<double, 5> direction{};
        direction.at(parameter) = 1;
        check_derivatives(binary, direction, order);
      }
      check_derivatives(binary, {1, 0.5, 0.25, -1, 0.75}, order);
    }
  }
  CHECK_REFUSED(amplitude(Binary<Dual>{.e = 1.5}, {2, 2, 2}), "e = 1.5");
}

TEST_CASE("the equations of motion run on dual numbers", "[derivatives]") {
  const auto rates_at = [](const auto& t) {
    using Real = std::remove_cvref_t<decltype(t)>;
    const Binary<Real> binary = moved<Real>({0.3, 0.2, 0.5, 0.4, -0.2}, {1, 0.5, 0.25, -1, 0.75}, t);
    const Real X = 1 / (1 + binary.q), zero = 0, across = Real(1) / 5 + t;
    const detail::BodyPair<Real> bodies{{{X, zero, Real(1), {across, zero, X * binary.chi1}},
                                         {1 - X, 300 + 100 * t, Real(4), {zero, across / 2, (1 - X) * binary.chi2}}}};
    const detail::Dynamics<Real> dynamics(bodies, detail::symbols_of(binary), 6, true, {});
    const detail::State<Real> state{
        {binary.e, binary.y, zero, zero, zero},
        {across, zero, bodies[0].u.z, zero, across / 2, bodies[1].u.z, Real(1), zero, zero, zero}};
    const auto orbit = dynamics.orbit_rates(state).orbit;
    const auto frame = detail::frame_rates(state.frame, dynamics.turning(state));
    std::vector<Real> all(orbit.begin(), orbit.end());
    all.insert(all.end(), frame.begin(), frame.end());
    return all;
  };
  const Quad step = 1e-12;
  const auto carried = rates_at(Dual(boost::math::differentiation::make_fvar<double, 2>(0)));
  const auto above = rates_at(step), below = rates_at(Quad(-step));
  for (std::size_t k = 0; k < carried.size(); ++k) {
    const auto expected = static_cast<double>((above[k] - below[k]) / (2 * step));
    CAPTURE(k);
    CHECK(std::abs(carried[k].derivative(1) - expected) <= 1000 * eps<double> * std::abs(expected));
  }
}

// The polarizations, by every route.
#include "support/catch.hpp"
#include "support/sky_average.hpp"

using namespace eccmodes;

TEMPLATE_TEST_CASE("Newtonian polarizations are those of the quadrupole formula", "[strain]", ALL_TYPES) {
  using Real = TestType;
  const Precise e = 0.375, u = 2, theta = 1.125, phi = 0.375, s = sqrt(1 - e * e), r = 1 - e * cos(u);
  // With a = n = 1: h_ij = (4 nu x / d) (v_i v_j - r_i r_j / r^3), and h0 = 4 sqrt(pi / 5) nu x / d.
  const auto along = [&](const Precise& x, const Precise& y) {
    return std::array<Precise, 2>{cos(theta) * (x * cos(phi) + y * sin(phi)), y * cos(phi) - x * sin(phi)};
  };
  const auto x = along(cos(u) - e, s * sin(u)), v = along(-sin(u) / r, s * cos(u) / r);
  // The paper's modes give minus the strain in the (theta, phi) basis.
  const auto h = [&](std::size_t i, std::size_t j) {
    return Precise(-sqrt(5 / boost::math::constants::pi<Precise>()) * (v[i] * v[j] - x[i] * x[j] / (r * r * r)));
  };
  const Real ell = convert<Real>(Precise(u - e * sin(u)));
  const Binary<Real> binary{Real(0.375), Real(0.25)};
  const Direction<Real> direction{Real(1.125), Real(0.375)};
  const auto direct = polarizations(binary, {ell, ell}, direction, Order::newtonian);
  CHECK(error_in_eps(direct.plus, Precise((h(0, 0) - h(1, 1)) / 2), 1) <= 16);
  CHECK(error_in_eps(direct.cross, h(0, 1), 1) <= 16);
  const auto summed = polarizations(select_harmonics(binary, min_tolerance<Real>(), {.order = Order::newtonian}),
                                    {ell, ell}, direction);
  const double truncation = 4 * std::sqrt(64 * eps<Real>);
  CHECK(magnitude(Real(summed.plus - direct.plus)) < truncation);
  CHECK(magnitude(Real(summed.cross - direct.cross)) < truncation);
}

TEMPLATE_TEST_CASE("all routes to the polarizations give Eq. (5)", "[strain]", ALL_TYPES) {
  using Real = TestType;
  using Z = std::complex<Fifty>;
  const auto binary = convert<Real>(Binary<double>{0.8125, 0.25, 0.25, 0.5, 0});
  const auto selection = select_harmonics(binary, Real(1e-4), {.order = Order::one_and_half_pn});
  const Direction<Real> direction{2, -4};
  std::vector<Phases<Real>> phases;
  phases.reserve(37);
  for (int i = 0; i < 37; ++i) phases.push_back({Real(i - 9) / 8, Real(i) / 4});
  std::vector<Polarizations<Real>> out(phases.size());
  polarizations(selection, phases, direction, out);
  std::vector<HarmonicAmplitude<Real>> mirrored;
  for (const auto& [h, value] : selection)
    mirrored.push_back({{h.l, -h.m, -h.p}, std::conj(value) * Real(h.l % 2 == 0 ? 1 : -1)});

  for (const std::size_t i : {0U, 9U, 36U}) {
    const Fifty ell = convert<Fifty>(phases[i].mean_anomaly), lambda = convert<Fifty>(phases[i].mean_phase);
    std::map<Mode, Z> modes;
    for (const auto& [h, value] : selection) {
      const Fifty angle = -h.m * (lambda - ell) - h.p * ell;
      const Z term = convert<Fifty>(value) * Z(cos(angle), sin(angle));
      modes[{h.l, h.m}] += term;
      modes[{h.l, -h.m}] += std::conj(term) * Fifty(h.l % 2 == 0 ? 1 : -1);
    }
    Z strain;
    for (const auto& [mode, value] : modes) {
      strain += value * spin_weighted_harmonic(mode, Direction<Fifty>{2, -4});
      CHECK(error_in_eps(h_mode(selection, mode, phases[i]), value, 16) <= 32);
    }
    for (const auto& h :
         {out[i], polarizations(selection, phases[i], direction), polarizations(mirrored, phases[i], direction)}) {
      CHECK(error_in_eps(std::complex<Real>(h.plus, -h.cross), strain, 16) <= 32);
    }
  }
  phases[30].mean_phase = std::numeric_limits<Real>::quiet_NaN();
  out[0].plus = 7;
  CHECK_REFUSED((polarizations(selection, phases, direction, out), 0), "phases[30]: mean_phase");
  CHECK(out[0].plus == 7);
  CHECK_REFUSED(polarizations(selection, phases[0], {std::numeric_limits<Real>::infinity(), 0}), "theta = ");
}

TEST_CASE("the measured error of a truncated waveform is its strain error", "[strain]") {
  const Binary<double> binary{0.45, 0.3, 0.2, 0.4, -0.2};
  for (const Order order : {Order::one_pn, Order::one_and_half_pn}) {
    const auto selection = select_harmonics(binary, 1e-2, {.order = order});
    const auto full = select_harmonics(binary, 1e-13, {.order = order});
    const int points = 96;
    std::array<double, 2> mean{};  // of the error, and of the strain
    for (std::size_t part = 0; part < 2; ++part) {
      for (int i = 0; i < points; ++i) {
        const Phases<double> at{2 * std::numbers::pi * i / points, 0.3 * i};
        mean.at(part) += sky_average([&](Direction<double> d) {
          const auto whole = order == Order::one_pn ? polarizations(binary, at, d) : polarizations(full, at, d);
          const auto cut = part == 0 ? polarizations(selection, at, d) : Polarizations<double>{};
          return std::norm(std::complex(whole.plus - cut.plus, whole.cross - cut.cross)) / points;
        });
      }
    }
    CHECK(std::abs(mean[0] / mean[1] / selection.strain_error() - 1) <
          (order == Order::one_pn ? 1e-10 : std::cbrt(eps<double>)));
    CHECK(std::abs(4 * std::numbers::pi * mean[1] / norm_squared(binary, order) - 1) < 1e-12);
  }
}

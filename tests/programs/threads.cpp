// Calls every function from several threads, on shared constant objects. CI runs it under ThreadSanitizer, and compiles
// it with the strictest warnings, which templates give only when they are used.
#include <cstdio>
#include <eccmodes/eccmodes.hpp>
#include <thread>
#include <vector>

using namespace eccmodes;

namespace {

template <class Real>
struct Work {
  static constexpr Real half = Real(1) / 2;
  static constexpr Real tolerance = Real(1) / 1024;
  const Binary<Real> b = make_binary(Source<Real>{10, 3, Real(15) / 16, half, half, 0});
  const std::vector<Binary<Real>> nodes{b, {half, half / 2, mass_ratio_from_nu(half / 4)}};
  const HarmonicList list{{2, 2, 2}, {3, -3, 9}};
  const SelectionOptions<Real> options{.order = Order::one_and_half_pn,
                                       .weight = noise_weight(nodes[1], 20, [](auto f) { return 1 + f; })};
  const Selection<Real> shared =
      select_harmonics(nodes[1], tolerance, {.weight = direction_weight(Direction<Real>{1, 1})});

  std::vector<std::complex<Real>> operator()() const {
    std::vector<std::complex<Real>> out(16);
    amplitudes_in_range(b, {3, 3}, std::span(out).first(10));
    amplitudes(b, list, std::span(out).subspan(10, 2));
    amplitudes_along(nodes, list, std::span(out).last(4));
    std::vector<Polarizations<Real>> h(20);
    polarizations(shared, std::vector<Phases<Real>>(20, {1, 2}), {1, 2}, h);
    const auto count = [](auto n) { return static_cast<Real>(n); };
    // clang-format off
    out.insert(out.end(), {
        amplitude(b, {2, 2, 40}), tail_amplitude(b, {2, 2, 4}, half), spin_orbit_amplitude(b, {2, 2, 4}),
        asymptotic_amplitude(b, {2, 2, 900}), leading_asymptotic_amplitude(b, {2, 2, 900}),
        asymptotic_form(b, {2, 2}).positive.prefactor, debye_expansion(half, 9).value, debye_ratio(half, 9, 1),
        norm_squared(b, Order::one_and_half_pn), norm_squared(b, {2, 2}), moments(b, {2, 2}).mean,
        estimate_counts(b, tolerance)[0].count, estimate_tail_sum(1, decay_exponent(half), 9),
        estimate_tail_start(1, half, tolerance), count(estimate_p_range(half, tolerance).max),
        select_harmonics(b, tolerance).strain_error(), select_harmonics(nodes[1], tolerance, options).strain_error(),
        strain_error(b, list), count(harmonics_of(select_along(nodes, half)).size()), count(shared.summary().size()),
        eccentric_anomaly(half, 9), orbital_elements(b).a, orbit_state(b, 1).phi, k_mode(b, {2, 2}, 1),
        f_mode(b, {2, 2}, 1), h_mode(b, {2, 2}, {1, 2}), h_mode(shared, {2, 2}, {1, 2}),
        spin_weighted_harmonic({2, 2}, Direction<Real>{1, 1}), h[19].plus, polarizations(shared, {1, 2}, {1, 2}).plus,
        polarizations(b, {1, 2}, {1, 2}).plus, polarizations(std::vector{shared[0]}, {1, 2}, {1, 2}).plus,
        orbital_frequency(b, 13), harmonic_frequency(b, 13, {2, 2, 2}), strain_scale(b, 13, 1), mass_in_seconds(half),
        tolerance_for_snr(Real(9))});
    // clang-format on
    return out;
  }
};

template <class Real>
bool threads_agree() {
  const Work<Real> work;
  std::vector<std::vector<std::complex<Real>>> results(8);
  std::vector<std::thread> threads;
  threads.reserve(results.size());
  for (auto& result : results) threads.emplace_back([&] { result = work(); });
  for (auto& thread : threads) thread.join();
  return std::count(results.begin(), results.end(), work()) == 8;
}

}  // namespace

int main() {
  const bool same = threads_agree<float>() && threads_agree<double>();
  std::puts(same ? "all threads agree" : "the threads disagree");
  return same ? 0 : 1;
}

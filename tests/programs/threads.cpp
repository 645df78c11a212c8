// Calls every function from several threads, on shared constant objects. CI runs it under ThreadSanitizer, and compiles
// it with the strictest warnings, which templates give only when they are used.
#include <cstdio>
#include <eccmodes/bank.hpp>
#include <eccmodes/derivatives.hpp>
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

  const Inspiral<Real> inspiral = evolve(Source<Real>{10, 3, half, 8});

  std::vector<std::complex<Real>> strains() const {
    const std::vector<Real> x{1, 40};
    const std::vector<Real> orbit{half / 4, half / 2};
    const std::vector<double> rising{0, 9};
    const Inspiral<Real> own({10, 3, 0, 0, rising, orbit, orbit, rising, rising});
    std::vector<Polarizations<Real>> h(2);
    std::vector<Polarizations<std::complex<Real>>> spectrum(2);
    std::vector<std::complex<Real>> mode(2);
    std::vector<Real> snr(2);
    time_domain_strain(own.shifted(0), {1, {1, 2}}, x, h, {.order = Order::two_pn, .memory = true});
    frequency_domain_strain(inspiral, {1, {1, 2}}, x, spectrum);
    time_domain_mode(inspiral, 1, {2, 2}, x, mode);
    harmonic_snrs(
        std::array{Source<Real>{1, 1, half, 1}}, std::span(x).first(1), list, 1, [](auto f) { return f; }, snr);
    return {h[0].plus,
            spectrum[1].cross,
            mode[0],
            snr[0],
            highest_frequency(inspiral),
            rates(b).e,
            inspiral(inspiral.time_of_frequency(9)).e,
            binary_from(Description<Real>{.x = parameters_of(b).x}).y};
  }

  const Coalescence<Real> whole = coalesce(Source<Real>{10, 3, half / 2, 30}, {.bodies = {.chi1x = 0.5, .lambda2 = 9}});

  std::vector<std::complex<Real>> whole_strains() const {
    const std::vector<Real> x{half, 90};
    std::vector<Polarizations<Real>> h(2);
    std::vector<Polarizations<std::complex<Real>>> spectrum(2);
    std::vector<std::complex<Real>> mode(2);
    time_domain_strain(whole.shifted(0), {1, {1, 2}}, x, h);
    frequency_domain_strain(coalesce(Source<Real>{10, 3, half / 2, 30}), {1, {1, 2}}, x, spectrum);
    time_domain_mode(whole, 1, {2, 1}, x, mode);
    const Source<Real> source{10, 3, half, 8};
    return {h[0].plus,
            spectrum[1].cross,
            mode[0],
            highest_frequency(whole),
            whole(whole.time_of_frequency(40)).e,
            whole.orientation(0).chi1[0],
            inspiral.orientation(0).chi1[2],
            whole.orbital_frequency(0),
            static_cast<Real>(harmonics_of(whole).size() + harmonics_of(inspiral).size()),
            measured_eccentricity(source).e,
            model_eccentricity(source).e};
  }

  std::vector<std::complex<Real>> more_spectra() const {
    const std::vector<Real> f{70, 90};
    const std::vector<double> t{whole.start(), whole.end()}, pattern{0.5, 1};
    const Source<Real> source{10, 3, half / 2, 30};
    std::vector<std::complex<Real>> out(2 * modes_of(whole).size());
    frequency_domain_modes(whole, 1, f, out);
    frequency_domain_response(whole, {1, {1, 2}}, {t, pattern, pattern}, f, std::span(out).first(2));
    std::vector<Polarizations<std::complex<Real>>> by_m(2 * m_values_of(whole).size());
    frequency_domain_strain_by_m(whole, {1, {1, 2}}, f, by_m);
    const auto rows = frequency_domain_harmonics(inspiral, {1, {1, 2}}, f);
    std::vector<double> times(rows.values.size());
    harmonic_times(inspiral, f, rows.m, rows.p, times);
    std::vector<Polarizations<std::complex<Real>>> slopes(2), bank(2);
    const std::array by{Parameter::e};
    frequency_domain_derivatives(source, EvolveOptions<Real>{}, {1, {1, 2}}, by, f, slopes);
    frequency_domain_derivatives(source, CoalesceOptions<Real>{}, {1, {1, 2}}, by, f, slopes);
    const std::array detectors{Detector<Real>{1, 1, f}};
    const auto refused = frequency_domain_bank(std::vector{BankSource<Real>{source, {}, {1, {1, 2}}}}, f, bank);
    out.insert(out.end(), {rows.values[0].plus, static_cast<Real>(times[0]), bank[refused.size()].plus,
                           whole.source_at(0).source.e, inspiral.source_at(0).source.e,
                           static_cast<Real>(fisher_matrix(slopes, f, detectors)[0])});
    return out;
  }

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
    for (const auto& value : strains()) out.push_back(value);
    for (const auto& value : whole_strains()) out.push_back(value);
    for (const auto& value : more_spectra()) out.push_back(value);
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
#ifdef ONLY_DOUBLE
  const bool same = threads_agree<double>();
#else
  const bool same = threads_agree<float>() && threads_agree<double>();
#endif
  std::puts(same ? "all threads agree" : "the threads disagree");
  return same ? 0 : 1;
}

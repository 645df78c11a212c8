// The time of `coalesce` and one output, in a plain loop. It builds against every release from 1.3.0 on.
//
//     outputs OUTPUT M1 M2 PRECESSES FIRST_FREQUENCY LAST_FREQUENCY STEP E SECONDS
//
// It prints the seconds of a call as "all", the MB that it needs beyond the output as "memory", and with
// BENCHMARK_STAGES the seconds of each stage. It prints nothing for an output that the release lacks.
#if defined(BENCHMARK_STAGES)
#include "stages.hpp"
#endif

#include <chrono>
#include <cstdio>
#include <eccmodes/derivatives.hpp>
#include <fstream>
#include <string>

namespace {

using namespace eccmodes;
using Spectrum = std::vector<Polarizations<std::complex<double>>>;
using Call = std::function<std::size_t(const Source<double>&)>;  ///< gives the bytes of an output that it made itself

constexpr Observer<double> observer{400, {0.9, 0.4}};
constexpr std::array parameters{Parameter::m1,           Parameter::m2,         Parameter::chi1,  Parameter::chi2,
                                Parameter::chi1x,        Parameter::chi1y,      Parameter::chi2x, Parameter::chi2y,
                                Parameter::mean_anomaly, Parameter::mean_phase, Parameter::e,     Parameter::distance,
                                Parameter::theta,        Parameter::phi,        Parameter::time};

/// Outputs that the caller owns are made here, once.
template <class Signal>
Call call_for(const std::string& output, const Signal& first, const CoalesceOptions<double>& options,
              const std::vector<double>& f) {
  const auto into = [&options](auto out, auto work) -> Call {
    return [&options, out = std::move(out), work](const Source<double>& source) mutable {
      work(Signal(coalesce(source, options)), out);
      return std::size_t{0};
    };
  };
  if (output == "spectrum")
    return into(Spectrum(f.size()),
                [&f](const auto& signal, auto& out) { frequency_domain_strain(signal, observer, f, out); });
  if (output == "modes") {
    return into(std::vector<std::complex<double>>(modes_of(first).size() * f.size()),
                [&f](const auto& signal, auto& out) { frequency_domain_modes(signal, observer.distance, f, out); });
  }
  if constexpr (requires { m_values_of(first); }) {
    if (const bool all = output == "by-m"; all || output == "by-positive-m") {
      return into(Spectrum(m_values_of(first, {}, all).size() * f.size()), [&f, all](const auto& signal, auto& out) {
        frequency_domain_strain_by_m(signal, observer, f, out, {}, all);
      });
    }
  }
  if (output == "harmonics" || output.starts_with("rows-")) {
    StrainOptions<double> some;  // so many rows, with |p| up to 40, or else all that are selected
    for (int k = 0; k < (output == "harmonics" ? 0 : std::stoi(output.substr(5))); ++k) {
      const int m = 1 + (k / 80 + 1) % 5, size = 1 + k % 40;
      some.harmonics.push_back({std::max(m, 2), m, k % 80 < 40 ? size : -size});
    }
    return [&, some](const Source<double>& source) {
      return frequency_domain_harmonics(coalesce(source, options), observer, f, some).values.size() *
             sizeof(Spectrum::value_type);
    };
  }
  if (output == "response") {
    return into(std::vector<std::complex<double>>(f.size()), [&f](const auto& signal, auto& out) {
      std::array<double, 20> t, plus, cross, delay;
      for (std::size_t i = 0; i < t.size(); ++i) {
        t[i] = signal.start() + (signal.end() - signal.start()) * static_cast<double>(i) / (t.size() - 1);
        plus[i] = std::cos(1e-4 * t[i]), cross[i] = std::sin(1e-4 * t[i]), delay[i] = 0.02 * plus[i];
      }
      frequency_domain_response(signal, observer, {t, plus, cross, delay}, f, out);
    });
  }
  return {};
}

/// Of a whole signal or an inspiral, as the options say.
template <class Options>
Call derivatives_with(const Options& options, const std::vector<double>& f) {
  return [options, &f, out = Spectrum(parameters.size() * f.size())](const Source<double>& source) mutable {
    frequency_domain_derivatives(source, options, observer, parameters, f, out);
    return std::size_t{0};
  };
}

/// The most that the heap and the stack have held so far.
double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  double own = 0, of_files = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> own;
    if (word == "RssFile:") status >> of_files;
  }
  return (own - of_files) * 1.024e-3;
}

}  // namespace

int main(int count, char** words) {
  if (count != 10) return 2;
  const auto number = [&](int k) { return std::stod(words[k]); };
  Source<double> source{number(2), number(3), number(8), 10};
  CoalesceOptions<double> options{.start_frequency = 5};
  if (number(4) != 0) source.chi1 = 0.2, source.chi2 = -0.1, options.bodies = {.chi1x = 0.5, .chi2y = 0.4};
  std::vector<double> f(static_cast<std::size_t>((number(6) - number(5)) / number(7)) + 1);
  for (std::size_t i = 0; i < f.size(); ++i) f[i] = number(5) + static_cast<double>(i) * number(7);
  const std::string output = words[1];
  const EvolveOptions<double> of_inspiral{.start_frequency = options.start_frequency, .bodies = options.bodies};
  const Call call = output == "derivatives"            ? derivatives_with(options, f)
                    : output == "inspiral-derivatives" ? derivatives_with(of_inspiral, f)
                                                       : call_for(output, coalesce(source, options), options, f);
  if (!call) return 0;

  const double before = peak_megabytes(), made = static_cast<double>(call(source)) / 1e6;
  std::printf("memory\t%g\n", peak_megabytes() - before - made);
#if defined(BENCHMARK_STAGES)
  for (auto& [name, time] : Stage::times()) time = {};
#endif
  const auto start = std::chrono::steady_clock::now();
  double calls = 0, seconds = 0;
  for (; seconds < number(9); ++calls) {
#if defined(BENCHMARK_STAGES)
    ECCMODES_DETAIL_STAGE("other");
#endif
    source.e -= 1e-7;
    call(source);
    seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::printf("all\t%g\n", seconds / calls);
#if defined(BENCHMARK_STAGES)
  for (const auto& [name, time] : Stage::times())
    std::printf("%s\t%g\n", name.data(), std::chrono::duration<double>(time).count() / calls);
#endif
}

// Selects the harmonics of one binary and prints them.
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <eccmodes/eccmodes.hpp>
#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>
#include <string>

#include "command_line.hpp"

#ifdef ECCMODES_HAVE_FLOAT128
#include <boost/multiprecision/float128.hpp>
using Quad = boost::multiprecision::float128;
#else
using Quad = boost::multiprecision::cpp_bin_float_quad;
#endif

namespace {

using namespace eccmodes;

constexpr const char* usage = R"(Usage: harmonics [options]
Selects the fewest harmonics of an eccentric binary that meet a tolerance.

  --e X          eccentricity, in [0, 1)                           (0.7)
  --y X          PN parameter, (M omega)^(1/3) / sqrt(1 - e^2)     (0.2)
  --q X          mass ratio m2 / m1                                (0.25)
  --chi1 X       aligned spin of the first body, in [-1, 1]        (0)
  --chi2 X       aligned spin of the second body                   (0)
  --tolerance X  share of the power that may be left out           (1e-4)
  --order N      post-Newtonian order: 0, 0.5, 1, 1.5 or 2         (1)
  --modes LIST   modes as pairs of digits, such as 22,21,33        (all)
  --precision P  float, double, long-double or quad                (double)
  --csv          print every harmonic, as l,m,p,re,im
  --help         print this text
)";

std::vector<Mode> modes(const Arguments& arguments) {
  std::vector<Mode> list;
  if (arguments.at("--modes") == "all") return list;
  std::istringstream text(arguments.at("--modes") + ",");
  for (std::string item; std::getline(text, item, ',');) {
    if (item.size() != 2 || item.find_first_not_of("0123456789") != std::string::npos) {
      reject(arguments, "--modes", "pairs of digits, such as 22,21,33");
    }
    list.push_back({item[0] - '0', item[1] - '0'});
  }
  return list;
}

template <class Real>
void print_summary(const Binary<Real>& binary, const Selection<Real>& selection) {
  std::cout << "e = " << binary.e << ", y = " << binary.y << ", q = " << binary.q << ", chi1 = " << binary.chi1
            << ", chi2 = " << binary.chi2 << "\n\n mode  harmonics     p from       p to  largest |N|       at p\n";
  for (const auto& [mode, count, range] : selection.summary()) {
    const auto size = [](const auto& x) { return std::hypot(double(x.value.real()), double(x.value.imag())); };
    const auto part = selection.of(mode);
    const auto& peak = *std::max_element(part.begin(), part.end(), [&](auto& a, auto& b) { return size(a) < size(b); });
    std::cout << '(' << mode.l << ',' << mode.m << ')' << std::setw(11) << count << std::setw(11) << range.min
              << std::setw(11) << range.max << std::scientific << std::setprecision(3) << std::setw(13) << size(peak)
              << std::setw(11) << peak.harmonic.p << '\n';
  }
  std::cout << '\n' << selection.size() << " harmonics, strain error " << selection.strain_error() << '\n';
}

template <class Real>
void run(const Arguments& arguments, bool csv) {
  const auto get = [&](const char* name) { return number<Real>(arguments, name); };
  const Binary<Real> binary{get("--e"), get("--y"), get("--q"), get("--chi1"), get("--chi2")};
  const auto selection =
      select_harmonics(binary, get("--tolerance"), {.order = order(arguments), .modes = modes(arguments)});
  if (!csv) return print_summary(binary, selection);
  std::cout << std::setprecision(std::numeric_limits<Real>::max_digits10) << "l,m,p,re,im\n";
  for (const auto& [h, value] : selection) {
    std::cout << h.l << ',' << h.m << ',' << h.p << ',' << value.real() << ',' << value.imag() << '\n';
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const Arguments arguments = parse({{"--e", "0.7"},
                                     {"--y", "0.2"},
                                     {"--q", "0.25"},
                                     {"--chi1", "0"},
                                     {"--chi2", "0"},
                                     {"--order", "1"},
                                     {"--tolerance", "1e-4"},
                                     {"--modes", "all"},
                                     {"--precision", "double"},
                                     {"--csv", ""}},
                                    argc, argv);
  if (arguments.contains("--help")) return std::cout << usage ? 0 : 2;
  const std::map<std::string, void (*)(const Arguments&, bool)> precisions{
      {"float", run<float>}, {"double", run<double>}, {"long-double", run<long double>}, {"quad", run<Quad>}};
  if (!precisions.contains(arguments.at("--precision")))
    reject(arguments, "--precision", "float, double, long-double or quad");
  precisions.at(arguments.at("--precision"))(arguments, arguments.at("--csv") == "on");
  if (!std::cout.flush()) throw std::runtime_error("could not write the output");
} catch (const std::exception& error) {
  std::cerr << "harmonics: " << error.what() << '\n';
  return 2;
}

// Writes the data of the paper's seven figures as one CSV: figure, panel, curve, x, value.
#include <cstdio>
#include <eccmodes/eccmodes.hpp>
#include <limits>
#include <string>

namespace {

using namespace eccmodes;

void row(int figure, const std::string& panel, const std::string& curve, double x, double value) {
  std::printf("%d,%s,%s,%.10g,%.10g\n", figure, panel.c_str(), curve.c_str(), x, value);
}

std::string text(const char* name, double value) {
  std::array<char, 32> buffer{};
  std::snprintf(buffer.data(), buffer.size(), "%s = %g", name, value);
  return buffer.data();
}

std::string text(Mode mode) { return std::to_string(10 * mode.l + mode.m); }

void spectra() {
  for (const auto& [e, range] : {std::pair(0.0, PRange{-6, 8}), std::pair(0.2, PRange{-10, 16}),
                                 std::pair(0.5, PRange{-25, 45}), std::pair(0.8, PRange{-100, 200})}) {
    for (const Mode mode : modes_at()) {
      for (int p = range.min; p <= range.max; ++p) {
        row(1, text("e", e), text(mode), p, std::abs(amplitude(Binary<double>{e, 0.2, 0.1}, {mode.l, mode.m, p})));
      }
    }
  }
}

void against_eccentricity(const Binary<double>& binary) {
  const std::string panel = text("y", binary.y) + "; " + text("q", binary.q);
  for (const auto& [mode, count] : estimate_counts(binary, 1e-4)) {
    const auto f = moments(binary, mode);
    row(2, panel, text(mode), binary.e, f.m0);
    row(4, panel, text(mode), binary.e, count * 1e-2);
    if (binary.y != 0.2 || binary.q != 0.1) continue;
    row(3, "mean", text(mode), binary.e, f.mean);
    row(3, "standard deviation", text(mode), binary.e, f.standard_deviation);
  }
  const auto selection = select_harmonics(binary, 1e-4);
  const double gap = std::numeric_limits<double>::quiet_NaN();  // breaks the line where a mode is not selected
  for (const Mode mode : modes_at()) {
    const auto own = selection.of(mode);
    row(5, panel, text(mode), binary.e, static_cast<double>(own.size()));
    row(6, panel, text(mode), binary.e, own.empty() ? gap : own.back().harmonic.p);
    row(6, panel, text(mode) + " min", binary.e, own.empty() ? gap : own.front().harmonic.p);
  }
}

/// Eq. (52) against the optimal sets, over a grid of y and q.
void window(double e, double tolerance) {
  PRange optimal{1, 1};
  for (int i = 0; i <= 4; ++i) {
    for (const double q : {0.0, 0.1, 0.4, 1.0}) {
      for (const auto& line : select_harmonics(Binary<double>{e, i / (4 * std::sqrt(6.0)), q}, tolerance).summary()) {
        optimal = {std::min(optimal.min, line.range.min), std::max(optimal.max, line.range.max)};
      }
    }
  }
  const PRange estimate = estimate_p_range(e, tolerance);
  row(7, "highest p", text("tolerance", tolerance), e, 1 - static_cast<double>(optimal.max) / estimate.max);
  if (estimate.min < 0)
    row(7, "lowest p", text("tolerance", tolerance), e, 1 - static_cast<double>(optimal.min) / estimate.min);
}

}  // namespace

int main() {
  spectra();
  for (int percent = 0; percent < 100; ++percent) {
    const double e = percent / 100.0;
    for (const double y : {0.1, 0.2, 0.4}) {
      for (const double q : {0.9, 0.1}) against_eccentricity({e, y, q});
    }
    for (const double tolerance : {1e-1, 1e-2, 1e-4, 1e-8, 1e-12}) window(e, tolerance);
  }
}

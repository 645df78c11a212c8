// The amplitudes N^{lm}_p of a list of terms, at the points of a span.
#pragma once

#include "../amplitudes/batches.hpp"
#include "envelopes.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class TermAmplitudes {
 public:
  /// That of term i at point j is element i envelope_points + j, until the next call.
  std::span<const std::complex<Real>> at(const AtPoints<Binary<Real>>& points, std::span<const Term> terms, int order,
                                         Effects effects) {
    constexpr auto width = static_cast<std::size_t>(width_of<LanesOf<Real>>);
    std::array<Binary<Real>, std::max(width, envelope_points)> binaries;
    std::fill(std::copy(points.begin(), points.end(), binaries.begin()), binaries.end(), points[0]);
    list(terms);
    values_.resize(terms.size() * envelope_points);
    for (std::size_t j = 0; j < envelope_points && !terms.empty(); j += width) {
      evaluate_across<Real>(&binaries[j], static_cast<int>(std::min(width, envelope_points)), listed_, order, effects,
                            &values_[j], envelope_points);
    }
    return values_;
  }

 private:
  /// By |p|, as the batches take them.
  void list(std::span<const Term> terms) {
    listed_.resize(terms.size());
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const int p = terms[i].harmonic.p;
      listed_[i] = {{std::abs(p), series_of(terms[i].row, p < 0), false}, i};
    }
    std::sort(listed_.begin(), listed_.end(),
              [](const Listed& a, const Listed& b) { return a.magnitude < b.magnitude; });
  }

  std::vector<Listed> listed_;
  std::vector<std::complex<Real>> values_;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

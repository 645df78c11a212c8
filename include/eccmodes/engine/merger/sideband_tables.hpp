// Which table of sidebands serves each interval of a whole signal.
#pragma once

#include <memory>

#include "../../types/strain_options.hpp"
#include "sidebands.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

template <class Real>
class SidebandTables {
 public:
  /// A table takes in earlier intervals until it spans a factor 4 in frequency, or less under a small tolerance, or
  /// until it no longer follows the orbit. Those up to the end of a taper are the same whether a ringdown follows or
  /// not.
  ///
  /// All are made at once, which checks them. But a signal that `is_moved` is one of many, beside one that has passed
  /// those checks. Its tables are made as they are needed, and few are kept.
  SidebandTables(const Caller& caller, const WholeSignal<Real>& signal, const Intervals<Real>& layout,
                 const SidebandRequest<Real>& request, const Real& tolerance, bool is_moved)
      : caller_(caller), bodies_(signal.trajectory.binary), request_(request), table_of_(layout.intervals(), none) {
    ECCMODES_DETAIL_STAGE("terms: sideband tables");
    const Real strictness = lesser(Real(tolerance / StrainOptions<Real>().tolerance), 1);
    const Real widest = exp(pow(strictness, Real(1) / (2 * envelope_points)) * 7 / 5);
    const Real allowed = sqrt(strictness) / 4000;  // in e and y; the sidebands change five times as much
    constexpr int faint_time = 100;  // in M; the sidebands fade out over most of it, while the frequency triples
    const std::span<const Real> ends = layout.ends;
    if (values_at<1>(signal.shape, of_unfaded_e, ends.front())[0] == 0) return;
    if (is_moved) request_.max_harmonics = std::numeric_limits<int>::max();
    circular_ = std::make_unique<CircularAmplitudes<Real>>(bodies_, request_);
    const std::size_t tapered = layout.end_near(signal.taper_end);
    for (std::size_t last = layout.end_near(signal.circular_from); last > 0;) {
      const std::size_t earliest = last > tapered ? tapered : 0;
      const Real& end = last > tapered ? signal.circular_from : signal.taper_end;
      const Real lowest = frequency_at(signal, ends[last]) / widest;
      std::size_t first = last - 1;
      while (first > earliest && (frequency_at(signal, ends[first - 1]) > lowest ||
                                  ends[first] > end - faint_time * signal.trajectory.mass))
        --first;
      TablePoints<Real> points(signal, ends[first], ends[last], end);
      while (first + 1 < last && points.unresolved > allowed) points = {signal, ends[++first], ends[last], end};
      std::fill(&table_of_[first], &table_of_[last - 1] + 1, tables_.size());
      tables_.push_back({points, is_moved ? nullptr : make(points)});
      last = first;
    }
  }

  /// It is null where the orbit is round, and lasts until the next call.
  const Sidebands<Real>* at(std::size_t interval) {
    if (table_of_[interval] == none) return nullptr;
    auto& [points, table] = tables_[table_of_[interval]];
    if (table) return table.get();
    ECCMODES_DETAIL_STAGE("terms: sideband tables");
    if (held_ > most_held) {
      for (auto& one : tables_) one.second.reset();
      held_ = 0;
    }
    table = make(points);
    for (const Series<Real>& one : table->series) held_ += one.values.size();
    for (Series<Real>& one : table->series) {
      if (held_ > most_held) one.values.shrink_to_fit();
    }
    return table.get();
  }

 private:
  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();
  static constexpr std::size_t most_held = 512;  // harmonics, or 64 kB; a nearly round signal then keeps all its tables

  [[nodiscard]] std::unique_ptr<Sidebands<Real>> make(const TablePoints<Real>& points) const {
    return std::make_unique<Sidebands<Real>>(caller_, points, bodies_, *circular_, request_);
  }

  Caller caller_;
  Binary<Real> bodies_;
  SidebandRequest<Real> request_;
  std::unique_ptr<CircularAmplitudes<Real>> circular_;
  std::vector<std::pair<TablePoints<Real>, std::unique_ptr<Sidebands<Real>>>> tables_;  ///< from the last one back
  std::vector<std::size_t> table_of_;
  std::size_t held_ = 0;
};

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

// The result of a selection.
#pragma once

#include <algorithm>

#include "binary.hpp"
#include "modes.hpp"
#include "types/selection_options.hpp"

namespace eccmodes::detail {

struct SelectionAccess;

}  // namespace eccmodes::detail

namespace eccmodes {

struct ModeSummary {
  Mode mode{};
  std::size_t count = 0;
  PRange range{};  ///< the lowest and the highest p selected; there can be gaps between
};

/// Harmonics with their amplitudes, in (l, m, p) order. Each stands for its mirror image (l, -m, -p) too.
template <class Real>
class Selection {
 public:
  using value_type = HarmonicAmplitude<Real>;

  [[nodiscard]] std::size_t size() const noexcept { return items_.size(); }
  [[nodiscard]] bool empty() const noexcept { return items_.empty(); }
  [[nodiscard]] const value_type& operator[](std::size_t i) const { return items_[i]; }
  [[nodiscard]] const value_type* data() const noexcept { return items_.data(); }
  [[nodiscard]] const value_type* begin() const noexcept { return data(); }
  [[nodiscard]] const value_type* end() const noexcept { return data() + size(); }

  /// The share of the power that is left out, Eq. (28); weighted, if the selection was.
  [[nodiscard]] Real strain_error() const { return strain_error_; }

  /// The p that were examined.
  [[nodiscard]] PRange searched() const noexcept { return {-searched_, searched_}; }

  [[nodiscard]] Order order() const noexcept { return order_; }

  /// The part that belongs to (l, |m|).
  [[nodiscard]] std::span<const value_type> of(Mode mode) const {
    const detail::ModeRow row = detail::mode_table[detail::checked("Selection::of", mode)];
    const Mode key{row.l, row.m};
    const auto mode_of = [](const value_type& x) { return Mode{x.harmonic.l, x.harmonic.m}; };
    const value_type* first =
        std::partition_point(begin(), end(), [&](const value_type& x) { return mode_of(x) < key; });
    return {first, std::partition_point(first, end(), [&](const value_type& x) { return mode_of(x) == key; })};
  }

  /// One line for each mode that has harmonics here.
  [[nodiscard]] std::vector<ModeSummary> summary() const {
    std::vector<ModeSummary> lines;
    for (std::size_t i = 0; i < size(); i += lines.back().count) {
      const Harmonic first = items_[i].harmonic;
      const auto part = of({first.l, first.m});
      lines.push_back({{first.l, first.m}, part.size(), {first.p, part.back().harmonic.p}});
    }
    return lines;
  }

  /// The harmonics alone, as the batches take them.
  [[nodiscard]] std::vector<Harmonic> harmonics() const {
    std::vector<Harmonic> list(size());
    std::transform(begin(), end(), list.begin(), [](const value_type& x) { return x.harmonic; });
    return list;
  }

 private:
  friend struct detail::SelectionAccess;

  std::vector<value_type> items_;
  Real strain_error_ = 0;
  int searched_ = 0;
  Order order_ = Order::one_pn;
};

struct detail::SelectionAccess {
  template <class Real>
  static Selection<Real> make(std::vector<HarmonicAmplitude<Real>> items, const Real& error, int searched, int order) {
    Selection<Real> selection;
    selection.items_ = std::move(items);
    selection.strain_error_ = error;
    selection.searched_ = searched;
    selection.order_ = static_cast<Order>(order);
    return selection;
  }
};

}  // namespace eccmodes

// The spectra of many sources, on several threads.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>

#include "../../merger/coalescence.hpp"
#include "whole_plan.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// Calls work(k) for each k below the count. The caller's thread takes part. The first exception stops them all, and is
/// thrown again.
inline void in_parallel(std::size_t count, std::size_t threads, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::exception_ptr failure;
  std::mutex mutex;
  const auto guarded = [&](const auto& action) {
    try {
      action();
    } catch (...) {
      const std::scoped_lock lock(mutex);
      if (!failure) failure = std::current_exception();
      next = count;
    }
  };
  const auto run = [&] {
    guarded([&] {
      for (std::size_t k = next++; k < count; k = next++) work(k);
    });
  };
  std::vector<std::thread> others;
  guarded([&] {
    while (others.size() + 1 < std::min(threads > 0 ? threads : std::thread::hardware_concurrency(), count))
      others.emplace_back(run);
  });
  run();
  for (std::thread& other : others) other.join();
  if (failure) std::rethrow_exception(failure);
}

/// One source of a bank, in the working type.
template <class Real>
struct BankEntry {
  Bodies<Real> bodies;
  Real e;
  Real frequency;
  CoalesceOptions<Real> options;
  Observer<Real> observer;
};

/// What befell a source. The last two are those of WholeSignal, and a source that is not refused may have both.
enum BankMark : unsigned char { refused_mark = 1, disrupted_mark = 2, late_mark = 4 };

/// entry(k) gives source k, and at(k, i) references to its two outputs at frequency i. Returns the marks of each
/// source. One that is outside the model or past a limit is refused, and its outputs are zero. Any other bad input is
/// refused before anything is written.
template <class Real, class Entry, class At>
std::vector<unsigned char> spectra_of_bank(std::size_t count, Entry entry, std::span<const Real> frequencies,
                                           const StrainOptions<Real>& options, std::size_t threads, At at) {
  using W = Wide<Real>;
  constexpr const char* function = "frequency_domain_bank";
  const SortedSamples<W> samples(function, "frequencies", frequencies, true);
  const StrainOptions<W> wide = widened(options);
  std::vector<unsigned char> marks(count);
  const auto unless_refused = [&](std::size_t k, const auto& action) {
    try {
      action(Caller(function, "sources", k), entry(k));
    } catch (const OutsideModel&) {
      marks[k] = refused_mark;
    } catch (const std::length_error&) {
      marks[k] = refused_mark;
    }
  };
  for (std::size_t k = 0; k < count; ++k) {
    ECCMODES_DETAIL_WORK(64);
    unless_refused(k, [](const Caller& caller, const BankEntry<W>& one) {
      check_orbit(caller, one.e, one.options.phases);
      check(caller, one.frequency, one.options);
      view_of(caller, trajectory_of(caller, one.bodies), one.observer);
    });
  }
  in_parallel(count, threads, [&](std::size_t k) {
    const auto own = [&](std::size_t, std::size_t i) { return at(k, i); };
    unless_refused(k, [&](const Caller& caller, const BankEntry<W>& one) {
      const WholeSignal<W> signal = coalesced(caller, one.bodies, one.e, one.frequency, one.options);
      const View<W> view = view_of(caller, signal.trajectory, one.observer);
      spectrum_plan(caller, signal, wide, view.loudness)
          .transform(view, samples.keys(), frequency_sink(samples, frequencies, own));
      if (signal.is_disrupted) marks[k] |= disrupted_mark;
      if (signal.starts_late) marks[k] |= late_mark;
    });
    for (std::size_t i = 0; marks[k] == refused_mark && i < frequencies.size(); ++i)
      at(k, i) = std::pair<std::complex<Real>, std::complex<Real>>();
  });
  return marks;
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

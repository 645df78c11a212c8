// The check of a moving detector's samples.
#pragma once

#include "../../types/response.hpp"
#include "checks.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

inline constexpr int least_slowness = 10;  // of the detector, beside light; the margins of the sampling allow no more

/// The samples must cover a signal with this start and end.
template <class Real>
void check(const Caller& caller, const Response<Real>& response, const Real& start, const Real& end) {
  const auto& [t, plus, cross, delays] = response;
  if (t.size() < 2) refuse(caller, "response.t.size()", t.size(), "at least 2");
  check_size(caller, "response.plus.size()", plus.size(), t.size());
  check_size(caller, "response.cross.size()", cross.size(), t.size());
  if (!delays.empty()) check_size(caller, "response.delay.size()", delays.size(), t.size());
  const auto delay_at = [&](std::size_t i) { return response.delay.empty() ? Real(0) : response.delay[i]; };
  for (std::size_t i = 0; i < t.size(); ++i) {
    const Caller sample(caller.function, "response", i);
    require(i == 0 || t[i] > t[i - 1], sample, "t", t[i], "finite, and later than the one before");
    require_finite(sample, "plus", plus[i]);
    require_finite(sample, "cross", cross[i]);
    require(i == 0 || least_slowness * abs(delay_at(i) - delay_at(i - 1)) <= t[i] - t[i - 1], sample, "delay",
            delay_at(i), "finite, and within a tenth of the step from the one before");
  }
  const Real slack = 4 * epsilon<Real>() * (abs(start) + abs(end) + abs(delay_at(0)));
  // Samples from start to end miss a delay's worth at one end. That is extrapolated, by at most one step.
  const std::size_t n = t.size() - 1;
  const Real first = start + greater(delay_at(0), lesser(Real(delay_at(0) + t[1] - t[0]), 0));
  const Real last = end + lesser(delay_at(n), greater(Real(delay_at(n) - t[n] + t[n - 1]), 0));
  if (t.front() > first + slack)
    refuse(caller, "the first t", t.front(), Text("at most ") << first << ", to cover the signal");
  if (t.back() < last - slack)
    refuse(caller, "the last t", t.back(), Text("at least ") << last << ", to cover the signal");
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

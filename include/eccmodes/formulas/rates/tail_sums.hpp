// The sums over harmonics that the tails add to the fluxes. With N the Newtonian amplitudes, and each sum over (2,2) at
// all p and (2,0) at p > 0,
//
//     Ft = (pi/8) s^10 sum |p|^3 |N|^2                    Gt = (pi/8) s^7 sum m p |p| |N|^2
//     Fl = (1/16) s^13 sum p^4 |N|^2 log(s^3 |p| / 2)     Gl = (1/16) s^10 sum m p^3 |N|^2 log(s^3 |p| / 2)
#pragma once

#include "../orbit/symbols.hpp"

namespace eccmodes::detail {
inline namespace ECCMODES_TARGET {

/// The two differences vanish as e^2, so they are held over e^2 and keep their digits.
template <class V>
struct TailFluxes {
  V Gt;
  V Ft_excess;  ///< (Ft - s^2 Gt) / e^2
  V Gl;
  V Fl_excess;  ///< (Fl - s^2 Gl) / e^2
};

/// Chebyshev series in 2s - 1, in units of 2^-52, from docs/derivation/tails.py. They are within 1e-14 of each
/// function's largest value, at any e.
// clang-format off
inline constexpr auto tail_flux_table = std::to_array<TailFluxes<std::int64_t>>({
    {175063363123178976, 584693636841765632, 166225222062682496, 783500597783391232},
    {-97850171574731072, -240818932502597888, -163685668819891552, -672717705162495104},
    {-22130749189005616, -56149147750331680, -16780483541122370, -93276872679044896},
    {1338572523837147, 2320728796451111, 13201524117624496, 41476665537882040},
    {171757389084128, 292154297670201, 1194792853965377, 4168671476660873},
    {1157819262181, 260258235763, -142955052899590, -318053218383644},
    {-5469383702, -151669062985, -12347529196584, -27096020740024},
    {-21834617364, -38164312121, -83137296640, -106094125283},
    {-910547068, -2395006612, -1535648325, 899189608},
    {128399405, 20617215, 567016474, 1307232910},
    {9775257, 4709560, 17522167, 81136994},
    {1136195, 1252772, -2175269, 2667350},
    {-135656, 137873, -527777, -166804},
    {-33333, -31404, -59617, -83902},
    {9875, 2799, 6295, -2549},
    {-2453, -245, 540, 321},
    {752, 156, -10, 286},
    {-352, -342, -149, -826},
    {206, 383, 135, 880},
    {-92, -213, -106, -425},
});
// clang-format on

template <class V>
TailFluxes<V> tail_fluxes(const V& s) {
  using Real = ScalarOf<V>;
  const Real unit = Exact<V>()(1, std::int64_t{1} << 52);
  const V x = 2 * s - 1;
  TailFluxes<V> sum{V(0), V(0), V(0), V(0)};
  V before = x;
  V t(1);
  for (const auto& row : tail_flux_table) {
    sum = {sum.Gt + static_cast<Real>(row.Gt) * t, sum.Ft_excess + static_cast<Real>(row.Ft_excess) * t,
           sum.Gl + static_cast<Real>(row.Gl) * t, sum.Fl_excess + static_cast<Real>(row.Fl_excess) * t};
    before = std::exchange(t, 2 * x * t - before);
  }
  return {unit * sum.Gt, unit * sum.Ft_excess, unit * sum.Gl, unit * sum.Fl_excess};
}

}  // namespace ECCMODES_TARGET
}  // namespace eccmodes::detail

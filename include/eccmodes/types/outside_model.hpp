// The exception for a source that is valid, but that the model does not cover.
#pragma once

#include <limits>
#include <stdexcept>

namespace eccmodes {

/// Why a source is outside the model.
enum class Cause {
  unstated,
  mass_ratio,
  spin,
  deformability,
  quadrupole,        ///< it stops the inspiral
  disruption,        ///< the black hole would tear its neutron star apart
  contact,           ///< the bodies touch at the source
  after_peak,        ///< an eccentric or precessing source is given after the merger
  eccentric_plunge,  ///< the orbit plunges before it is round enough
  after_end,         ///< the source is given after the end of its inspiral
  series,            ///< the post-Newtonian series fail
  unmeasurable       ///< the (2,2) mode shows no eccentricity there
};

/// Such as a source past the end of its inspiral. A sampler can give it zero likelihood, and go on.
class OutsideModel : public std::domain_error {
 public:
  using std::domain_error::domain_error;

  Cause cause = Cause::unstated;
  const char* parameter = "";  ///< the argument to change
  double value = std::numeric_limits<double>::quiet_NaN();
  /// The model takes the parameter up to here, with the others as they are. It is NaN where that is not known.
  double limit = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace eccmodes

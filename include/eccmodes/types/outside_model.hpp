// The exception for a source that is valid, but that the model does not cover.
#pragma once

#include <stdexcept>

namespace eccmodes {

/// Such as a source past the end of its inspiral. A sampler can give it zero likelihood, and go on.
class OutsideModel : public std::domain_error {
 public:
  using std::domain_error::domain_error;
};

}  // namespace eccmodes

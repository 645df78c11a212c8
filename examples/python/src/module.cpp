// The compiled module. It is built once for each level of vector instructions, under the name ECCMODES_MODULE.
#include "interrupts.hpp"
// The line above must come first.
#include "binning.hpp"
#include "estimates.hpp"
#include "orbit.hpp"
#include "selection.hpp"
#include "sources.hpp"
#include "spectra.hpp"

#define NAMED_MODULE(name, variable) NB_MODULE(name, variable)

NAMED_MODULE(ECCMODES_MODULE, module) {
  using namespace binding;
  find_helpers();
  for (const auto add :
       {define_amplitudes, define_selection, define_moments, define_asymptotics, define_orbit, define_modes_in_time,
        define_sources, define_signals, define_strains, define_spectra, define_binning})
    add(module);
}

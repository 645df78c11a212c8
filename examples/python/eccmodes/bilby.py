"""A frequency-domain source model for bilby. It imports nothing of bilby."""

import logging
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _lal
from ._errors import Error, InputError
from ._inspiral import Inspiral
from ._settings import Settings
from ._types import Complexes, Order, Phasing, Reals
from ._waveform import frequency_domain_strain

_NAMES = {
    "m1": "mass_1",
    "m2": "mass_2",
    "chi1": "chi_1",
    "chi2": "chi_2",
    "e": "eccentricity",
    "mean_anomaly": "mean_per_ano",
    "mean_phase": "phase",
    "distance": "luminosity_distance",
    "theta": "theta_jn",
}
_ARGUMENTS = {
    *("minimum_frequency", "maximum_frequency", "reference_frequency", "start_frequency", "mode_array", "tolerance"),
    *("pn_phase_order", "pn_amplitude_order", "pn_spin_order", "pn_tidal_order"),
    *("waveform_approximant", "catch_waveform_errors", "frequencies", "frequency_bin_edges", "fiducial"),
}


def _aligned(name: str, magnitude: float, tilt: float) -> float:
    if abs(magnitude * math.sin(tilt)) > 1e-7:  # a tilt that comes from an arccosine is only this good
        raise InputError(f"EccModes: {name} = {tilt}, but spins must be aligned: sample in chi_1 and chi_2")
    return magnitude * math.cos(tilt)


def _request(settings: Settings, known: set[str], source: dict[str, Any], strain: dict[str, Any]) -> _lal.Request:
    if unknown := settings.given.keys() - known:
        raise InputError(f"{settings.model}: unknown waveform arguments {sorted(unknown)}")
    lowest = settings.number("minimum_frequency", 20.0)
    if not settings.number("maximum_frequency", math.inf) >= lowest:
        raise settings.refusal("maximum_frequency", f"it must be at least minimum_frequency = {lowest:g}")
    if settings.given.get("reference_frequency") is None:
        settings.warn(f"no reference_frequency is given, so it is {lowest:g} Hz, but bilby's results will assume 50 Hz")
    if "frequencies" in settings.given and "frequency_bin_edges" in settings.given:
        settings.warn("two likelihoods share this waveform generator, and spoil each other: give each its own")
    settings.warn_of_phase_marginalisation(source["mean_phase"], strain["modes"])
    own = {"f_ref": "reference_frequency", "f_start": "start_frequency"}
    names = {**_NAMES, **{key: name if settings.number(name) else "minimum_frequency" for key, name in own.items()}}
    return _lal.Request(settings, names, source, strain, *(settings.positive(name, lowest) for name in own.values()))


def _spectrum(request: _lal.Request, signal: Callable[[], Inspiral], f: Reals) -> dict[str, Complexes] | None:
    settings = request.settings
    # The two faster likelihoods put their own frequencies into the settings.
    f, edges = settings.given.get("frequencies", f), settings.given.get("frequency_bin_edges")
    if not settings.given.get("fiducial") and edges is not None:
        f = edges
    try:
        h = frequency_domain_strain(signal(), f, **request.strain)
    except TypeError:
        raise
    except Error as error:
        refusal = request.in_own_terms(error)
        settings.warn(f"a sample gets no waveform, and so zero likelihood: {refusal.__dict__['reason']}")
        logging.getLogger("eccmodes").debug("%s", refusal)
        return None
    lowest, highest = settings.number("minimum_frequency", 20.0), settings.number("maximum_frequency", math.inf)
    outside = (np.asarray(f) < lowest) | (np.asarray(f) > highest)
    h.plus[outside] = h.cross[outside] = 0
    return h._asdict()


def eccentric_binary_black_hole(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    a_2: float,
    tilt_2: float,
    eccentricity: float,
    mean_per_ano: float,
    theta_jn: float,
    phase: float,
    **settings: Any,
) -> dict[str, Complexes] | None:
    """The inspiral, ending at t = 0. It is None for a source outside the model, which bilby gives no likelihood.

    Each reason for a None comes once as a ModelWarning, and the logger "eccmodes" has every such sample at DEBUG.
    It serves the plain, the multiband and the relative-binning likelihood alike. A wrong setting, or a tilted spin,
    is a mistake in the whole run, and raises ValueError.

    Parameters
    ----------
    frequency_array
        In Hz.
    mass_1, mass_2
        In solar masses, in the detector's frame.
    luminosity_distance
        In Mpc.
    a_1, tilt_1, a_2, tilt_2
        The spins, with tilts of 0 or pi. bilby makes them from chi_1 and chi_2.
    eccentricity, mean_per_ano, phase
        e, the mean anomaly and the mean phase at the reference frequency.
    theta_jn
        The inclination.
    settings
        The waveform arguments: minimum_frequency (20), maximum_frequency, reference_frequency and start_frequency
        (both the minimum), pn_phase_order (-1, the highest), pn_amplitude_order (2, which is 1PN; PyCBC's EccModes has
        2PN), pn_spin_order and pn_tidal_order (-1), mode_array, tolerance (1e-4), memory and tail_scale.
        These frequencies are twice the orbital one.
    """
    given = Settings("EccModes", settings)
    source = {"m1": mass_1, "m2": mass_2, "e": eccentricity, "mean_anomaly": mean_per_ano, "mean_phase": phase}
    source.update(chi1=_aligned("tilt_1", a_1, tilt_1), chi2=_aligned("tilt_2", a_2, tilt_2))
    phasing = given.order("pn_phase_order", Phasing)
    _lal.require_uncut_spins(given, "pn_spin_order", source, phasing)
    strain = _lal.inspiral_options(given, given.order("pn_amplitude_order", Order, 2))
    strain.update(distance=luminosity_distance, theta=theta_jn)
    request = _request(given, _ARGUMENTS | {"memory", "tail_scale"}, source, strain)
    return _spectrum(request, lambda: _lal.inspiral(request, phasing), frequency_array)

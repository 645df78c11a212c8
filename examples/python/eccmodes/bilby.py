"""A frequency-domain source model for bilby. It imports nothing of bilby."""

import math
from typing import Any

import numpy as np

from . import _lal
from ._types import Complexes, Order, Phasing, Reals
from ._waveform import frequency_domain_strain


def _aligned(name: str, magnitude: float, tilt: float) -> float:
    if abs(magnitude * math.sin(tilt)) > 1e-7:  # a tilt that comes from an arccosine is only this good
        raise ValueError(f"EccModes: {name} = {tilt}, but spins must be aligned: sample in chi_1 and chi_2")
    return magnitude * math.cos(tilt)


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
        (both the minimum), pn_phase_order (-1, the highest), pn_amplitude_order (2, which is 1PN), mode_array,
        tolerance (1e-4), memory and tail_scale. These frequencies are twice the orbital one.
    """
    lowest, highest = settings.pop("minimum_frequency", 20.0), settings.pop("maximum_frequency", math.inf)
    f_ref, f_start = settings.pop("reference_frequency", lowest), settings.pop("start_frequency", lowest)
    phasing = _lal.member(Phasing, "pn_phase_order", settings.pop("pn_phase_order", -1))
    order = _lal.member(Order, "pn_amplitude_order", settings.pop("pn_amplitude_order", 2))
    options = {"order": order, "modes": settings.pop("mode_array", None), "tolerance": settings.pop("tolerance", 1e-4)}
    options["memory"] = bool(settings.pop("memory", False))
    options["tail_scale"] = _lal.tail_scale(settings.pop("tail_scale", "frequency"))
    # The two faster likelihoods put their own frequencies into the settings.
    f, edges = settings.pop("frequencies", frequency_array), settings.pop("frequency_bin_edges", None)
    if not settings.pop("fiducial", 0) and edges is not None:
        f = edges
    if unknown := set(settings) - {"waveform_approximant", "catch_waveform_errors"}:
        raise ValueError(f"EccModes: unknown waveform arguments {sorted(unknown)}")
    if not (0 < f_ref < math.inf and 0 < f_start < math.inf):
        raise ValueError(f"EccModes: reference_frequency = {f_ref} and start_frequency = {f_start} must be > 0")

    spins = {"chi1": _aligned("tilt_1", a_1, tilt_1), "chi2": _aligned("tilt_2", a_2, tilt_2)}
    orbit = {"e": eccentricity, "mean_anomaly": mean_per_ano, "mean_phase": phase}
    try:
        inspiral = _lal.inspiral(m1=mass_1, m2=mass_2, **spins, **orbit, phasing=phasing, f_ref=f_ref, f_start=f_start)
        h = frequency_domain_strain(inspiral, f, distance=luminosity_distance, theta=theta_jn, phi=_lal.PHI, **options)
    except ValueError as error:
        if isinstance(error, TypeError) or any(f": {name}" in str(error) for name in ("tolerance", "modes")):
            raise
        return None
    outside = (np.asarray(f) < lowest) | (np.asarray(f) > highest)
    h.plus[outside] = h.cross[outside] = 0
    return h._asdict()

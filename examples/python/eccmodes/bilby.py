"""Frequency-domain source models for bilby. This module imports nothing of bilby."""

import logging
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _lal, _lal_whole
from ._errors import Error, InputError
from ._settings import Settings
from ._signal import Signal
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
    **{f"lambda{body}": f"lambda_{body}" for body in "12"},
    **{f"kappa{body}": f"dQuadMon{body}" for body in "12"},
    **{f"chi{body}{axis}": f"spin_{body}{axis}" for body in "12" for axis in "xy"},
}
_ARGUMENTS = {
    *("minimum_frequency", "maximum_frequency", "reference_frequency", "start_frequency", "mode_array", "tolerance"),
    *("pn_phase_order", "pn_amplitude_order", "pn_spin_order", "pn_tidal_order"),
    *("waveform_approximant", "catch_waveform_errors", "frequencies", "frequency_bin_edges", "fiducial"),
}


def _aligned(name: str, magnitude: float, tilt: float) -> float:
    if abs(magnitude * math.sin(tilt)) > 1e-7:  # a tilt that comes from an arccosine is only this good
        raise InputError(
            f"EccModes: {name} = {tilt}, but spins must be aligned: sample in chi_1 and chi_2, or use "
            "eccentric_compact_binary"
        )
    return magnitude and magnitude * math.cos(tilt)  # bilby may give no spin a tilt of NaN


def _request(
    settings: Settings, known: set[str], source: dict[str, Any], strain: dict[str, Any], start: float = 1
) -> _lal.Request:
    """`start` is the default start frequency, over the minimum one."""
    if unknown := {name for name, value in settings.given.items() if value is not None} - known:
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
    if start != 1 and not settings.number("start_frequency"):
        names["f_start"] += " / 2"
    f_ref, f_start = (
        settings.positive("reference_frequency", lowest),
        settings.positive("start_frequency", start * lowest),
    )
    return _lal.Request(settings, names, source, strain, f_ref, f_start)


def _spectrum(request: _lal.Request, signal: Callable[[], Signal], f: Reals) -> dict[str, Complexes] | None:
    settings = request.settings
    # The two faster likelihoods put their own frequencies into the settings.
    f, edges = settings.given.get("frequencies", f), settings.given.get("frequency_bin_edges")
    if not settings.given.get("fiducial") and edges is not None:
        f = edges
    lowest, highest = settings.number("minimum_frequency", 20.0), settings.number("maximum_frequency", math.inf)
    inside = np.clip(f, lowest, highest)  # so that no chirp is fitted for the others
    try:
        h = frequency_domain_strain(signal(), inside, **request.strain)
    except TypeError:
        raise
    except Error as error:
        refusal = request.in_own_terms(error)
        settings.warn(f"a sample gets no waveform, and so zero likelihood: {refusal.__dict__['reason']}")
        logging.getLogger("eccmodes").debug("%s", refusal)
        return None
    outside = inside != f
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
    A wrong setting, or a tilted spin, is a mistake in the whole run, and raises InputError. bilby does not tell this
    model of tides.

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


def _tides_of_caller(settings: Settings) -> tuple[float, float]:
    """bilby hands a model the parameters that it names, and fails if one is missing. So that black holes need no
    lambda, the model names none, and takes them from the WaveformGenerator that is calling, if there is one."""
    frame: Any = sys._getframe()
    while (frame := frame.f_back) and frame.f_code.co_name not in ("frequency_domain_strain", "time_domain_strain"):
        pass
    caller: Any = frame.f_locals if frame else {}
    if not hasattr(caller.get("self"), "parameter_conversion"):
        return 0.0, 0.0
    if (parameters := caller.get("parameters")) is None:
        settings.warn("tides are seen only in parameters that are passed to the waveform generator's call")
    if not (tidal := [name for name in parameters or () if "lambda" in name or name.startswith("eos")]):
        return 0.0, 0.0
    converted = caller["self"].parameter_conversion(dict(parameters))[0]
    if not converted.keys() & {"lambda_1", "lambda_2"}:
        raise InputError(
            f"{settings.model}: {tidal} need convert_to_lal_binary_neutron_star_parameters as the conversion"
        )
    return converted.get("lambda_1", 0.0), converted.get("lambda_2", 0.0)


def eccentric_compact_binary(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    phi_12: float,
    a_2: float,
    tilt_2: float,
    phi_jl: float,
    theta_jn: float,
    phase: float,
    eccentricity: float,
    mean_per_ano: float,
    *,
    lambda_1: float | None = None,
    lambda_2: float | None = None,
    **settings: Any,
) -> dict[str, Complexes] | None:
    """The whole signal, with its peak at t = 0, as PyCBC's EccModesIMR gives it. It is None outside the model.

    Each reason for a None comes once as a ModelWarning, and the logger "eccmodes" has every such sample at DEBUG.
    A wrong setting is a mistake in the whole run, and raises InputError.

    Parameters
    ----------
    frequency_array
        In Hz.
    mass_1, mass_2
        In solar masses, in the detector's frame.
    luminosity_distance
        In Mpc.
    a_1, tilt_1, phi_12, a_2, tilt_2, phi_jl, theta_jn
        The spins and the line of sight at the reference frequency, as in bilby's own models. For aligned spins bilby
        makes them from chi_1 and chi_2.
    phase, eccentricity, mean_per_ano
        The mean phase, e and the mean anomaly at the reference frequency.
    lambda_1, lambda_2
        The tidal deformabilities. Black holes need none.
    settings
        The waveform arguments: minimum_frequency (20), maximum_frequency, reference_frequency (the minimum),
        start_frequency (half the minimum), mode_array, tolerance (1e-4), tail_scale, dQuadMon1 and dQuadMon2.
        These frequencies are twice the orbital one.
    """
    given = Settings(_lal_whole.MODEL, settings)
    tides = _tides_of_caller(given) if lambda_1 is None and lambda_2 is None else (lambda_1 or 0.0, lambda_2 or 0.0)
    source = {"m1": mass_1, "m2": mass_2, "e": eccentricity, "mean_anomaly": mean_per_ano, "mean_phase": phase}
    source.update(chi1=a_1, chi2=a_2, lambda1=tides[0], lambda2=tides[1])
    strain = {**_lal_whole.options(given, source, "pn_"), "distance": luminosity_distance, "theta": theta_jn}
    request = _request(given, _ARGUMENTS | {"memory", "tail_scale", "dQuadMon1", "dQuadMon2"}, source, strain, 0.5)
    request.source.update(_lal_whole.quadrupoles(given, "dQuadMon"))
    tilt_1, tilt_2 = a_1 and tilt_1, a_2 and tilt_2  # bilby may give no spin a tilt of NaN
    if mass_1 > 0 and mass_2 > 0 and math.isfinite(theta_jn + phi_jl + phi_12 + tilt_1 + tilt_2 + phase):
        mass = mass_1 + mass_2
        bodies = [(mass_1 / mass, a_1, tilt_1), (mass_2 / mass, a_2, tilt_2)]
        m_omega = math.pi * _lal.SUN * mass * request.f_ref
        strain["theta"], spins = _lal_whole.cartesian_spins(theta_jn, phi_jl, phi_12, bodies, m_omega, phase)
        source.update(spins)
    else:
        strain["theta"], request.names = math.nan, {**request.names, "theta": "every angle"}
    return _spectrum(request, lambda: _lal_whole.coalescence(request), frequency_array)

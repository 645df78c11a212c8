"""Frequency-domain source models for bilby, a fast likelihood, and a conversion of samples.

Only the likelihood, ``RelativeBinningByHarmonic``, imports bilby.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._errors import InputError
from .._lal import whole
from .._lal.inspiral import inspiral
from .._lal.request import PHI, SUN
from .._lal.settings import Settings, callers
from .._signals.bank import sources_at_frequency
from .._types import Complexes, Reals
from . import _calls


def __getattr__(name: str) -> Any:
    if name != "RelativeBinningByHarmonic":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ._relative_binning import RelativeBinningByHarmonic

    return RelativeBinningByHarmonic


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
    request, phasing = _calls.inspiral_request(locals(), settings)
    return _calls.spectrum(request, lambda: inspiral(request, phasing), frequency_array)


def _tides_of_caller(settings: Settings) -> dict[str, float]:
    """bilby hands a model the parameters that it names, and fails if one is missing. So that black holes need no
    lambda, the model names none, and takes them from the WaveformGenerator that is calling, if there is one."""
    caller = next((frame.f_locals for frame in callers(("frequency_domain_strain", "time_domain_strain"))), {})
    if not hasattr(caller.get("self"), "parameter_conversion"):
        return {}
    if (parameters := caller.get("parameters")) is None:
        settings.warn("tides are seen only in parameters that are passed to the waveform generator's call")
        return {}
    converted = caller["self"].parameter_conversion(dict(parameters))[0]
    tides = {name: converted[name] for name in ("lambda_1", "lambda_2") if name in converted}
    if not tides and (unused := [name for name in converted if "lambda" in name or name.lower().startswith("eos")]):
        raise InputError(
            f"{settings.model}: {unused} need a conversion that makes lambda_1 and lambda_2 from them, such as "
            "convert_to_lal_binary_neutron_star_parameters"
        )
    return tides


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
        reference_time, start_frequency, mode_array, tolerance (1e-4), tail_scale, dQuadMon1 and dQuadMon2. These
        frequencies are twice the orbital one. By default the signal starts as early as the segment allows, between half
        the minimum frequency and the minimum. With a reference_time, all parameters hold there, and reference_frequency
        (50) only says how bilby's angles become spins and an inclination.
    """
    given = dict(locals())
    if lambda_1 is None or lambda_2 is None:
        tides = _tides_of_caller(Settings(whole.MODEL, settings))
        given.update({name: tides.get(name, 0.0) for name in ("lambda_1", "lambda_2") if given[name] is None})
    return _whole_spectrum(given)


def eccentric_binary_neutron_star(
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
    lambda_1: float,
    lambda_2: float,
    **settings: Any,
) -> dict[str, Complexes] | None:
    """As ``eccentric_compact_binary``, but bilby passes it both lambdas. bilby_pipe picks its conversions by this
    name."""
    return _whole_spectrum(locals())


def _whole_spectrum(given: Mapping[str, Any]) -> dict[str, Complexes] | None:
    request = _calls.whole_request(given["frequency_array"], given, given["settings"])
    return _calls.spectrum(request, lambda: whole.coalescence(request), given["frequency_array"])


def samples_at_frequency(samples: Any, frequency: float, waveform_arguments: Mapping[str, Any]) -> dict[str, Reals]:
    """The samples of a whole signal as they are at one frequency, to publish. It suits a run with a reference time.

    Parameters
    ----------
    samples
        A posterior, or a dict of arrays, with the parameters of ``eccentric_compact_binary``. bilby's generation
        functions fill those in.
    frequency
        In Hz, and twice the orbital one.
    waveform_arguments
        Those of the run: ``result.waveform_arguments``.

    Returns
    -------
    The spins as spin_1x to spin_2z, tilt_1, tilt_2, phi_12, chi_eff and chi_p; iota, theta_jn and phase; the model's
    eccentricity and mean_per_ano; and measured_eccentricity and measured_mean_per_ano.
    """
    needed = ["mass_1", "mass_2", "a_1", "a_2", "tilt_1", "tilt_2", "phi_12", "phi_jl", "theta_jn", "phase"]
    needed += ["eccentricity", "mean_per_ano"]
    if missing := [name for name in needed if name not in samples]:
        raise InputError(
            f"eccmodes.bilby.samples_at_frequency: the samples lack {missing}: convert them with bilby first"
        )
    names = needed + [name for name in ("lambda_1", "lambda_2") if name in samples]
    columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(samples[name], float)) for name in names))
    fixed = {name: waveform_arguments[name] for name in ("lambda_1", "lambda_2") if name in waveform_arguments}
    arguments = {name: x for name, x in waveform_arguments.items() if name not in fixed}
    given = {"luminosity_distance": 1.0, "lambda_1": 0.0, "lambda_2": 0.0}
    requests = [
        _calls.whole_request(np.empty(0), given | dict(zip(names, row, strict=True)) | fixed, arguments)
        for row in zip(*columns, strict=True)
    ]
    if not requests:
        raise InputError("eccmodes.bilby.samples_at_frequency: there are no samples")
    first = requests[0]
    keys = {*first.source, "chi1x", "chi1y", "chi2x", "chi2y"} - {key for key, x in first.source.items() if x is None}
    sources: dict[str, Any] = {key: [one.source.get(key, 0.0) for one in requests] for key in keys}
    sources.update(theta=[one.strain["theta"] for one in requests], phi=PHI, reference_time=first.reference_time)
    sources["orbital_frequency"] = first.f_ref / 2 if first.reference_time is None else None
    return _in_bilby_terms(sources_at_frequency(frequency / 2, **sources))


def _in_bilby_terms(there: dict[str, Reals]) -> dict[str, Reals]:
    mass, phase = there["m1"] + there["m2"], (there["mean_phase"] + PHI - there["phi"]) % (2 * np.pi)
    x1, x2, theta = there["m1"] / mass, there["m2"] / mass, there["theta"]
    flat1, flat2 = (there[f"chi{body}x"] + 1j * there[f"chi{body}y"] for body in "12")
    j_flat = (x1**2 * flat1 + x2**2 * flat2) * np.exp(1j * phase)
    j_z = whole.orbital_momentum(x1, x2, 2 * np.pi * SUN * mass * there["orbital_frequency"])
    j_z += x1**2 * there["chi1"] + x2**2 * there["chi2"]
    q = np.minimum(x1, x2) / np.maximum(x1, x2)
    heavy, light = np.where(x1 >= x2, abs(flat1), abs(flat2)), np.where(x1 >= x2, abs(flat2), abs(flat1))
    return {
        **{f"spin_{body}{axis}": there[f"chi{body}{axis.strip('z')}"] for body in "12" for axis in "xyz"},
        "tilt_1": np.arctan2(abs(flat1), there["chi1"]),
        "tilt_2": np.arctan2(abs(flat2), there["chi2"]),
        "phi_12": np.angle(flat2 * flat1.conj()) % (2 * np.pi),
        "chi_eff": x1 * there["chi1"] + x2 * there["chi2"],
        "chi_p": np.maximum(heavy, (4 * q + 3) / (3 * q + 4) * q * light),
        "iota": theta,
        "theta_jn": np.arccos((j_flat.imag * np.sin(theta) + j_z * np.cos(theta)) / np.hypot(abs(j_flat), j_z)),
        "phase": phase,
        "eccentricity": there["e"],
        "mean_per_ano": there["mean_anomaly"],
        "measured_eccentricity": there["measured_e"],
        "measured_mean_per_ano": there["measured_mean_anomaly"],
    }

"""A posterior's samples, as they are at one frequency."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._errors import InputError, with_fields
from .._lal import whole
from .._lal.request import PHI, SUN
from .._lal.settings import Settings
from .._signals.samples import described_at
from .._types import Reals
from . import _calls

_FUNCTION = "bilby.samples_at_frequency"


def samples_at_frequency(samples: Any, frequency: float, waveform_arguments: Mapping[str, Any]) -> dict[str, Reals]:
    """The samples of a whole signal as they are at one frequency, to publish. It suits a run with a reference time.

    Put in place of the old columns, the new ones give the same signals with that reference_frequency. What a sample
    does not have there is NaN, as in ``sources_at_frequency``, and a ModelWarning counts those.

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
    The spins as spin_1x to spin_2z, tilt_1, tilt_2, phi_12, phi_jl, chi_eff and chi_p; iota, theta_jn and phase; the
    model's eccentricity and mean_per_ano; and measured_eccentricity and measured_mean_per_ano. If the samples have
    them, also psi, reference_frequency, and bilby's other forms of these, such as cos_tilt_1.
    """
    needed = ["mass_1", "mass_2", "a_1", "a_2", "tilt_1", "tilt_2", "phi_12", "phi_jl", "theta_jn", "phase"]
    needed += ["eccentricity", "mean_per_ano"]
    if missing := [name for name in needed if name not in samples]:
        error = InputError(f"eccmodes.{_FUNCTION}: the samples lack {missing}: convert them with bilby first")
        raise with_fields(error, missing[0], None, "given")
    names = needed + [name for name in ("lambda_1", "lambda_2", "psi") if name in samples]
    columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(samples[name], float)) for name in names))
    if not {"lambda_1", "lambda_2"} & waveform_arguments.keys():
        _calls.tides_in(Settings(whole.MODEL, {}), dict.fromkeys(samples, "a column"))
    fixed = {name: waveform_arguments[name] for name in ("lambda_1", "lambda_2") if name in waveform_arguments}
    arguments = {name: x for name, x in waveform_arguments.items() if name not in fixed}
    given = {"luminosity_distance": 1.0, "lambda_1": 0.0, "lambda_2": 0.0}
    requests = [
        _calls.whole_request(np.empty(0), given | dict(zip(names, row, strict=True)) | fixed, arguments)
        for row in zip(*columns, strict=True)
    ]
    if not requests:
        raise InputError(f"eccmodes.{_FUNCTION}: there are no samples")
    first = requests[0]
    keys = {*first.source, "chi1x", "chi1y", "chi2x", "chi2y"} - {key for key, x in first.source.items() if x is None}
    sources: dict[str, Any] = {key: [one.source.get(key, 0.0) for one in requests] for key in keys}
    sources.update(theta=[one.strain["theta"] for one in requests], phi=PHI, reference_time=first.reference_time)
    sources["orbital_frequency"] = first.f_ref / 2 if first.reference_time is None else None
    there, turn = described_at(_FUNCTION, frequency / 2, sources)
    new = _in_bilby_terms(there)
    others = _other_forms(new, (columns[-1] - turn) % np.pi if "psi" in samples else turn * np.nan)
    others["reference_frequency"] = np.full(turn.shape, frequency, float)
    return new | {name: x for name, x in others.items() if name in samples}


def _angles_about_j(there: dict[str, Reals], phase: Reals) -> tuple[Reals, Reals]:
    """theta_jn and phi_jl: the inverse of whole.cartesian_spins()."""
    mass = there["m1"] + there["m2"]
    x1, x2, theta = there["m1"] / mass, there["m2"] / mass, there["theta"]
    j_flat = x1**2 * (there["chi1x"] + 1j * there["chi1y"]) + x2**2 * (there["chi2x"] + 1j * there["chi2y"])
    j_z = whole.orbital_momentum(x1, x2, 2 * np.pi * SUN * mass * there["orbital_frequency"])
    j_z += x1**2 * there["chi1"] + x2**2 * there["chi2"]
    opening = np.where(j_flat == 0, 0, np.arctan2(abs(j_flat), j_z))

    # The line of sight, in the frame where J lies in the plane of x and z, and then in that of J.
    sight = np.sin(theta) * np.exp(1j * (np.pi / 2 - phase - np.angle(j_flat)))
    toward_j = sight.real * np.cos(opening) - np.cos(theta) * np.sin(opening)
    along_j = sight.real * np.sin(opening) + np.cos(theta) * np.cos(opening)
    phi_jl = np.where(j_flat == 0, 0, np.arctan2(-toward_j, -sight.imag) % (2 * np.pi))
    return np.arctan2(np.hypot(toward_j, sight.imag), along_j), phi_jl


def _in_bilby_terms(there: dict[str, Reals]) -> dict[str, Reals]:
    mass, phase = there["m1"] + there["m2"], (there["mean_phase"] + PHI - there["phi"]) % (2 * np.pi)
    x1, x2 = there["m1"] / mass, there["m2"] / mass
    flat1, flat2 = (there[f"chi{body}x"] + 1j * there[f"chi{body}y"] for body in "12")
    theta_jn, phi_jl = _angles_about_j(there, phase)
    q = np.minimum(x1, x2) / np.maximum(x1, x2)
    heavy, light = np.where(x1 >= x2, abs(flat1), abs(flat2)), np.where(x1 >= x2, abs(flat2), abs(flat1))
    return {
        **{f"spin_{body}{axis}": there[f"chi{body}{axis.strip('z')}"] for body in "12" for axis in "xyz"},
        "tilt_1": np.arctan2(abs(flat1), there["chi1"]),
        "tilt_2": np.arctan2(abs(flat2), there["chi2"]),
        "phi_12": np.angle(flat2 * flat1.conj()) % (2 * np.pi),
        "chi_eff": x1 * there["chi1"] + x2 * there["chi2"],
        "chi_p": np.maximum(heavy, (4 * q + 3) / (3 * q + 4) * q * light),
        "iota": there["theta"],
        "theta_jn": theta_jn,
        "phi_jl": phi_jl,
        "phase": phase,
        "eccentricity": there["e"],
        "mean_per_ano": there["mean_anomaly"],
        "measured_eccentricity": there["measured_e"],
        "measured_mean_per_ano": there["measured_mean_anomaly"],
    }


def _other_forms(new: dict[str, Reals], psi: Reals) -> dict[str, Reals]:
    """bilby's conversion prefers several of these to the plain forms, so a stale one would undo a new column."""
    others = {f"cos_{name}": np.cos(new[name]) for name in ("tilt_1", "tilt_2", "theta_jn", "iota")}
    for body in "12":
        flat = new[f"spin_{body}x"] + 1j * new[f"spin_{body}y"]
        others[f"chi_{body}"], others[f"chi_{body}_in_plane"] = new[f"spin_{body}z"], abs(flat)
        others[f"phi_{body}"] = np.angle(flat) % (2 * np.pi)
    delta_phase = (new["phase"] + np.sign(others["cos_theta_jn"]) * psi) % (2 * np.pi)
    return others | {"psi": psi, "delta_phase": delta_phase}

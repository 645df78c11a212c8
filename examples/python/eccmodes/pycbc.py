"""The approximant ``EccModes`` of PyCBC, which finds these functions through entry points.

It takes PyCBC's parameters in LALSuite's conventions, and also ``tolerance``, ``memory``, ``tail_scale``, and
``f_start``, which starts the inspiral below ``f_lower``. docs/python.md has the details.
"""

import math
from typing import Any

import numpy as np

from . import _lal
from ._types import Complexes, Order, Phasing, Reals
from ._waveform import frequency_domain_strain, time_domain_strain

_UNSUPPORTED = ("spin1x", "spin1y", "spin2x", "spin2y", "lambda1", "lambda2", "lambda_octu1", "lambda_octu2")
_UNSUPPORTED_PREFIXES = ("dquad_mon", "quadfmode", "octufmode", "dchi", "dalpha", "dbeta")


def _model(given: dict[str, Any], f_lower: float) -> tuple[Any, dict[str, Any]]:
    """The inspiral, and the keywords of its strain."""
    for name, value in given.items():
        if (name in _UNSUPPORTED or name.startswith(_UNSUPPORTED_PREFIXES)) and value:
            raise ValueError(f"EccModes: {name} = {value}, but it has only black holes with aligned spins")
    phasing = _lal.member(Phasing, "phase_order", given.get("phase_order", -1))
    if given.get("spin_order", -1) not in (-1, *range(phasing, 9)):
        raise ValueError(f"EccModes: spin_order = {given['spin_order']}, but the spins follow phase_order")
    if given.get("eccentricity_order", -1) != -1:
        raise ValueError(f"EccModes: eccentricity_order = {given['eccentricity_order']}, but it follows phase_order")
    inspiral = _lal.inspiral(
        m1=given["mass1"],
        m2=given["mass2"],
        chi1=given.get("spin1z", 0),
        chi2=given.get("spin2z", 0),
        e=given.get("eccentricity", 0),
        mean_anomaly=given.get("mean_per_ano", 0),
        mean_phase=given.get("coa_phase", 0),
        phasing=phasing,
        f_ref=given.get("f_ref") or f_lower,
        f_start=given.get("f_start") or f_lower,
    )
    return inspiral, {
        "distance": given.get("distance", 1),
        "theta": given.get("inclination", 0),
        "phi": _lal.PHI,
        "tolerance": given.get("tolerance", 1e-4),
        "order": _lal.member(Order, "amplitude_order", given.get("amplitude_order", -1)),
        "modes": given.get("mode_array"),
        "memory": bool(given.get("memory")),
        "tail_scale": _lal.tail_scale(given.get("tail_scale", "frequency")),
    }


def _rotated(given: dict[str, Any], plus: Reals | Complexes, cross: Reals | Complexes) -> tuple[Any, Any]:
    if not (angle := 2 * given.get("long_asc_nodes", 0)):
        return plus, cross
    return math.cos(angle) * plus + math.sin(angle) * cross, math.cos(angle) * cross - math.sin(angle) * plus


def _positive(given: dict[str, Any], name: str) -> float:
    if not 0 < given[name] < math.inf:
        raise ValueError(f"EccModes: {name} = {given[name]}, but it must be finite and > 0")
    return given[name]


def fd_waveform(**given: Any) -> tuple[Any, Any]:
    """h+ and hx as FrequencySeries, from 0 to f_final or else to the highest frequency of the signal."""
    from pycbc.types import FrequencySeries

    step, f_lower = _positive(given, "delta_f"), _positive(given, "f_lower")
    inspiral, keywords = _model(given, f_lower)
    f_final = _positive(given, "f_final") if given.get("f_final") else _lal.top_frequency(inspiral, keywords)
    f = step * np.arange(int(f_final / step) + 1)
    h = _rotated(given, *frequency_domain_strain(inspiral, f, **keywords))
    for part in h:
        part[: np.searchsorted(f, f_lower)] = 0
    plus, cross = (FrequencySeries(part, delta_f=step, epoch=-1 / step, copy=False) for part in h)
    return plus, cross


def fd_waveform_sequence(**given: Any) -> tuple[Any, Any]:
    """h+ and hx at sample_points. PyCBC passes no f_lower here: the lower of f_ref and the first point stands in."""
    from pycbc.types import Array

    f = np.asarray(given["sample_points"], dtype=float)
    candidates = [x for x in (given.get("f_ref", 0), f.min()) if x > 0]
    if not candidates:
        raise ValueError("EccModes: f_ref is needed when sample_points reach down to 0")
    inspiral, keywords = _model(given, min(candidates))
    plus, cross = _rotated(given, *frequency_domain_strain(inspiral, f, **keywords))
    return Array(plus, copy=False), Array(cross, copy=False)


def td_waveform(**given: Any) -> tuple[Any, Any]:
    """h+ and hx as TimeSeries. The first sample is the start of the inspiral, and its end is at t = 0."""
    from pycbc.types import TimeSeries

    step = _positive(given, "delta_t")
    inspiral, keywords = _model(given, _positive(given, "f_lower"))
    t = inspiral.start + step * np.arange(int(-inspiral.start / step) + 1)
    h = _rotated(given, *time_domain_strain(inspiral, t, **keywords))
    plus, cross = (TimeSeries(part, delta_t=step, epoch=inspiral.start, copy=False) for part in h)
    return plus, cross

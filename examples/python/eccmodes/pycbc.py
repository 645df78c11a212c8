"""The approximant ``EccModes`` of PyCBC, which finds these functions through entry points.

It takes PyCBC's parameters in LALSuite's conventions, and also ``tolerance``, ``memory``, ``tail_scale``, and
``f_start``, which starts the inspiral below ``f_lower``. Its amplitudes are at 2PN order by default, where bilby's
model has 1PN. docs/pycbc.md has the details.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from . import _lal
from ._errors import Error, OutsideModelError
from ._inspiral import Inspiral
from ._settings import Settings
from ._types import Order, Phasing
from ._waveform import frequency_domain_strain, time_domain_strain

_SOURCE = {
    "m1": "mass1",
    "m2": "mass2",
    "chi1": "spin1z",
    "chi2": "spin2z",
    "e": "eccentricity",
    "mean_anomaly": "mean_per_ano",
    "mean_phase": "coa_phase",
}
_UNSUPPORTED = ("spin1x", "spin1y", "spin2x", "spin2y", "lambda1", "lambda2", "lambda_octu1", "lambda_octu2")
_UNSUPPORTED_PREFIXES = ("dquad_mon", "quadfmode", "octufmode", "dchi", "dalpha", "dbeta")


class _Call:
    """The parameters of one call. `f_lower` stands in for f_ref and f_start, under the name `stand_in`."""

    def __init__(self, given: dict[str, Any], f_lower: float | None = None, stand_in: str = "f_lower") -> None:
        self.settings = settings = Settings("EccModes", given)
        self.f_lower = settings.positive("f_lower") if f_lower is None else f_lower
        for name, value in given.items():
            if (name in _UNSUPPORTED or name.startswith(_UNSUPPORTED_PREFIXES)) and value:
                raise settings.refusal(name, "it has only black holes with aligned spins")
        source = {key: given.get(name, 0) for key, name in _SOURCE.items()}
        self.phasing = settings.order("phase_order", Phasing)
        _lal.require_uncut_spins(settings, "spin_order", source, self.phasing)
        needed = int(min(self.phasing, Phasing.three_pn)) if source["e"] else 0
        settings.require_uncut("eccentricity_order", needed, "the eccentricity follows phase_order, and")

        strain = _lal.inspiral_options(settings, settings.order("amplitude_order", Order))
        strain.update(distance=given.get("distance", 1), theta=given.get("inclination", 0))
        names = {**_SOURCE, "distance": "distance", "theta": "inclination"}
        names.update({name: name if settings.number(name) else stand_in for name in ("f_ref", "f_start")})
        f_ref, f_start = (settings.positive(name, self.f_lower) for name in ("f_ref", "f_start"))
        self.request = _lal.Request(settings, names, source, strain, f_ref, f_start)

        settings.warn_of_phase_marginalisation(source["mean_phase"], strain["modes"])
        if "base_approximant" in given and not (settings.number("f_ref") and settings.number("f_start")):
            settings.warn("the multiband wrapper restarts the signal in each band, unless f_ref and f_start are given")

    @contextmanager
    def signal(self) -> Iterator[Inspiral]:
        """Errors within it name PyCBC's parameters, and have the types that PyCBC knows."""
        try:
            yield _lal.inspiral(self.request, self.phasing)
        except Error as error:
            from ._pycbc_errors import for_pycbc

            raise for_pycbc(self.request.in_own_terms(error)) from None

    def rotated(self, plus: Any, cross: Any) -> tuple[Any, Any]:
        if not (angle := 2 * self.settings.number("long_asc_nodes")):
            return plus, cross
        return math.cos(angle) * plus + math.sin(angle) * cross, math.cos(angle) * cross - math.sin(angle) * plus

    def f_final(self, signal: Inspiral) -> float:
        """By default, the first power of 2 above the signal."""
        if not self.settings.number("f_final"):
            top = max(_lal.top_frequency(signal, self.request), 2 * float(signal.orbital_frequency(signal.end)))
            return 2.0 ** math.ceil(math.log2(top))
        if (f_final := self.settings.positive("f_final")) < self.f_lower:
            raise self.request.error(OutsideModelError, f"f_final = {f_final:g} lies below f_lower = {self.f_lower:g}")
        return f_final


def fd_waveform(**given: Any) -> tuple[Any, Any]:
    """h+ and hx as FrequencySeries, from 0 to f_final or else to the highest frequency of the signal."""
    from pycbc.types import FrequencySeries

    call = _Call(given)
    step = call.settings.positive("delta_f")
    with call.signal() as signal:
        f = step * np.arange(int(call.f_final(signal) / step) + 1)
        h = call.rotated(*frequency_domain_strain(signal, f, **call.request.strain))
    for part in h:
        part[: np.searchsorted(f, call.f_lower)] = 0
    plus, cross = (FrequencySeries(part, delta_f=step, epoch=-1 / step, copy=False) for part in h)
    return plus, cross


def fd_waveform_sequence(**given: Any) -> tuple[Any, Any]:
    """h+ and hx at sample_points. PyCBC passes no f_lower here, so give both f_ref and f_start."""
    from pycbc.types import Array

    settings = Settings("EccModes", given)
    f = np.asarray(given["sample_points"], dtype=float)
    if not np.isfinite(f).all():
        raise settings.refusal("sample_points", "they must be finite")
    lowest = min((x for x in (settings.number("f_ref"), f.min(initial=math.inf)) if 0 < x < math.inf), default=0.0)
    if not lowest:
        raise settings.refusal("f_ref", "it is needed when sample_points reach down to 0")
    if guessed := [name for name in ("f_ref", "f_start") if not settings.number(name)]:
        settings.warn(
            f"PyCBC passes no f_lower with sample_points, so {' and '.join(guessed)} had to be guessed as {lowest:g} Hz,"
            " and the signal may depend on the points. Give f_ref and f_start"
        )
    call = _Call(given, lowest, "the stand-in for f_ref or f_start")
    with call.signal() as signal:
        plus, cross = call.rotated(*frequency_domain_strain(signal, f, **call.request.strain))
    return Array(plus, copy=False), Array(cross, copy=False)


def td_waveform(**given: Any) -> tuple[Any, Any]:
    """h+ and hx as TimeSeries, from the start of the inspiral to its end at t = 0, below the Nyquist frequency."""
    from pycbc.types import TimeSeries

    call = _Call(given)
    step = call.settings.positive("delta_t")
    with call.signal() as signal:
        strain = partial(time_domain_strain, signal, **call.request.strain)
        top = _lal.top_frequency(signal, call.request)
        h = call.rotated(*_lal.band_limited(strain, signal.start, step, int(-signal.start / step) + 1, top))
    plus, cross = (TimeSeries(part, delta_t=step, epoch=signal.start, copy=False) for part in h)
    return plus, cross

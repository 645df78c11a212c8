"""LALSuite's conventions, which PyCBC and bilby share. Their frequencies are twice the orbital one."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._amplitudes import modes_at
from ._errors import Cause, Error, InputError, LimitError, OutsideModelError
from ._inspiral import Inspiral, evolve
from ._settings import Settings
from ._signal import Signal
from ._sources import mass_in_seconds
from ._types import Order, Phasing
from ._waveform import highest_frequency

PHI = math.pi / 2
SUN = float(mass_in_seconds(1.0))
MODES = {order: modes_at(order) for order in Order}

_REFUSAL = re.compile(r"eccmodes\.\w+: (?P<name>.+?) = (?P<value>\S+), but it must be (?P<requirement>.*)")


@dataclass
class Request:
    """One call of a plugin. `names` has the user's name for each keyword, and for "f_ref" and "f_start"."""

    settings: Settings
    names: Mapping[str, str]
    source: dict[str, Any]
    strain: dict[str, Any]
    f_ref: float
    f_start: float
    reference_time: float | None = None  # in place of f_ref
    limits: dict[str, float] = field(default_factory=dict)  # keywords of coalesce that may put off the start

    def error(self, kind: type[Error], reason: str, details: str = "") -> Error:
        """Its first argument is the whole message. Its `reason` is the part that is the same for every sample."""
        sample = ", ".join(f"{self.names[key]} = {self.source[key]}" for key in ("m1", "m2", "e", "chi1", "chi2"))
        error = kind(f"{self.settings.model}: {reason}. {details or 'The source has'} {sample}")
        error.__dict__["reason"] = reason
        return error

    def named(self, key: str) -> str:
        if key == "f_ref" and self.reference_time is not None:
            return f"reference_time = {self.reference_time:g}"
        return f"{self.names[key]} = {getattr(self, key):g} Hz"

    def in_own_terms(self, error: Error) -> Error:
        """An error of the library, which names its own arguments, in those of the plugin."""
        if hasattr(error, "reason") or isinstance(error, TypeError):
            return error
        if isinstance(error, OutsideModelError):
            return self._outside(error)
        name, value, requirement = found.groups() if (found := _REFUSAL.match(str(error))) else ("", "", "")
        if isinstance(error, InputError) and (name in self.names or name in ("reference_time", "m1 + m2")):
            own = " + ".join(self.names.get(part, part) for part in name.split(" + "))
            return self.error(InputError, f"{own} must be {requirement}", f"It is {value}, with")
        if size := re.match(r"the size of \(chi(\d)", name):
            return self.error(InputError, f"the spin of body {size[1]} must be {requirement} in size")
        reason = f"the signal from {self.named('f_start')} is too long or too eccentric to compute: start it later"
        return self.error(LimitError, reason)

    def _outside(self, error: OutsideModelError) -> Error:
        """It keeps the cause, and has the parameter, its value and its limit as the user knows them."""
        key = {"orbital_frequency": "f_ref", "start_frequency": "f_start"}.get(error.parameter, error.parameter)
        name, at = self.names.get(key, key), self.named("f_start" if key == "f_start" else "f_ref")
        scale, offset = (2, 0) if key in ("f_ref", "f_start") else (1, -1 * key.startswith("kappa"))
        value, limit = (None if x is None else scale * x + offset for x in (error.value, error.limit))
        reason = {
            Cause.mass_ratio: f"the mass ratio is above {limit or 0:g}",
            Cause.spin: f"a spin along the orbit is above {abs(limit or 0):g} in size",
            Cause.deformability: f"{name} is above {limit or 0:g}",
            Cause.quadrupole: f"{name} is so large in size that it stops the inspiral",
            Cause.eccentric_plunge: f"the orbit is too eccentric at {at}: it plunges before it is round",
            Cause.after_end: f"the inspiral ends before {at}, where the source is described",
            Cause.series: f"the post-Newtonian series fail {'on the way to' if key == 'f_start' else 'at'} {at}",
        }.get(error.cause, f"the bodies merge or touch before {at}, where the source is described")
        own = self.error(OutsideModelError, reason, "" if limit is None else f"The limit of {name} is {limit:.6g} for")
        own.__dict__.update(cause=error.cause, parameter=name, value=value, limit=limit)
        return own


def inspiral_options(settings: Settings, order: Order) -> dict[str, Any]:
    """The keywords of an inspiral's strain that come from the settings."""
    if settings.given.get("reference_time") is not None:
        raise settings.refusal("reference_time", "an inspiral has no peak to count from")
    return {
        "phi": PHI,
        "tolerance": settings.tolerance(),
        "order": order,
        "modes": settings.modes(MODES[order], MODES[Order.two_pn]),
        "memory": settings.flag("memory"),
        "tail_scale": settings.tail_scale(),
    }


def require_uncut_spins(settings: Settings, name: str, source: dict[str, Any], phasing: Phasing) -> None:
    matter = (source["chi1"] or source["chi2"]) and phasing >= Phasing.one_and_half_pn
    settings.require_uncut(name, int(phasing) if matter else 0, "the spins follow the order of the phase, and")


def _moved(source: dict[str, Any], earlier: Inspiral, t: float) -> dict[str, Any]:
    """The same binary, described at a time of its inspiral."""
    state = earlier(t)
    return {
        **source,
        "e": state.e,
        "mean_anomaly": state.mean_anomaly,
        "mean_phase": state.mean_phase,
        "orbital_frequency": float(earlier.orbital_frequency(t)),
    }


def _is_too_far_from_its_end(source: dict[str, Any]) -> bool:
    """Times that count from such a source are too coarse for the last orbits. This is the Newtonian duration."""
    m1, m2, e = source["m1"], source["m2"], source["e"]
    if not all(isinstance(x, float | int) for x in (m1, m2, e)) or not (m1 > 0 and m2 > 0 and 0 <= e < 1):
        return False
    m_omega = 2 * math.pi * source["orbital_frequency"] * SUN * (m1 + m2)
    return 5 / 256 * (m1 + m2) / m1 * (m1 + m2) / m2 * (1 - e * e) ** 3.5 > 3e13 * min(m_omega, 1) ** (8 / 3)


def _from_start(request: Request, phasing: Phasing) -> Inspiral:
    source = {**request.source, "phasing": phasing, "orbital_frequency": request.f_ref / 2}
    start = request.f_start / 2
    while _is_too_far_from_its_end(source):
        stage = evolve(**source, end_frequency=4 * source["orbital_frequency"])
        source = _moved(source, stage, stage.end)
    if start <= source["orbital_frequency"] * (1 + 1e-12):  # no stage can be shorter than its rounding
        return evolve(**source, start_frequency=min(start, source["orbital_frequency"]))
    stage = evolve(**source, end_frequency=start)
    if (last := 2 * float(stage.orbital_frequency(stage.end))) < request.f_start * (1 - 1e-9):
        reason = f"the inspiral ends before {request.named('f_start')}"
        error = request.error(OutsideModelError, reason, f"It ends at {last:.4g} Hz for")
        error.__dict__.update(
            cause=Cause.after_end, parameter=request.names["f_start"], value=request.f_start, limit=last
        )
        raise error
    return evolve(**{**_moved(source, stage, stage.end), "orbital_frequency": start})


def inspiral(request: Request, phasing: Phasing) -> Inspiral:
    """The source holds at f_ref. The inspiral starts at f_start, and ends at t = 0."""
    whole = _from_start(request, phasing)
    return whole.shifted(-whole.end)


def top_frequency(signal: Signal, request: Request) -> float:
    """The highest frequency of the request's strain."""
    options = {name: value for name, value in request.strain.items() if name not in ("distance", "theta", "phi")}
    return highest_frequency(signal, **options)


def band_limited(strain: Callable[[Any], Any], start: float, step: float, size: int, top: float) -> Any:
    """Samples of both polarizations, without what lies above the Nyquist frequency. `top` is the highest frequency."""
    finer = math.ceil(top * step + 0.5)  # so that nothing folds into the band that is kept
    if finer == 1:
        return strain(start + step * np.arange(size))
    fine = strain(start + step / finer * np.arange((size - 1) * finer + 1))
    unit = 2 ** max(size.bit_length() - 3, 6)
    padded = (size // unit + 2) * unit
    # A smooth way back from the last value to the first, so that the two ends do not ring.
    back = np.sin(np.linspace(0, np.pi / 2, padded * finer - len(fine[0]))) ** 2
    whole = [np.concatenate([h, h[-1] + (h[0] - h[-1]) * back]) for h in fine]
    return [np.fft.irfft(np.fft.rfft(h)[: padded // 2], padded)[:size] / finer for h in whole]

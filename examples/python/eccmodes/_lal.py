"""LALSuite's conventions, which PyCBC and bilby share. Their frequencies are twice the orbital one."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._amplitudes import modes_at
from ._errors import Error, InputError, LimitError, OutsideModelError
from ._inspiral import Inspiral, evolve
from ._settings import Settings
from ._signal import Signal
from ._sources import mass_in_seconds
from ._types import Order, Phasing
from ._waveform import highest_frequency

PHI = math.pi / 2
SUN = float(mass_in_seconds(1.0))
MODES = {order: modes_at(order) for order in Order}

_RANGES: dict[str, tuple[Callable[[float], bool], str]] = {
    **dict.fromkeys(("m1", "m2", "distance"), (lambda x: 0 < x < math.inf, "finite and > 0")),
    **dict.fromkeys(("chi1", "chi2"), (lambda x: abs(x) <= 1, "in [-1, 1]")),
    **dict.fromkeys(("mean_anomaly", "mean_phase", "theta"), (math.isfinite, "finite")),
    **dict.fromkeys(("chi1x", "chi1y", "chi2x", "chi2y", "kappa1", "kappa2"), (math.isfinite, "finite")),
    **dict.fromkeys(("lambda1", "lambda2"), (lambda x: 0 <= x < math.inf, "finite and >= 0")),
    "e": (lambda x: 0 <= x < 1, "in [0, 1)"),
}


@dataclass
class Request:
    """One call of a plugin. `names` has the user's name for each keyword, and for "f_ref" and "f_start"."""

    settings: Settings
    names: Mapping[str, str]
    source: dict[str, Any]
    strain: dict[str, Any]
    f_ref: float
    f_start: float

    def error(self, kind: type[Error], reason: str, details: str = "") -> Error:
        """Its first argument is the whole message. Its `reason` is the part that is the same for every sample."""
        sample = ", ".join(f"{self.names[key]} = {self.source[key]}" for key in ("m1", "m2", "e", "chi1", "chi2"))
        error = kind(f"{self.settings.model}: {reason}. {details or 'The source has'} {sample}")
        error.__dict__["reason"] = reason
        return error

    def named(self, key: str) -> str:
        return f"{self.names[key]} = {getattr(self, key):g} Hz"

    def in_own_terms(self, error: Error) -> Error:
        """An error of the library, which names its own arguments, in those of the plugin."""
        if hasattr(error, "reason") or isinstance(error, TypeError):
            return error
        values = {**self.source, **self.strain}
        for key, (is_valid, requirement) in _RANGES.items():
            if values.get(key) is not None and not is_valid(float(values[key])):
                return self.error(InputError, f"{self.names[key]} must be {requirement}", f"It is {values[key]}, with")
        for body in "12":
            if math.hypot(*(values.get(f"chi{body}{axis}", 0) for axis in ("x", "y", ""))) > 1 + 1e-15:
                return self.error(InputError, f"the spin of body {body} must be at most 1 in size")
        reason = f"the signal from {self.named('f_start')} is too long or too eccentric to compute: start it later"
        return self.error(LimitError, reason)


def inspiral_options(settings: Settings, order: Order) -> dict[str, Any]:
    """The keywords of an inspiral's strain that come from the settings."""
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
        raise request.error(OutsideModelError, reason, f"It ends at {last:.4g} Hz for")
    return evolve(**{**_moved(source, stage, stage.end), "orbital_frequency": start})


def _why_outside(request: Request, phasing: Phasing) -> Error:
    try:
        evolve(**request.source, phasing=phasing, orbital_frequency=request.f_ref / 2)
    except OutsideModelError:
        source = request.source
        last = ((1 - source["e"] ** 2) / 6) ** 1.5 / (math.pi * SUN * (source["m1"] + source["m2"]))
        if request.f_ref < last:
            return request.error(OutsideModelError, f"the post-Newtonian series fail at {request.named('f_ref')}")
        reason = f"the inspiral ends before {request.named('f_ref')}, where the source is described"
        return request.error(OutsideModelError, reason, f"It reaches at most {last:.4g} Hz for")
    return request.error(OutsideModelError, f"the post-Newtonian series fail on the way to {request.named('f_start')}")


def inspiral(request: Request, phasing: Phasing) -> Inspiral:
    """The source holds at f_ref. The inspiral starts at f_start, and ends at t = 0."""
    try:
        whole = _from_start(request, phasing)
    except OutsideModelError as error:
        raise error if hasattr(error, "reason") else _why_outside(request, phasing) from None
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

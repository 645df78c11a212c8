"""An inspiral in LALSuite's conventions, for the plugins of PyCBC and bilby."""

import math
from typing import Any

from .._amplitudes.amplitudes import modes_at
from .._errors import Cause, OutsideModelError
from .._signals.inspiral import Inspiral, evolve
from .._types import Order, Phasing
from .request import PHI, SUN, Request
from .settings import Settings

MODES_AT = {order: modes_at(order) for order in Order}


def inspiral_options(settings: Settings, order: Order) -> dict[str, Any]:
    """The keywords of an inspiral's strain that come from the settings."""
    if settings.given.get("reference_time") is not None:
        raise settings.refusal("reference_time", "left out", "an inspiral has no peak to count from")
    return {
        "phi": PHI,
        "tolerance": settings.tolerance(),
        "order": order,
        "modes": settings.modes(MODES_AT[order], MODES_AT[Order.two_pn]),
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

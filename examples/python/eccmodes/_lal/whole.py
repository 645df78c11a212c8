"""A whole signal in LALSuite's conventions, for every plugin. So they all have the same defaults."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._signals.coalescence import Coalescence, coalesce
from .._signals.waveform import frequency_domain_strain
from .._types import Origin
from .request import PHI, SIDE_VIEW, Request
from .settings import Settings

MODEL = "EccModesIMR"
MODES = [(2, 0), (2, 1), (2, 2), (3, 2), (3, 3), (4, 3), (4, 4), (5, 5)]
_AFTER_PEAK = 2.0  # the seconds that a segment usually goes on for


def deformability(value: float) -> float:
    """A conversion from other tidal parameters leaves a black hole's 0 as a rounding error, of either sign."""
    return 0.0 if -1e-6 < value < 0 else value


def options(settings: Settings, source: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """The keywords of the strain. No order can be cut short. Those of bilby have a prefix."""
    if settings.number(f"{prefix}amplitude_order", -1) not in (-1, 0, 4):  # bilby_pipe passes 0 for "not set"
        raise settings.refusal(f"{prefix}amplitude_order", "-1, 0 or 4", "the amplitudes are the model's own")
    spins = any(value for name, value in source.items() if name.startswith("chi"))
    settings.require_uncut(f"{prefix}phase_order", 7, "the phase")
    settings.require_uncut(f"{prefix}spin_order", 6 if spins else 0, "the spins")
    settings.require_uncut(f"{prefix}tidal_order", 12 if source["lambda1"] or source["lambda2"] else 0, "the tides")
    if settings.flag("memory"):
        raise settings.refusal("memory", "False", "a whole signal has none")
    modes = settings.modes(MODES, MODES)
    return {"phi": PHI, "tolerance": settings.tolerance(), "modes": modes, "tail_scale": settings.tail_scale()}


def quadrupoles(settings: Settings, name: str) -> dict[str, float | None]:
    """LALSuite's dQuadMon is kappa - 1, and 0 means that it follows from lambda."""
    return {f"kappa{body}": 1 + x if (x := settings.number(name + body)) else None for body in "12"}


def limits_of_length(seconds: float, f_lower: float) -> dict[str, float]:
    """A default start is put off until the signal has only so long before its peak, but never beyond f_lower."""
    return {"max_duration": seconds, "latest_start_frequency": f_lower / 2}


def limits_of_segment(step: float, f_lower: float) -> dict[str, float]:
    """Frequencies with this step are those of a segment, and a signal that outlasts that would wrap around."""
    return limits_of_length(max(1 / step - _AFTER_PEAK, 0.5 / step), f_lower)


def coalescence(request: Request) -> Coalescence:
    """The source holds at f_ref, or at the reference time. The strain is whole from f_start on, and peaks at t = 0."""
    frequency = request.f_ref / 2 if request.reference_time is None else None
    timing: dict[str, Any] = {
        "orbital_frequency": frequency,
        "reference_time": request.reference_time,
        **request.limits,
    }
    return coalesce(**request.source, **timing, start_frequency=request.f_start / 2, origin=Origin.peak)


def latest_start(request: Request, f_lower: float) -> Callable[[float], float]:
    """The latest f_start that loses no more than a share of the power above f_lower, beside a start at f_lower / 2.

    Later starts lose the past of the higher harmonics. The loss is measured for five of them, at a high inclination, in
    white noise and in noise that falls steeply above f_lower, and interpolated.
    """
    starts, f = f_lower * 2 ** np.linspace(0, -1, 5), f_lower * np.geomspace(1, 32, 200)
    weights = [f, f / (1 + (2.5 * f_lower / f) ** 5)]
    view = {**request.strain, "distance": 1.0, "theta": SIDE_VIEW}
    unlimited = replace(request, source={**request.source, "mean_phase": 0.0}, limits={})
    signals = (coalescence(replace(unlimited, f_start=x)) for x in starts)
    h = np.array([frequency_domain_strain(signal, f, **view) for signal in signals])
    lost, whole = (np.sum(abs(x) ** 2, axis=-2) @ np.transpose(weights) for x in (h - h[-1], h[-1]))
    losses = np.max(lost / (whole + np.finfo(float).tiny), axis=1)
    worst = np.sqrt(np.maximum.accumulate(losses[::-1]))  # of this start and all earlier ones, the earliest first
    return lambda share: float(np.interp(np.sqrt(share), worst, starts[::-1]))


def orbital_momentum(x1: Any, x2: Any, m_omega: Any) -> Any:
    """As LALSuite takes it for the angles about J: with its 1PN term."""
    v = m_omega ** (1 / 3)
    return x1 * x2 * (1 / v + v * (1.5 + x1 * x2 / 6))


def cartesian_spins(
    theta_jn: float,
    phi_jl: float,
    phi_12: float,
    bodies: list[tuple[float, float, float]],
    m_omega: float,
    phase: float,
) -> tuple[float, dict[str, float]]:
    """The inclination and the spins, from the angles about J, as LALSuite defines them.

    Each body is its share of the mass, the size of its spin, and its tilt.
    """
    (x1, a1, tilt1), (x2, a2, tilt2) = bodies
    spins = {"chi1": a1 * math.cos(tilt1), "chi2": a2 * math.cos(tilt2)}
    if all(a == 0 or tilt in (0, math.pi) for _, a, tilt in bodies):
        return theta_jn, spins

    # With L along z, the parts in the plane are complex numbers.
    flat = [a1 * math.sin(tilt1) * cmath.exp(1j * phase), a2 * math.sin(tilt2) * cmath.exp(1j * (phase + phi_12))]
    j_flat = x1**2 * flat[0] + x2**2 * flat[1]
    j_z = orbital_momentum(x1, x2, m_omega) + x1**2 * spins["chi1"] + x2**2 * spins["chi2"]
    opening = math.atan2(abs(j_flat), j_z)

    # The line of sight, in the frame where J lies in the plane of x and z.
    toward_j, across = math.sin(theta_jn) * -math.sin(phi_jl), math.sin(theta_jn) * -math.cos(phi_jl)
    sight = complex(toward_j * math.cos(opening) + math.cos(theta_jn) * math.sin(opening), across)
    sight_z = math.cos(theta_jn) * math.cos(opening) - toward_j * math.sin(opening)
    turn = cmath.exp(1j * (math.pi / 2 - phase - cmath.phase(sight) - cmath.phase(j_flat)))
    for body, part in zip("12", flat, strict=True):
        spins[f"chi{body}x"], spins[f"chi{body}y"] = (part * turn).real, (part * turn).imag
    return math.atan2(abs(sight), sight_z), spins

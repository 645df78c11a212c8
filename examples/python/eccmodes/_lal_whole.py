"""A whole signal in LALSuite's conventions, for every plugin. So they all have the same defaults."""

import cmath
import math
from typing import Any

from ._coalescence import Coalescence, coalesce
from ._errors import Error, OutsideModelError
from ._lal import PHI, Request
from ._settings import Settings
from ._types import Origin

MODEL = "EccModesIMR"
MODES = [(2, 1), (2, 2), (3, 2), (3, 3), (4, 3), (4, 4)]


def options(settings: Settings, source: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """The keywords of the strain. No order can be cut short. Those of bilby have a prefix."""
    if settings.number(f"{prefix}amplitude_order", -1) not in (-1, 0, 4):  # bilby_pipe passes 0 for "not set"
        raise settings.refusal(f"{prefix}amplitude_order", "the amplitudes are the model's own: it must be -1, 0 or 4")
    spins = any(value for name, value in source.items() if name.startswith("chi"))
    settings.require_uncut(f"{prefix}phase_order", 7, "the phase")
    settings.require_uncut(f"{prefix}spin_order", 6 if spins else 0, "the spins")
    settings.require_uncut(f"{prefix}tidal_order", 12 if source["lambda1"] or source["lambda2"] else 0, "the tides")
    if settings.flag("memory"):
        raise settings.refusal("memory", "a whole signal has none")
    modes = settings.modes(MODES, MODES)
    return {"phi": PHI, "tolerance": settings.tolerance(), "modes": modes, "tail_scale": settings.tail_scale()}


def quadrupoles(settings: Settings, name: str) -> dict[str, float | None]:
    """LALSuite's dQuadMon is kappa - 1, and 0 means that it follows from lambda."""
    return {f"kappa{body}": 1 + x if (x := settings.number(name + body)) else None for body in "12"}


def _why_outside(request: Request) -> Error:
    source, names = request.source, request.names
    if max(source["m1"] / source["m2"], source["m2"] / source["m1"]) > 20:
        return request.error(OutsideModelError, "the mass ratio is above 20")
    if max(abs(source["chi1"]), abs(source["chi2"])) > 0.95:
        return request.error(OutsideModelError, "a spin along the orbit is above 0.95 in size")
    if max(source["lambda1"], source["lambda2"]) > 1e6:
        return request.error(OutsideModelError, f"{names['lambda1']} or {names['lambda2']} is above 1e6")
    try:
        coalesce(**{**source, "e": 0.0}, orbital_frequency=request.f_ref / 2)
    except OutsideModelError:
        reason = f"the bodies merge or touch before {request.named('f_ref')}, where the source is described"
        return request.error(OutsideModelError, reason)
    reason = f"the orbit is too eccentric at {request.named('f_ref')}: it plunges, or touches, before it is round"
    return request.error(OutsideModelError, reason)


def coalescence(request: Request) -> Coalescence:
    """The source holds at f_ref. The strain is whole from f_start on, and has its peak at t = 0."""
    try:
        return coalesce(
            **request.source,
            orbital_frequency=request.f_ref / 2,
            start_frequency=request.f_start / 2,
            origin=Origin.peak,
        )
    except OutsideModelError:
        raise _why_outside(request) from None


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

    # With L along z, the parts in the plane are complex numbers. LALSuite's L has its 1PN term.
    flat = [a1 * math.sin(tilt1) * cmath.exp(1j * phase), a2 * math.sin(tilt2) * cmath.exp(1j * (phase + phi_12))]
    v = m_omega ** (1 / 3)
    j_flat = x1**2 * flat[0] + x2**2 * flat[1]
    j_z = x1 * x2 * (1 / v + v * (1.5 + x1 * x2 / 6)) + x1**2 * spins["chi1"] + x2**2 * spins["chi2"]
    opening = math.atan2(abs(j_flat), j_z)

    # The line of sight, in the frame where J lies in the plane of x and z.
    toward_j, across = math.sin(theta_jn) * -math.sin(phi_jl), math.sin(theta_jn) * -math.cos(phi_jl)
    sight = complex(toward_j * math.cos(opening) + math.cos(theta_jn) * math.sin(opening), across)
    sight_z = math.cos(theta_jn) * math.cos(opening) - toward_j * math.sin(opening)
    turn = cmath.exp(1j * (math.pi / 2 - phase - cmath.phase(sight) - cmath.phase(j_flat)))
    for body, part in zip("12", flat, strict=True):
        spins[f"chi{body}x"], spins[f"chi{body}y"] = (part * turn).real, (part * turn).imag
    return math.atan2(abs(sight), sight_z), spins

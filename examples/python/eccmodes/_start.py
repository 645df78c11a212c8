"""How much of a signal lies before its start."""

from typing import Any

import numpy as np

from ._coalescence import Coalescence, coalesce
from ._docs import documented
from ._errors import InputError, LimitError
from ._selection import select_harmonics
from ._sources import harmonic_frequency, strain_scale
from ._types import Noise, Origin, Reals
from ._waveform import frequency_domain_strain, highest_frequency
from ._weights import InverseNoise


def _heard_power(signal: Coalescence, inverse_noise: InverseNoise, f_lower: float) -> float:
    """SNR^2 of both polarizations at 1 Mpc, averaged over the sky."""
    f = np.geomspace(f_lower, max(highest_frequency(signal), 2 * f_lower), 4000)
    weight = 4 * inverse_noise(f) * np.gradient(f)
    total = 0.0
    for k, (cosine, share) in enumerate(zip(*np.polynomial.legendre.leggauss(6), strict=True)):
        h = frequency_domain_strain(signal, f, distance=1, theta=np.arccos(cosine), phi=2.4 * k)
        total += share / 2 * np.sum(weight * np.abs(h) ** 2)
    return total


def _heard_rate(signal: Coalescence, t: float, inverse_noise: InverseNoise, f_lower: float) -> float:
    """The same for one second of the orbit at a time, from its harmonics."""
    source, state = signal.__getstate__()[1], signal(t)
    mass = source["m1"] + source["m2"]
    binary: dict[str, Any] = {"e": float(state.e), "y": min(float(state.y), 0.4), "q": source["m2"] / source["m1"]}
    chosen = select_harmonics(1e-6, **binary, modes=signal.modes)
    second, third = harmonic_frequency((2, 2), [2, 3], **binary, total_mass=mass)
    f = abs(chosen.m * second / 2 + (chosen.p - chosen.m) * (third - second))
    power = abs(strain_scale(**binary, total_mass=mass, distance=1) * chosen.amplitude) ** 2
    return float(np.sum((power * inverse_noise(f))[f >= f_lower]) / np.pi)


@documented
def share_before_start(signal: Coalescence, noise: Noise, f_lower: float) -> float:
    """An estimate of the share of the squared signal-to-noise ratio that the signal's start leaves out.

    It is an average over the sky, from the harmonics of the earlier orbit. Half of it is the share of the ratio itself.
    The earlier orbit is always that of the built-in circular model.
    """
    if not isinstance(signal, Coalescence):
        raise TypeError(f"eccmodes.share_before_start: signal must be a Coalescence, but it is {signal!r:.80}")
    if not 0 < f_lower < np.inf:
        raise InputError(f"eccmodes.share_before_start: f_lower = {f_lower}, but it must be finite and > 0")
    inverse_noise = InverseNoise("share_before_start", noise)
    source: dict[str, Any] = {**signal.__getstate__()[1], "circular": None, "origin": Origin.peak}
    source.update(dict.fromkeys(("chi1x", "chi1y", "chi2x", "chi2y"), 0.0))
    faded, full = signal.start - signal.peak, signal.full_from - signal.peak

    # Back by factors of 2 in frequency. Once e is large, each gives 2^(-2/3) of the one before, as the binding energy.
    frequency, later, lost = float(signal.orbital_frequency(signal.full_from)), full, 0.0
    nodes, weights = np.polynomial.legendre.leggauss(12)
    for _ in range(60):
        frequency /= 2
        source["start_frequency"] = frequency
        earlier = coalesce(**source)
        width = np.log(earlier.full_from / later) / 2
        t: Reals = later * np.exp(width * (1 + nodes))
        x = np.clip((t - faded) / (full - faded), 0, 1)
        missing = 1 - (x**3 * (10 - 15 * x + 6 * x**2)) ** 2
        rates = [_heard_rate(earlier, time, inverse_noise, f_lower) for time in t]
        part, later = float(np.sum(weights * width * -t * missing * rates)), earlier.full_from
        lost += part
        if part <= 1e-3 * lost and later < faded:
            break
        if earlier(later).e > 0.95:
            lost += part / (2 ** (2 / 3) - 1)
            break
    else:
        raise LimitError("eccmodes.share_before_start: the signal is still heard 60 octaves before its start")
    return lost and lost / (lost + _heard_power(signal, inverse_noise, f_lower))

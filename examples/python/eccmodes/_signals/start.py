"""How much of a signal lies before its start."""

from typing import Any

import numpy as np

from .._amplitudes.selection import select_harmonics
from .._amplitudes.sources import harmonic_frequency, mass_in_seconds, strain_scale
from .._arguments import as_frequency
from .._docs import documented
from .._errors import LimitError
from .._types import Noise, Phasing, Reals
from .._weights import InverseNoise
from .coalescence import Coalescence
from .inspiral import rates
from .waveform import frequency_domain_strain, highest_frequency


def _heard_power(signal: Coalescence, inverse_noise: InverseNoise, f_lower: float) -> float:
    """SNR^2 of both polarizations at 1 Mpc, averaged over the sky."""
    f = np.geomspace(f_lower, max(highest_frequency(signal), 2 * f_lower), 4000)
    weight = 4 * inverse_noise(f) * np.gradient(f)
    total = 0.0
    for k, (cosine, share) in enumerate(zip(*np.polynomial.legendre.leggauss(6), strict=True)):
        h = frequency_domain_strain(signal, f, distance=1, theta=np.arccos(cosine), phi=2.4 * k)
        total += share / 2 * np.sum(weight * np.abs(h) ** 2)
    return total


class _EarlierOrbit:
    """The orbit of a signal's masses and aligned spins, by its e and y."""

    LARGEST_Y = 0.4  # beyond it the series are no guide

    def __init__(self, signal: Coalescence, inverse_noise: InverseNoise, f_lower: float) -> None:
        source = signal.source_at(signal.start)
        self.mass, self.modes = source["m1"] + source["m2"], signal.modes
        self.q, self.spins = source["m2"] / source["m1"], {name: source[name] for name in ("chi1", "chi2")}
        self.inverse_noise, self.f_lower = inverse_noise, f_lower

    def heard_rate(self, e: float, y: float) -> float:
        """As _heard_power(), for one second of the orbit, from its harmonics."""
        binary: dict[str, Any] = {"e": e, "y": min(y, self.LARGEST_Y), "q": self.q}
        chosen = select_harmonics(1e-6, **binary, modes=self.modes)
        second, third = harmonic_frequency((2, 2), [2, 3], **binary, total_mass=self.mass)
        f = abs(chosen.m * second / 2 + (chosen.p - chosen.m) * (third - second))
        power = abs(strain_scale(**binary, total_mass=self.mass, distance=1) * chosen.amplitude) ** 2
        return float(np.sum((power * self.inverse_noise(f))[f >= self.f_lower]) / np.pi)

    def slopes(self, e: float, y: float) -> Reals:
        """Of log(e / (1 - e)), log y and t, by log omega. Where the series stray far, they are held near Newton's."""
        given: dict[str, Any] = {"e": max(e, 1e-9), "y": min(y, self.LARGEST_Y), "q": self.q, **self.spins}
        plain, full = (np.array(rates(**given, phasing=order)[:2]) for order in (Phasing.newtonian, Phasing.three_pn))
        of_e, of_y = plain * np.clip(full / plain, 1 / 3, 3) / (given["e"], given["y"])
        of_omega = 3 * (of_y - e * e * of_e / (1 - e * e))
        return np.array([of_e / (1 - e), of_y, mass_in_seconds(self.mass)]) / of_omega

    def step_back(self, e: float, y: float, length: float) -> tuple[float, float, float]:
        """By the midpoint rule, over so much of log omega: the new e and y, and the power that was heard."""

        def moved(slopes: Reals, share: float) -> tuple[float, float]:
            odds, factor = np.exp(-share * length * slopes[:2])
            return e * odds / (1 - e + e * odds), y * factor

        slopes = self.slopes(*(middle := moved(self.slopes(e, y), 0.5)))
        return *moved(slopes, 1), length * slopes[2] * self.heard_rate(*middle)


@documented
def share_before_start(signal: Coalescence, noise: Noise, f_lower: float) -> float:
    """An estimate of the share of the squared signal-to-noise ratio that the signal's start leaves out.

    It is an average over the sky, from the harmonics of the earlier orbit. Half of it is the share of the ratio itself.
    """
    if not isinstance(signal, Coalescence):
        raise TypeError(f"eccmodes.share_before_start: signal must be a Coalescence, but it is {signal!r:.80}")
    f_lower = as_frequency("share_before_start", "f_lower", f_lower)
    inverse_noise = InverseNoise("share_before_start", noise)
    orbit = _EarlierOrbit(signal, inverse_noise, f_lower)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    x, fading = (1 + nodes) / 2, signal.full_from - signal.start
    state, missing = signal(signal.start + fading * x), 1 - (x**3 * (10 - 15 * x + 6 * x**2)) ** 2
    lost = float(np.sum(fading / 2 * weights * missing * list(map(orbit.heard_rate, state.e, state.y))))

    # Back by factors of 2 in frequency. Once e is large, each gives 2^(-2/3) of the one before, as the binding energy.
    e, y = map(float, signal(signal.start)[:2])
    for _ in range(60):
        part = 0.0
        for _ in range(16):
            e, y, heard = orbit.step_back(e, y, np.log(2) / 16)
            part += heard
        lost += part
        if part <= 1e-3 * lost:
            break
        if e > 0.95:
            lost += part / (2 ** (2 / 3) - 1)
            break
    else:
        raise LimitError("eccmodes.share_before_start: the signal is still heard 60 octaves before its start")
    return lost and lost / (lost + _heard_power(signal, inverse_noise, f_lower))

"""Mismatches with a reference signal, under aLIGO's design noise from 20 Hz. Times are in units of the total mass."""

from collections.abc import Callable
from typing import Any

import lalsimulation
import numpy as np
from scipy.fft import fft, ifft, next_fast_len
from scipy.optimize import least_squares, minimize_scalar

SUN = 4.925490947641267e-6  # seconds
Array = Any
_F = np.geomspace(5, 30_000, 2000)
_LOG_NOISE = np.log([lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(f) for f in _F])


def inverse_noise(f: Array) -> Array:
    """At f in Hz, in a unit that keeps it near 1."""
    return np.where(f >= 20, np.exp(-np.interp(np.log(np.maximum(f, 5)), np.log(_F), _LOG_NOISE) - 107), 0)


def best_overlap(product: Array, f: Array) -> tuple[float, float]:
    """The largest |sum of product exp(2 pi i f t)|, and its t. f holds the first multiples of f[1]."""
    size = next_fast_len(4 * len(f))
    step = 1 / (size * f[1])
    t = ((np.argmax(abs(ifft(product, size))) + size // 2) % size - size // 2) * step

    def loss(x: float) -> float:
        return -abs(product @ np.exp(2j * np.pi * f * (t + x * step)))

    best = minimize_scalar(loss, bounds=(-1, 1), method="bounded", options={"xatol": 1e-4})
    return -best.fun, t + best.x * step


class Comparison:
    """A reference mode or polarization at even times. It and each model are tapered alike, over the first `taper`.

    With several total masses, the mismatch is about the mean of theirs.
    """

    def __init__(self, t: Array, reference: Array, masses: list[float], taper: float) -> None:
        self.t, self.window = t, np.sin(np.pi / 2 * np.clip((t - t[0]) / taper, 0, 1)) ** 2
        self.size = next_fast_len(len(t) + 200)
        self.f = np.arange(self.size // 2) / (self.size * (t[1] - t[0]))
        self.weight = np.ones(len(self.f))
        power = abs(self.whitened(reference)) ** 2
        weights = [inverse_noise(self.f / (mass * SUN)) for mass in masses]
        self.weight = np.sqrt(sum(weight / (weight @ power) for weight in weights))
        self.reference = self.whitened(reference)

    def whitened(self, h: Array) -> Array:
        """The spectrum at the frequencies of exp(-i omega t), with a norm of 1."""
        spectrum = fft(np.conj(h) * self.window, self.size)[: len(self.f)] * self.weight
        return spectrum / np.linalg.norm(spectrum)

    def mismatch(self, h: Array) -> tuple[float, float]:
        """At the best phase and time, and by how much h must be advanced for that."""
        overlap, advance = best_overlap(self.whitened(h) * self.reference.conj(), self.f)
        return 1 - overlap, advance

    def residual(self, h: Array) -> Array:
        """At the best phase. Half of its squared norm is the mismatch."""
        spectrum = self.whitened(h)
        return (spectrum * np.exp(-1j * np.angle(np.vdot(self.reference, spectrum))) - self.reference).view(float)


Model = Callable[[float, float, Array], Array]  # from e, the mean anomaly and the times; None outside the model


def refined(comparison: Comparison, model: Model, x: Array, rounds: int = 12) -> tuple[float, Array]:
    """The least mismatch near x, and its x: e, the mean anomaly, and an advance in time."""

    def residual(x: Array) -> Array:
        h = model(abs(x[0]), x[1], comparison.t + x[2])
        return np.ones(2 * len(comparison.f)) if h is None else comparison.residual(h)

    def slopes(x: Array) -> Array:
        return np.transpose([residual(x + step) - residual(x) for step in np.diag([1e-6, 1e-4, 1e-3])]) / [
            1e-6,
            1e-4,
            1e-3,
        ]

    fit = least_squares(residual, x, slopes, x_scale=[1e-3, 0.05, 1], ftol=1e-3, max_nfev=rounds)
    return fit.cost, fit.x


def searched(comparison: Comparison, model: Model, e: float, anomaly: float) -> tuple[float, Array]:
    """The same, from SEOBNRv5EHM's e and relativistic anomaly, which are not ours."""
    u = 2 * np.arctan2(np.sqrt(1 - e) * np.sin(anomaly / 2), np.sqrt(1 + e) * np.cos(anomaly / 2))
    trials = []
    for trial in e * np.linspace(0.66, 1.1, 12 + len(comparison.t) // 400):
        for mean_anomaly in u - e * np.sin(u) + np.array([-1.6, -0.8, 0, 0.8, 1.6]):
            if (h := model(trial, mean_anomaly, comparison.t)) is not None:
                overlaps = abs(ifft(comparison.whitened(h) * comparison.reference.conj(), comparison.size))
                place = (np.argmax(overlaps) + comparison.size // 2) % comparison.size - comparison.size // 2
                trials.append((-overlaps.max(), trial, mean_anomaly, place * (comparison.t[1] - comparison.t[0])))
    best = (np.inf, np.array([e, 0, 0]))
    for rank, start in enumerate(sorted(trials)[:16]):
        if best[0] > (1e-3 if rank < 3 else 5e-3):  # a good match is the only one in its neighbourhood
            best = min(best, refined(comparison, model, np.array(start[1:])), key=lambda fit: fit[0])
    return best

"""Mismatches of light, precessing binaries at e = 0 with SEOBNRv5PHM, from 22 to 512 Hz in aLIGO's design noise.

That of h+ at inclination 1 is the least over time, a constant phase, the polarization angle, the observer's azimuth,
and a common turn of both spins about the orbit's axis. Usage: precession.py FOLDER prints those of the module, for the
set "precessing-unseen" of references.py.
"""

import sys
from collections.abc import Callable
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import numpy as np
from matching import Array, inverse_noise
from scipy.fft import ifft
from scipy.optimize import minimize

F = np.arange(4097) / 8
START = 5.5  # the orbital frequency at which the references start
WEIGHT = np.sqrt(inverse_noise(F)) * (F >= 22)

# From the masses, the aligned spins and those in the plane, and pairs (theta, phi): both polarizations for each pair.
Model = Callable[[list[float], list[tuple[float, float]]], Array]


def mismatch(reference: Array, h: Array) -> float:
    """A constant phase and a real angle: the best of |<reference, a plus + b cross>| / |a plus + b cross|, for real a,
    b."""
    plus, cross = h * WEIGHT
    plus = plus / np.linalg.norm(plus)
    cross = cross - plus * np.vdot(plus, cross).real
    size = 4 * (len(F) - 1)
    first, second = (ifft(reference * x.conj() / np.linalg.norm(x), size) * size for x in (plus, cross))
    values = np.sqrt((abs(first) ** 2 + abs(second) ** 2 + abs(first**2 + second**2)) / 2)
    a, b, c = np.take(values, np.argmax(values) + np.array([-1, 0, 1]), mode="wrap")
    return float(1 - b - (c - a) ** 2 / (8 * (2 * b - a - c)))


def best_mismatch(model: Model, path: Path, x: Array = None) -> tuple[float, Array]:
    """And its x: the turn and the azimuth. With no x to start from, it is searched for."""
    data = np.load(path)
    reference = data["plus"] * WEIGHT / np.linalg.norm(data["plus"] * WEIGHT)
    bodies = [float(data[name]) for name in ("mass1", "mass2", "spin1z", "spin2z")]
    flat = np.array([data[f"spin{body}x"] + 1j * data[f"spin{body}y"] for body in "12"])

    def mismatches(turn: float, azimuths: Array) -> list[float]:
        views = [(1.0, np.pi / 2 - 0.4 + turn + azimuth) for azimuth in azimuths]
        return [mismatch(reference, h) for h in model([*bodies, *(flat * np.exp(1j * turn)).view(float)], views)]

    if x is None:
        turns, azimuths = np.arange(12) * np.pi / 6, np.linspace(-0.6, 0.6, 5)
        k, j = np.unravel_index(np.argmin([mismatches(turn, azimuths) for turn in turns]), (12, 5))
        x = np.array([turns[k], azimuths[j]])
    options = {"initial_simplex": x + np.array([[0, 0], [0.2, 0], [0, 0.15]]), "xatol": 0.03, "fatol": 1e-4}
    best = minimize(lambda x: mismatches(x[0], x[1:])[0], x, method="Nelder-Mead", options=options)
    return best.fun, best.x


def released(bodies: list[float], views: list[tuple[float, float]]) -> Array:
    import eccmodes

    source: dict[str, Any] = dict(
        zip(("m1", "m2", "chi1", "chi2", "chi1x", "chi1y", "chi2x", "chi2y"), bodies, strict=True)
    )
    signal = eccmodes.coalesce(**source, e=0, orbital_frequency=10, start_frequency=START, origin=eccmodes.Origin.peak)
    return np.array([eccmodes.frequency_domain_strain(signal, F, distance=1, theta=x, phi=y) for x, y in views])


def main(folder: Path) -> None:
    with Pool() as pool:
        found = pool.map(partial(best_mismatch, released), sorted((folder / "precessing-unseen").glob("*.npz")))
    print("Median, 90%, worst:", *(f"{x:.1e}" for x in np.percentile([one[0] for one in found], [50, 90, 100])))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Make the signals of SEOBNRv5HM, EHM and PHM to which the merger is fitted, and on which it is judged.

Usage: references.py FOLDER SET..., with SET among those of `SETS`. It needs pyseobnr, and skips the files that exist.
Times are in units of the total mass, and modes are r h / M.
"""

import logging
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from pyseobnr.generate_waveform import GenerateWaveform, generate_modes_opt
from pyseobnr.models import SEOBNRv5HM as circular_model
from scipy.stats import qmc

MODES = [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3), (5, 5)]
ECCENTRIC_MODES = MODES[:-1]  # SEOBNRv5EHM has no (5,5)
LARGEST_SPIN = 0.99
SUN = 4.925490947641267e-6  # seconds
Signal = dict[str, Any]


def settings(step: float, modes: list[tuple[int, int]] = MODES) -> dict[str, Any]:
    return {"M": 50, "dt": step * 50 * SUN, "return_modes": modes}


def stacked(modes: dict[str, Any]) -> Any:
    return np.array([modes[f"{mode[0]},{mode[1]}"] for mode in MODES if f"{mode[0]},{mode[1]}" in modes])


class LateGrid:
    """NumPy, but for an arange that keeps only its end. The early inspiral then stays on the model's sparse grid."""

    first = 0.0

    def __getattr__(self, name: str) -> Any:
        return getattr(np, name)

    def arange(self, start: float, stop: float, step: float) -> Any:
        self.first = max(start, stop - 800)
        return np.arange(self.first, stop, step)


def long_circular(q: float, chi1: float, chi2: float) -> Signal:
    """From y = 0.105. t = 0 is where the model puts the peak of the (2,2) mode."""
    grid, step = LateGrid(), 0.5
    with (
        patch.object(circular_model, "np", grid),
        patch.object(circular_model, "interpolate_modes_fast", wraps=circular_model.interpolate_modes_fast) as spy,
    ):
        quick = {**settings(step), "postadiabatic": True, "postadiabatic_type": "analytic"}
        _, modes, model = generate_modes_opt(q, chi1, chi2, 0.105**3, settings=quick, debug=True)
    t, _, sparse, phase = spy.call_args.args
    late = stacked(modes)
    return {
        "early_t": t - model.t_attach,
        "early_phase": phase,
        "early_rate": model.dynamics[:, -2],
        "early": np.array([sparse[mode] for mode in MODES]),
        "t": grid.first - model.t_attach + step * np.arange(late.shape[1]),
        "modes": late,
    }


def eccentric(q: float, chi1: float, chi2: float, e: float, anomaly: float, omega: float, step: float) -> Signal:
    model = {"approximant": "SEOBNRv5EHM", "settings": settings(step, ECCENTRIC_MODES)}
    t, modes = generate_modes_opt(q, chi1, chi2, omega, eccentricity=e, rel_anomaly=anomaly, **model)
    return {"first": t[0], "step": step, "modes": stacked(modes).astype(np.complex64)}


def precessing(**source: float) -> Signal:
    """The spectrum of h+ at inclination 1, to 512 Hz in steps of 1/8 Hz. The spins hold at 20 Hz, in LALSuite's
    names."""
    step, size = 1 / 4096, 8 * 4096
    view = {"inclination": 1.0, "phi_ref": 0.4, "distance": 1.0, "f_ref": 20.0, "f22_start": 11.0, "deltaT": step}
    model = GenerateWaveform({**source, **view, "approximant": "SEOBNRv5PHM", "lmax_nyquist": 1})
    h = model.generate_td_polarizations()[0]
    plus = h.data.data * np.sin(np.pi / 2 * np.minimum(np.arange(h.data.length) / (0.2 * h.data.length), 1)) ** 2
    folded, f = np.pad(plus, (0, -len(plus) % size)).reshape(-1, size).sum(axis=0), np.arange(4097) / 8
    spectrum = np.fft.rfft(folded)[: len(f)] * np.exp(-2j * np.pi * f * float(h.epoch))
    return {"plus": (spectrum / abs(spectrum).max()).astype(np.complex64)}


def lasting(q: float, e: float, duration: float) -> float:
    """The orbital frequency from which a Newtonian inspiral takes about so long."""
    return (5 * (1 + q) ** 2 / (256 * q * duration) * (1 - e * e) ** 3.5) ** (3 / 8)


def circular_training() -> Iterator[Signal]:
    """Dense toward the edges of the range, as Chebyshev points are."""
    for a, b, c in -np.cos(np.pi * qmc.Sobol(3, seed=1).random(2048)):
        nu = np.exp(np.interp(a, [-1, 1], np.log([20 / 441, 1 / 4])))
        delta = np.sqrt(max(1 - 4 * nu, 0))
        yield {"q": (1 + delta) / (1 - delta), "chi1": LARGEST_SPIN * b, "chi2": LARGEST_SPIN * c}


def drawn(
    seed: int, count: int, ratio: float, spin: float, duration: float, least: tuple[float, float] = (1, 0.03)
) -> Iterator[Signal]:
    """`least` has the smallest mass ratio and e."""
    low, high = [least[0], -spin, -spin, least[1], 0], [ratio, spin, spin, 0.5, 2 * np.pi]
    for q, chi1, chi2, e, anomaly in np.random.default_rng(seed).uniform(low, high, (count, 5)):
        source = {"q": q, "chi1": chi1, "chi2": chi2, "e": e, "anomaly": anomaly}
        yield {**source, "omega": lasting(q, e, duration), "step": 1.0}


def eccentric_training() -> Iterator[Signal]:
    yield from drawn(2, 280, 10, 0.85, 9000)
    yield from drawn(3, 70, 3, LARGEST_SPIN, 9000)
    yield from drawn(4, 90, 20, LARGEST_SPIN, 9000)
    yield from drawn(8, 140, 10, 0.85, 2000)
    yield from drawn(5, 20, 12, 0.85, 60000)
    yield from drawn(14, 80, 11, 0.85, 9000, (4, 0.3))


def from_20_hz() -> Iterator[Signal]:
    for m1, m2, e in [(11.5, 1.5, 0.15), (10, 5, 0.3), (7, 5, 0.15)]:
        omega = np.pi * 20 * (m1 + m2) * SUN
        yield {"q": m1 / m2, "chi1": 0.0, "chi2": 0.0, "e": e, "anomaly": 0.0, "omega": omega, "step": 1.0}


def light_and_precessing(seed: int, count: int) -> Iterator[Signal]:
    """Both spins are 0.3 to 0.9 in size, in any direction."""
    random = np.random.default_rng(seed)
    for k in range(count):
        mass, *ratios = [(13, 5, 9), (18, 1, 4), (30, 3, 8)][k % 3]
        q, spins = random.uniform(*ratios), random.normal(size=(2, 3))
        spins *= random.uniform(0.3, 0.9, (2, 1)) / np.linalg.norm(spins, axis=1, keepdims=True)
        source = {f"spin{i + 1}{axis}": spins[i, j] for i in range(2) for j, axis in enumerate("xyz")}
        yield {**source, "mass1": mass * q / (1 + q), "mass2": mass / (1 + q)}


SETS: dict[str, tuple[Callable[[], Iterator[Signal]], Callable[..., Signal]]] = {
    "circular": (circular_training, long_circular),
    "eccentric": (eccentric_training, eccentric),
    "held": (lambda: chain(drawn(17, 120, 10, 0.85, 9000), drawn(18, 40, 10, 0.85, 2000)), eccentric),
    "unseen": (lambda: drawn(16, 120, 10, 0.8, 9000), eccentric),
    "close": (lambda: drawn(7, 120, 10, 0.8, 2000), eccentric),
    "wide": (lambda: drawn(10, 120, 20, 0.95, 9000), eccentric),
    "light": (from_20_hz, eccentric),
    "precessing": (lambda: light_and_precessing(21, 60), precessing),
    "precessing-unseen": (lambda: light_and_precessing(22, 60), precessing),
}


def main(folder: Path, names: list[str]) -> None:
    logging.disable(logging.ERROR)
    for name in names:
        sources, make = SETS[name]
        (folder / name).mkdir(parents=True, exist_ok=True)
        for i, source in enumerate(sources()):
            if not (path := folder / name / f"{i:04}.npz").exists():
                try:
                    np.savez(path, **{**source, **make(**source)})
                except (ValueError, RuntimeError) as error:
                    print(f"{name} {i} is left out, as the model refuses {source}: {error}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])

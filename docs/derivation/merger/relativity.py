"""The distance of whole signals from eccentric simulations of the SXS collaboration (arXiv:2505.13378).

Usage: relativity.py FOLDER prints the table of docs/trust.md, from the module. FOLDER holds SXS-BBH-<run>.csv, with the
columns l, m, Mf and size. A size is |integral of Re(r h_lm / M) w(t) exp(-2 pi i f t) dt| / M, where the window w
starts so long before the peak as `RUNS` says, and rises over 1000 M. There are no phases, but the fringes between
periastron passages hold the timing. Times are in units of the total mass.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matching import SUN, Array, inverse_noise
from scipy.fft import next_fast_len, rfft
from scipy.optimize import least_squares
from scipy.special import expit

OMEGA = 0.045  # where e and the mean anomaly are given
MASS, LOWEST = 20, 0.002  # solar masses, and Mf
STEP, STENCIL = 2.0, 8


class Run(NamedTuple):
    q: float
    duration: float
    e: float  # ours at OMEGA, roughly
    start: float  # an omega from which the signal is long enough


RUNS = {
    2595: Run(1, 8341, 0.0362, 0.011),
    2553: Run(6, 13478, 0.0364, 0.012),
    2557: Run(5.9984, 17876, 0.1422, 0.005),
    2524: Run(1, 16625, 0.1217, 0.0035),
    3946: Run(2, 15148, 0.1344, 0.0035),
}

# From e, the mean anomaly, the modes and the times. It is None outside the model.
Model = Callable[[float, float, list[tuple[int, int]], Array], Array]


class Simulation:
    def __init__(self, folder: Path, name: int) -> None:
        self.name, self.run = name, RUNS[name]
        rows = np.loadtxt(folder / f"SXS-BBH-{name}.csv", delimiter=",", skiprows=1)
        self.modes = sorted({(int(degree), int(m)) for degree, m in rows[:, :2]} & {(2, 2), (3, 3), (4, 4)})
        self.t = np.arange(-self.run.duration, 150, STEP)
        x = np.clip((self.t - self.t[0]) / 1000, 1e-9, 1 - 1e-9)
        self.window, self.size = expit(1 / (1 - x) - 1 / x), next_fast_len(6 * len(self.t))
        self.columns = []
        for mode in self.modes:
            f, size = rows[(rows[:, :2] == mode).all(axis=1) & (rows[:, 2] > LOWEST), 2:].T
            weight = np.sqrt(inverse_noise(f / (MASS * SUN)) * np.gradient(f))
            self.columns.append((*self._interpolation(f), weight, size * weight / np.linalg.norm(size * weight)))

    def _interpolation(self, f: Array) -> tuple[Array, Array]:
        """The bins of the padded FFT around each frequency, and their factors, with time counted from the middle."""
        place = f * STEP * self.size
        bins = place.astype(int)[:, None] + np.arange(STENCIL) - STENCIL // 2 + 1
        factors = np.exp(1j * np.pi * bins * len(self.t) / self.size)
        for i in range(STENCIL):
            for j in set(range(STENCIL)) - {i}:
                factors[:, i] *= (place - bins[:, j]) / (i - j)
        return bins, factors

    def residuals(self, h: Array) -> list[Array]:
        """Of the first modes, one for each row. Half of a squared norm is the distance."""
        residuals = []
        for mode, (bins, factors, weight, theirs) in zip(h, self.columns, strict=False):
            ours = abs((rfft(mode.real * self.window, self.size)[bins] * factors).sum(axis=1)) * weight
            residuals.append(ours / np.linalg.norm(ours) - theirs)
        return residuals

    def refined(self, model: Model, x: Array, rounds: int = 12) -> tuple[float, Array]:
        """The least distance of the (2,2) mode near x, and its x: e and the mean anomaly."""

        def residual(x: Array) -> Array:
            h = model(x[0], x[1], self.modes[:1], self.t)
            return np.ones(len(self.columns[0][-1])) if h is None else self.residuals(h)[0]

        fit = least_squares(residual, x, x_scale=[1e-4, 0.05], diff_step=1e-6, ftol=1e-3, max_nfev=rounds)
        return fit.cost, fit.x

    def searched(self, model: Model) -> tuple[float, Array]:
        """The same over all its many minima, within 15% of the run's e."""
        grid = [np.array([e, k * np.pi / 4]) for e in self.run.e * np.linspace(0.85, 1.15, 40) for k in range(1, 9)]

        def distance(x: Array) -> float:
            h = model(x[0], x[1], self.modes[:1], self.t)
            return np.inf if h is None else np.sum(self.residuals(h)[0] ** 2)

        return min((self.refined(model, x) for x in sorted(grid, key=distance)[:12]), key=lambda fit: fit[0])

    def report(self, model: Model, x: Array) -> str:
        distances = [r @ r / 2 for r in self.residuals(model(x[0], x[1], self.modes, self.t))]
        figures = ", ".join(f"{mode} {d:.1e}" for mode, d in zip(self.modes, distances, strict=True))
        return f"{self.name}: e = {x[0]:.4f}, anomaly {x[1] % (2 * np.pi):.2f}: {figures}"


def released(run: Run) -> Model:
    import eccmodes

    def model(e: float, anomaly: float, modes: list[tuple[int, int]], t: Array) -> Array:
        source: dict[str, Any] = {"m1": run.q / (1 + run.q) / SUN, "m2": 1 / (1 + run.q) / SUN, "e": e}
        source.update(orbital_frequency=OMEGA / (2 * np.pi), start_frequency=run.start / (2 * np.pi))
        signal = eccmodes.coalesce(**source, mean_anomaly=anomaly, origin=eccmodes.Origin.peak)
        return [eccmodes.time_domain_mode(signal, mode, t, distance=1e-14, tolerance=1e-6) for mode in modes]

    return model


def main(folder: Path) -> None:
    for name, run in RUNS.items():
        simulation, model = Simulation(folder, name), released(run)
        print(simulation.report(model, simulation.searched(model)[1]), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

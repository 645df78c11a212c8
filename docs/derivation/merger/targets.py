"""The signals that fit_eccentric.py fits to. Each has its own nuisances x, which are matched anew for each trial.

The cost of a signal is the sum over its modes of weight log(1 + mismatch / floor).
"""

from functools import partial
from pathlib import Path

import numpy as np
from matching import Array, Comparison, refined, searched
from relativity import OMEGA, Simulation
from trial import Trial

WORST = 0.3  # a mismatch counts as no more, and a refused signal as this


def basis(q: float, chi1: float, chi2: float) -> Array:
    """As in FitRow."""
    delta, chi, dchi = (q - 1) / (q + 1), (q * chi1 + chi2) / (q + 1), (q * chi1 - chi2) / (q + 1)
    d = delta**2
    return np.array([1, d, chi, d * chi, chi**2, d**2, d * chi**2, delta * (dchi - delta * chi)])


class Target:
    basis: Array
    floors: Array
    steps: Array  # of x, for its derivatives

    def residuals(self, terms: Array, x: Array, count: int) -> list[Array] | None:
        """Of the first modes. Half of a squared norm is a mismatch. None outside the model."""
        raise NotImplementedError

    def matched(self, terms: Array, x: Array | None) -> Array:
        """The x of the best (2,2) mode: near the one given, or else anywhere."""
        raise NotImplementedError

    def weights(self, terms: Array, x: Array) -> Array:
        raise NotImplementedError

    def mismatches(self, terms: Array, x: Array, count: int) -> Array:
        residuals = self.residuals(terms, x, count)
        return np.full(count, WORST) if residuals is None else np.minimum([r @ r / 2 for r in residuals], WORST)

    def cost(self, mismatches: Array, weights: Array) -> float:
        return float(weights @ np.log1p(mismatches / self.floors[: len(weights)]))

    def linearised(self, terms: Array, x: Array, weights: Array, steps: Array) -> tuple[Array, Array, Array]:
        """The cost's gradient and its Gauss-Newton matrix, for terms in units of their steps, and how x follows
        them."""
        count = len(terms)
        moves = np.vstack([np.zeros(count + len(x)), np.diag([*steps, *self.steps])])
        gradient, matrix, follows = np.zeros(count), np.zeros((count, count)), np.zeros((len(x), count))
        found = [self.residuals(terms + move[:count], x + move[count:], len(weights)) for move in moves]
        if len(rows := [one for one in found if one is not None]) < len(moves):
            return gradient, matrix, follows
        for k, (residual, *moved) in enumerate(zip(*rows, strict=True)):
            slopes = (np.array(moved) - residual).T
            if k == 0:
                follows = -np.linalg.lstsq(slopes[:, count:], slopes[:, :count], rcond=None)[0]
            slopes, mismatch = slopes[:, :count] + slopes[:, count:] @ follows, residual @ residual / 2
            weight = weights[k] / (mismatch + self.floors[k]) * (mismatch < WORST)
            gradient, matrix = gradient + weight * residual @ slopes, matrix + weight * slopes.T @ slopes
        return gradient, matrix, follows * self.steps[:, None]


class Effective(Target):
    """A signal of SEOBNRv5EHM. x is e, the mean anomaly and an advance in time."""

    MODES = ((2, 2), (3, 3), (4, 4), (2, 1))
    ROWS = (0, 2, 4, 1)  # in the files of references.py
    floors, steps = np.array([4e-4, 4e-3, 1e-2, 4e-3]), np.array([1e-6, 1e-4, 1e-3])

    def __init__(self, trial: Trial, path: Path) -> None:
        data = np.load(path)
        self.trial, self.bodies = trial, [float(data[name]) for name in ("q", "chi1", "chi2")]
        self.e, self.anomaly, self.omega = (float(data[name]) for name in ("e", "anomaly", "omega"))
        self.basis = basis(*self.bodies)
        h = data["modes"][self.ROWS, ::2].astype(complex)
        t = float(data["first"]) + 2 * float(data["step"]) * np.arange(h.shape[1])
        masses = [14.0] if -t[0] > 20_000 else [30.0, 100.0]
        self.comparisons = [Comparison(t, mode, masses, min(-t[0] / 4, 1000)) for mode in h]
        self.shares = np.sum(abs(h) ** 2, axis=1) / np.sum(abs(h[0]) ** 2)

    def modes(self, terms: Array, count: int, e: float, anomaly: float, t: Array) -> tuple[Array, float]:
        source = [*self.bodies, abs(e), anomaly, self.omega, 0.9 * self.omega]
        return self.trial.modes(terms, source, self.MODES[:count], t)

    def residuals(self, terms: Array, x: Array, count: int) -> list[Array] | None:
        h, _ = self.modes(terms, count, x[0], x[1], self.comparisons[0].t + x[2])
        return None if h is None else [one.residual(mode) for one, mode in zip(self.comparisons, h, strict=False)]

    def matched(self, terms: Array, x: Array | None) -> Array:
        def model(e: float, anomaly: float, t: Array) -> Array:
            h, _ = self.modes(terms, 1, e, anomaly, t)
            return None if h is None else h[0]

        main = self.comparisons[0]
        return (searched(main, model, self.e, self.anomaly) if x is None else refined(main, model, x, 3))[1]

    def plunge_e(self, terms: Array, x: Array) -> float:
        return self.modes(terms, 0, x[0], x[1], np.zeros(1))[1]

    def weights(self, terms: Array, x: Array) -> Array:
        """The model is itself off where the plunge is eccentric. A faint mode counts for little."""
        trust = 0.2 + 0.8 / (1 + (self.plunge_e(terms, x) / 0.13) ** 4)
        return trust * np.array([1, *(0.2 * self.shares[1:] / (self.shares[1:] + 0.003))])


class Numerical(Target):
    """A simulation. x is e and the mean anomaly."""

    floors, steps = np.array([1e-3, 4e-3, 2e-2]), np.array([1e-7, 1e-4])
    WEIGHTS = {(2, 2): 70, (3, 3): 20, (4, 4): 3}  # beside 1 for a signal of SEOBNRv5EHM

    def __init__(self, trial: Trial, simulation: Simulation) -> None:
        self.trial, self.simulation, self.basis = trial, simulation, basis(simulation.run.q, 0, 0)

    def model(self, terms: Array, e: float, anomaly: float, modes: list[tuple[int, int]], t: Array) -> Array:
        run = self.simulation.run
        return self.trial.modes(terms, [run.q, 0, 0, e, anomaly, OMEGA, run.start], modes, t)[0]

    def residuals(self, terms: Array, x: Array, count: int) -> list[Array] | None:
        h = self.model(terms, x[0], x[1], self.simulation.modes[:count], self.simulation.t)
        return None if h is None else self.simulation.residuals(h)

    def matched(self, terms: Array, x: Array | None) -> Array:
        model = partial(self.model, terms)
        return (self.simulation.searched(model) if x is None else self.simulation.refined(model, x, 6))[1]

    def weights(self, terms: Array, x: Array) -> Array:
        return np.array([self.WEIGHTS[mode] for mode in self.simulation.modes], float)

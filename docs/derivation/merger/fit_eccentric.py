"""Fit the eccentric terms to SEOBNRv5EHM and to numerical relativity, and write formulas/merger/eccentric_table.hpp.

Usage: fit_eccentric.py FOLDER SIMULATIONS HEADER. FOLDER has the sets "eccentric" and "held" of references.py, and
SIMULATIONS is the folder of relativity.py. It needs LALSuite and a C++ compiler. The fit starts from zero. At the end
it prints what each term earns on the held signals, and the distance of each simulation when that is left out.
"""

import sys
from collections.abc import Iterable
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import numpy as np
from headers import named_rows
from matching import Array
from relativity import RUNS, Simulation
from scipy.optimize import least_squares
from targets import Effective, Numerical, Target
from trial import Trial

# The rough size of each term, in the order of EccentricFit.
SIZES = dict(w8=0.01, w10=0.01, w8e=0.05, a1=6, a2=4, a1e=20, b1=2, b2=2, b1e=10)
SIZES |= dict(v1=3, v2=3, v3=3, vm1=3, vm2=3, r1=3, r2=3, rm1=1.5, lead=0.5)
SIZES |= dict(us=0.4, tc=0.7, ts=0.7, t0=1.5, tc2=2)
SIZES |= dict(oc=0.4, os=0.4, pc=0.7, ps=0.7, pc2=2, ps2=2, qc=1, qs=1)
SCALE, STEP = np.array(list(SIZES.values())), 1e-4
SHAPE = (8, len(SIZES))  # of a table: a row for each function of the basis, in units of the sizes
PRIOR = np.repeat([0.05, *[0.4] * 7], len(SIZES))  # the curvature of a weak prior, which holds what no signal does
POOR = 6e-3  # a mismatch for which a better minimum in x may exist

TARGETS: list[Target] = []  # the workers inherit them


def terms_of(table: Array, k: int) -> Array:
    return TARGETS[k].basis @ table.reshape(SHAPE) * SCALE


def started(table: Array, k: int, x: Array | None) -> tuple[Array, Array]:
    """x, searched for anew if it is poor, and the weights there."""
    target, terms = TARGETS[k], terms_of(table, k)
    found = [] if x is None else [target.matched(terms, x)]
    if not found or isinstance(target, Numerical) or target.mismatches(terms, found[0], 1)[0] > POOR:
        found.append(target.matched(terms, None))
    best = min(found, key=lambda one: target.mismatches(terms, one, 1)[0])
    return best, target.weights(terms, best)


def judged(table: Array, k: int, x: Array, count: int) -> tuple[Array, Array]:
    x = TARGETS[k].matched(terms_of(table, k), x)
    return x, TARGETS[k].mismatches(terms_of(table, k), x, count)


def linearised(table: Array, k: int, x: Array, weights: Array) -> tuple[Array, Array, Array]:
    return TARGETS[k].linearised(terms_of(table, k), x, weights, STEP * SCALE)


class Fit:
    """Some targets, and a quadratic that stands for the prior and for any others."""

    def __init__(self, pool: Any, table: Array, xs: dict[int, Array], members: Iterable[int], modes: int = 4) -> None:
        self.pool, self.table, self.xs, self.members = pool, table, xs, list(members)
        found = pool.starmap(started, [(table, k, xs.get(k)) for k in self.members], 1)
        xs.update({k: x for k, (x, _) in zip(self.members, found, strict=True)})
        self.weights = {k: weights[:modes] for k, (_, weights) in zip(self.members, found, strict=True)}
        self.follows = {k: np.zeros((len(xs[k]), table.size)) for k in self.members}
        self.centre, self.curvature = np.zeros(table.size), np.diag(PRIOR)
        self.tried: list[tuple[Array, Array]] = []

    def cost(self, table: Array) -> float:
        tasks = [
            (table, k, self.xs[k] + self.follows[k] @ (table - self.table), len(self.weights[k])) for k in self.members
        ]
        self.tried = self.pool.starmap(judged, tasks, 2)
        own = sum(
            TARGETS[k].cost(found, self.weights[k]) for k, (_, found) in zip(self.members, self.tried, strict=True)
        )
        return own + (table - self.centre) @ self.curvature @ (table - self.centre) / 2

    def quadratic(self, table: Array) -> tuple[Array, Array]:
        """Moves to the table that was tried last, and gives the targets' gradient and Gauss-Newton matrix there."""
        self.table = table.copy()
        self.xs.update({k: x for k, (x, _) in zip(self.members, self.tried, strict=True)})
        parts = self.pool.starmap(linearised, [(table, k, self.xs[k], self.weights[k]) for k in self.members], 2)
        gradient, matrix = np.zeros(table.size), np.zeros((table.size, table.size))
        for k, (slope, curvature, follows) in zip(self.members, parts, strict=True):
            basis = TARGETS[k].basis
            gradient += np.kron(basis, slope) / STEP
            matrix += np.kron(np.outer(basis, basis), curvature) / STEP**2
            self.follows[k] = np.kron(basis, follows) / STEP
        return gradient, matrix

    def minimised(self, trials: int, radius: float = 1) -> Array:
        """By SciPy's trust region. The residuals of all signals would take gigabytes. It only uses their norm, their
        product with the Jacobian, and the Jacobian's square, so it is given a short problem with the same three."""
        first, size = self.table, self.table.size
        norm = 0.0

        def residual(step: Array) -> Array:
            nonlocal norm
            norm = np.sqrt(2 * self.cost(first + step))
            return np.append(norm, np.zeros(size))

        def jacobian(step: Array) -> Array:
            gradient, matrix = self.quadratic(first + step)
            row = (gradient + self.curvature @ (self.table - self.centre)) / norm
            values, vectors = np.linalg.eigh(matrix + self.curvature - np.outer(row, row))
            main = np.array([found[0] for _, found in self.tried])
            print(
                f"{len(main)} signals, cost {norm**2 / 2:.1f}; (2,2):",
                *np.percentile(main, [50, 90, 100]).round(5),
                flush=True,
            )
            return np.vstack([row, (vectors * np.sqrt(np.maximum(values, 0))).T])

        return first + least_squares(residual, np.zeros(size), jacobian, x_scale=radius, ftol=1e-3, max_nfev=trials).x


def report_terms(fitted: Fit, held: Fit) -> None:
    """From the quadratics: how the held signals' mismatches grow when a term is dropped and the rest fitted again."""
    table = fitted.table
    fitted.cost(table), held.cost(table)
    inverse = np.linalg.inv(fitted.quadratic(table)[1] + np.diag(PRIOR))
    gradient, matrix = held.quadratic(table)
    total = sum(weights.sum() for weights in held.weights.values())
    for k, name in enumerate(SIZES):
        own = np.arange(k, table.size, len(SIZES))
        pull = np.linalg.solve(inverse[np.ix_(own, own)], table[own])
        step = -inverse[:, own] @ pull
        growth = (gradient @ step + step @ matrix @ step / 2) / total
        print(f"Without {name}: held signals {growth:+.2%}, cost of the fit {table[own] @ pull / 2:+.1f}")


def report_left_out(effective: Fit, simulations: list[int]) -> None:
    """The signals of SEOBNRv5EHM enter through their quadratic."""
    table = effective.table
    effective.cost(table)
    gradient, matrix = effective.quadratic(table)
    curvature = matrix + np.diag(PRIOR)
    for k in simulations:
        others = Fit(effective.pool, table, dict(effective.xs), [i for i in simulations if i != k])
        others.curvature, others.centre = curvature, table - np.linalg.solve(curvature, gradient + PRIOR * table)
        for title, trial in (("In the fit", table), ("Left out", others.minimised(12))):
            target: Any = TARGETS[k]
            model = partial(target.model, terms_of(trial, k))
            print(title, target.simulation.report(model, target.simulation.searched(model)[1]), flush=True)


def main(folder: Path, runs: Path, header: Path) -> None:
    trial = Trial(folder)

    def add(targets: Iterable[Target]) -> list[int]:
        first = len(TARGETS)
        TARGETS.extend(targets)
        return list(range(first, len(TARGETS)))

    effective, held = (
        add(Effective(trial, path) for path in sorted((folder / name).glob("*.npz"))) for name in ("eccentric", "held")
    )
    simulations = add(Numerical(trial, Simulation(runs, name)) for name in RUNS)
    table, xs = np.zeros(PRIOR.size), dict[int, Array]()
    with Pool() as pool:
        # The first stages are cheap, and bring each signal to its right minimum in x.
        for members, modes, trials in [
            (effective[::4], 1, 8),
            (effective[::2], 1, 8),
            (effective[::2] + simulations, 4, 7),
            (effective + simulations, 4, 5),
            (effective + simulations, 4, 5),
        ]:
            fit = Fit(pool, table, xs, members, modes)
            table = fit.minimised(trials)
            header.write_text(named_rows(dict(zip(SIZES, (table.reshape(SHAPE) * SCALE).T, strict=True))))
        report_left_out(Fit(pool, table, xs, effective), simulations)
        report_terms(fit, Fit(pool, table, xs, held))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]))

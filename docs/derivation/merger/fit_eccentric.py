"""Fit the eccentric terms to the (2,2) modes of SEOBNRv5EHM, and write formulas/merger/eccentric_table.hpp.

Usage: fit_eccentric.py FOLDER HEADER [ROUNDS], with the set "eccentric" of references.py in FOLDER. It starts from the
table that HEADER holds, and needs LALSuite and a C++ compiler. Each round is a step of Levenberg and Marquardt, with
each signal's own e, mean anomaly, time and phase projected out. The sum of log(mismatch + FLOOR) is what falls.
"""

import ctypes
import re
import subprocess
import sys
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from headers import array, constants, write_header
from matching import Array, Comparison, refined, searched

HERE = Path(__file__).resolve().parent
UNIT, FLOOR = 10**6, 3e-3
# The rough size of each term, in the order of EccentricFit.
SIZES = np.concatenate([[0.01, 0.01, 0.05], [4, 4, 3, 20], [2, 2, 2, 10], [3] * 6, [70, 70, 200, 300, 300, 40, 40]])
SIZES = np.append(SIZES, [4, 4, 10, 15, 15, 2, 2, 3, 3])


def basis(q: float, chi1: float, chi2: float) -> Array:
    """As in eccentric_fit()."""
    delta, chi, dchi = (q - 1) / (q + 1), (q * chi1 + chi2) / (q + 1), (q * chi1 - chi2) / (q + 1)
    d = delta**2
    return np.array([1, d, chi, d * chi, chi**2, d**2, d * chi**2, delta * (dchi - delta * chi)])


class Signal:
    def __init__(self, path: Path, library: Path) -> None:
        data = np.load(path)
        self.library, self.given = (
            library,
            [float(data[name]) for name in ("q", "chi1", "chi2", "e", "anomaly", "omega")],
        )
        self.basis = basis(*self.given[:3])
        h = data["modes"][0, ::2].astype(complex)
        t = float(data["first"]) + 2 * float(data["step"]) * np.arange(len(h))
        self.comparison = Comparison(t, h, [14] if -t[0] > 20_000 else [30, 100], min(-t[0] / 4, 1000))

    def mode(self, terms: Array, e: float, anomaly: float, t: Array) -> Array:
        function = ctypes.CDLL(str(self.library)).trial_mode
        function.restype = ctypes.c_double
        source, h = np.array([*self.given[:3], e, anomaly, self.given[5]]), np.empty(len(t), complex)
        return h if function(terms.ctypes, source.ctypes, t.ctypes, ctypes.c_size_t(len(t)), h.ctypes) >= 0 else None


SIGNALS: list[Signal] = []


def matched(table: Array, k: int, x: Array) -> tuple[float, Array]:
    """Of signal k. With no x, it is searched for."""
    signal = SIGNALS[k]
    model = partial(signal.mode, signal.basis @ table)
    return (
        searched(signal.comparison, model, *signal.given[3:5]) if x is None else refined(signal.comparison, model, x, 4)
    )


def normal_equations(table: Array, k: int, x: Array) -> tuple[Array, Array, Array]:
    """For the terms in units of their sizes. The last result says how x follows them."""
    signal, count = SIGNALS[k], len(SIZES)
    steps = np.diag([*(1e-4 * SIZES), 1e-6, 1e-4, 1e-3])
    points = np.append(signal.basis @ table, x) + np.vstack([np.zeros(count + 3), steps])
    modes = [signal.mode(p[:count].copy(), abs(p[-3]), p[-2], signal.comparison.t + p[-1]) for p in points]
    if any(h is None for h in modes):
        return np.zeros((len(SIZES) * len(table),) * 2), np.zeros(table.size), np.zeros((3, table.size))
    residual, *moved = (signal.comparison.residual(h) for h in modes)
    slopes = (np.array(moved) - residual).T / [*[1e-4] * count, 1e-6, 1e-4, 1e-3]
    follows = -np.linalg.lstsq(slopes[:, count:], slopes[:, :count], rcond=None)[0]
    slopes = slopes[:, :count] + slopes[:, count:] @ follows
    weight, outer = 1 / (residual @ residual / 2 + FLOOR), np.outer(signal.basis, signal.basis)
    return (
        weight * np.kron(outer, slopes.T @ slopes),
        weight * np.kron(signal.basis, residual @ slopes),
        np.kron(signal.basis, follows),
    )


def cost(matches: list[tuple[float, Array]], table: Array) -> float:
    """A weak prior holds the terms that the signals do not."""
    return sum(np.log(min(mismatch, 0.3) + FLOOR) for mismatch, _ in matches) + np.sum((table[1:] / SIZES) ** 2) / 8


def compiled(folder: Path) -> Path:
    library = folder / "trial_mode.so"
    flags = ["-std=c++20", "-O2", "-march=native", "-shared", "-fPIC", f"-I{HERE.parents[2] / 'include'}"]
    subprocess.run(["c++", *flags, HERE / "trial_mode.cpp", "-o", library], check=True)
    return library


def main(folder: Path, header: Path, rounds: int) -> None:
    library = compiled(folder)
    SIGNALS.extend(Signal(path, library) for path in sorted((folder / "eccentric").glob("*.npz")))
    table = (
        np.array(re.findall(r"(-?\d+),", header.read_text().split("eccentric_table{")[1]), float).reshape(
            -1, len(SIZES)
        )
        / UNIT
    )
    matches: list[tuple[float, Array]] = [(np.inf, None)] * len(SIGNALS)
    damping, prior = 3.0, np.repeat(np.arange(len(table)) > 0, len(SIZES)) / 4
    with Pool() as pool:
        for turn in range(rounds):
            if turn % 4 == 0:
                poor = [k for k, (mismatch, _) in enumerate(matches) if mismatch > 8e-3]
                for k, found in zip(poor, pool.starmap(matched, [(table, k, None) for k in poor], 4), strict=True):
                    matches[k] = min(found, matches[k], key=lambda match: match[0])
            parts = pool.starmap(normal_equations, [(table, k, x) for k, (_, x) in enumerate(matches)], 8)
            matrix = sum(part[0] for part in parts) + np.diag(prior)
            slope = sum(part[1] for part in parts) + prior * (table / SIZES).ravel()
            for _ in range(4):
                step = -np.linalg.solve(matrix + damping * np.eye(table.size), slope)
                trial = table + step.reshape(table.shape) * SIZES
                moved = pool.starmap(
                    matched, [(trial, k, x + parts[k][2] @ step) for k, (_, x) in enumerate(matches)], 8
                )
                if cost(moved, trial) < cost(matches, table):
                    table, matches, damping = trial, moved, damping / 3
                    break
                damping *= 8
            mismatches = [mismatch for mismatch, _ in matches if mismatch < 1]
            print(turn, len(mismatches), "median, 90%, worst:", *np.percentile(mismatches, [50, 90, 100]), flush=True)
    write_header(
        header,
        "The numbers of eccentric_terms.hpp, fitted to SEOBNRv5EHM (Gamboa et al., arXiv:2412.12823).",
        "fit_eccentric.py",
        [constants("int", eccentric_unit=UNIT), array("eccentric_table", np.rint(table * UNIT).astype(int))],
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) > 3 else 12)

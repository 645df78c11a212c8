"""Fit a14 and a20 of a whole signal to IMRPhenomXAS_NRTidalv3, and print them as EccentricFit::tides holds them.

Usage: fit_tides.py FOLDER, for the compiled library. It needs LALSuite and a C++ compiler.
"""

import sys
from pathlib import Path

import lal
import lalsimulation as sim
import numpy as np
from matching import Array, best_overlap, inverse_noise
from scipy.optimize import minimize
from trial import Trial

F = np.arange(4097.0)


def reference(m1: float, m2: float, chi1: float, chi2: float, lambda1: float, lambda2: float) -> Array:
    tides = lal.CreateDict()
    sim.SimInspiralWaveformParamsInsertTidalLambda1(tides, lambda1)
    sim.SimInspiralWaveformParamsInsertTidalLambda2(tides, lambda2)
    bodies = m1 * lal.MSUN_SI, m2 * lal.MSUN_SI, 0, 0, chi1, 0, 0, chi2
    plus, _ = sim.SimInspiralChooseFDWaveform(
        *bodies, 1e22, 0, 0, 0, 0, 0, 1, 20, F[-1], 20, tides, sim.IMRPhenomXAS_NRTidalv3
    )
    return plus.data.data[: len(F)]


def whitened(h: Array) -> Array:
    h = h * np.sqrt(inverse_noise(F))
    return h / np.linalg.norm(h)


def main(folder: Path) -> None:
    trial = Trial(folder)
    sources = np.random.default_rng(13).uniform([1.1, 1.1, -0.05, -0.05, 0.1, 0], [2, 2, 0.05, 0.05, 1, 0], (30, 6))
    sources[:, :2] = np.sort(sources[:, :2])[:, ::-1]
    sources[:, 5] = sources[:, 4] * np.minimum(2000, 1200 * (1.4 / sources[:, 1]) ** 6)
    sources[:, 4] = sources[:, 5] * (sources[:, 1] / sources[:, 0]) ** 6
    references = [whitened(reference(*source)) for source in sources]

    def mean_mismatch(terms: Array) -> float:
        total = 0.0
        for source, theirs in zip(sources, references, strict=True):
            h = trial.spectra([*terms, 0], [*source[:4], 0, 0, 0, 0, *source[4:], 10], [(0, 0)], F)[0, 0]
            total += 1 - best_overlap(whitened(h) * theirs.conj(), F)[0]
        return total / len(sources)

    simplex = [[6200, 580], [4000, 580], [6200, 1000]]
    best = minimize(
        mean_mismatch,
        simplex[0],
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 20, "fatol": 1e-6},
    )
    print(f"{np.round(best.x, -1)}: a mean mismatch of {best.fun:.1e}")
    print(f"Those of evolve give {mean_mismatch(simplex[0]):.1e}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

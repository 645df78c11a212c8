"""Fit the factor on the 3PN terms of the spins in the plane to SEOBNRv5PHM, and print it as EccentricFit::in_plane.

Usage: fit_precession.py FOLDER, with the set "precessing" of references.py. It needs LALSuite and a C++ compiler.
"""

import sys
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from matching import Array
from precession import START, F, best_mismatch
from scipy.optimize import minimize_scalar
from trial import Trial

FLOOR = 1e-2  # the fit attends to mismatches above this, and hardly to those below
TRIALS: list[Trial] = []  # the workers inherit it


def matched(term: float, path: Path, x: Array) -> tuple[float, Array]:
    def model(bodies: list[float], views: list[tuple[float, float]]) -> Array:
        return TRIALS[0].spectra([0, 0, term], [*bodies, 0, 0, START], views, F)

    return best_mismatch(model, path, x)


def main(folder: Path) -> None:
    TRIALS.append(Trial(folder))
    paths = sorted((folder / "precessing").glob("*.npz"))
    with Pool() as pool:
        xs = [x for _, x in pool.starmap(partial(matched, 0), [(path, None) for path in paths])]

        def cost(term: float) -> float:
            values, xs[:] = map(
                list, zip(*pool.starmap(partial(matched, term), zip(paths, xs, strict=True)), strict=True)
            )
            print(round(term), "median, 90%, worst:", *np.percentile(values, [50, 90, 100]).round(4), flush=True)
            return float(np.mean(np.log1p(np.array(values) / FLOOR)))

        print(round(minimize_scalar(cost, bounds=(-2000, 0), method="bounded", options={"xatol": 50}).x, -1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""How well can e be measured? The Fisher matrix of a precessing merger in three detectors. Usage: fisher.py IMAGE"""

import sys

import eccmodes
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

F = np.arange(20, 1024, 1 / 16)
PARAMETERS = [
    "m1",
    "m2",
    "chi1",
    "chi2",
    "chi1x",
    "chi1y",
    "e",
    "mean_anomaly",
    "mean_phase",
    "distance",
    "theta",
    "time",
]


def noise(f: NDArray[np.float64]) -> NDArray[np.float64]:
    """Roughly that of a detector on the ground, in 1/Hz."""
    return 1e-47 * (1 + (40 / f) ** 6 + (f / 400) ** 2)


# Each has its two antenna patterns, for a source at a known place on the sky.
NETWORK = [eccmodes.Detector(noise, plus, cross) for plus, cross in [(0.6, 0.4), (-0.5, -0.5), (0.2, -0.6)]]


def deviations(e: float) -> dict[str, float]:
    """The standard deviation of each parameter, with all the others unknown."""
    signal = eccmodes.coalesce(m1=10, m2=5, chi1=0.2, chi1x=0.4, e=e, orbital_frequency=10, start_frequency=7)
    matrix = eccmodes.fisher_matrix(signal, F, PARAMETERS, NETWORK, distance=600, theta=0.6)
    sizes = np.sqrt(np.diag(matrix))  # they span many decades, so the matrix is scaled before it is inverted
    found = np.sqrt(np.diag(np.linalg.inv(matrix / np.outer(sizes, sizes)))) / sizes
    return {**dict(zip(PARAMETERS, found, strict=True)), "snr": 600 * sizes[PARAMETERS.index("distance")]}


def main(image: str) -> None:
    eccentricities = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4]
    rows = [deviations(e) for e in eccentricities]
    print("10 + 5 solar masses at 600 Mpc, with e given at an orbital frequency of 10 Hz:")
    for e, row in zip(eccentricities, rows, strict=True):
        print(f"e = {e:.2f} +- {row['e']:.5f}, m1 = 10 +- {row['m1']:.2f}, at an SNR of {row['snr']:.0f}")
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.loglog(eccentricities, [row["e"] for row in rows], "o-")
    axes.set(xlabel="e", ylabel="standard deviation of e")
    figure.savefig(image, dpi=90)
    print(image)


if __name__ == "__main__":
    main(sys.argv[1])

"""How well can e be measured? The Fisher matrix of an eccentric inspiral in one detector. Usage: fisher.py IMAGE"""

import sys

import eccmodes
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

SNR = 20
F = np.arange(20, 512, 1 / 32)
NOISE = 1 + (40 / F) ** 4 + (F / 400) ** 2  # a rough shape of a ground-based detector's; the scale drops out
# Each parameter, with a step that moves the phase by about a milliradian.
STEPS = {"chirp_mass": 1e-6, "nu": 1e-6, "chi": 1e-5, "e": 1e-6, "mean_anomaly": 1e-3, "mean_phase": 1e-3, "time": 1e-6}


def inspiral_of(point: dict[str, float]) -> eccmodes.Inspiral:
    q, mass = float(eccmodes.mass_ratio_from_nu(point["nu"])), point["chirp_mass"] / point["nu"] ** 0.6
    inspiral = eccmodes.evolve(
        m1=mass / (1 + q),
        m2=mass * q / (1 + q),
        chi1=point["chi"],
        chi2=point["chi"],
        e=point["e"],
        orbital_frequency=10,
        mean_anomaly=point["mean_anomaly"],
        mean_phase=point["mean_phase"],
    )
    return inspiral.shifted(point["time"] - inspiral.end)


def errors(point: dict[str, float], step_scale: float) -> dict[str, float]:
    """The standard deviation of each parameter, with all the others unknown."""
    # The harmonics are chosen once. A selection that changed with the parameters would put steps into the differences.
    inspiral = inspiral_of(point)
    track = inspiral(inspiral.time_of_frequency(np.geomspace(10, 100, 8)))
    harmonics = eccmodes.select_along(1e-6, e=track.e, y=track.y, q=eccmodes.mass_ratio_from_nu(point["nu"]))

    def whitened(**changed: float) -> NDArray[np.complex128]:
        moved = inspiral_of(point | changed)
        h = eccmodes.frequency_domain_strain(moved, F, distance=1, theta=0.6, harmonics=harmonics, tolerance=1e-13)
        return h.plus / np.sqrt(NOISE)

    h = whitened()
    slopes: list[NDArray[np.inexact]] = [h]  # by the logarithm of the amplitude
    for name, unit in STEPS.items():
        step = unit * step_scale
        up, down = whitened(**{name: point[name] + step}) - h, h - whitened(**{name: point[name] - step})
        # Where the edge of a harmonic's band has crossed a bin, one of the two differences holds that step.
        crossed = abs(up - down) > 0.5 * np.maximum(abs(up), abs(down))
        slopes.append(np.where(crossed, np.where(abs(up) < abs(down), up, down), (up + down) / 2) / step)
    rows = np.array(slopes) * SNR / np.linalg.norm(h)
    sizes = np.linalg.norm(rows, axis=1)
    fisher = (rows @ rows.conj().T).real / np.outer(sizes, sizes)
    return dict(zip(STEPS, (np.sqrt(np.diag(np.linalg.inv(fisher))) / sizes)[1:], strict=True))


def main(image: str) -> None:
    point = {"chirp_mass": 6.0, "nu": 0.22, "chi": 0.1, "mean_anomaly": 1.0, "mean_phase": 0.3, "time": 0.0}
    eccentricities, deviations = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4], []
    print(f"At a signal-to-noise ratio of {SNR}, with e given at an orbital frequency of 10 Hz:")
    for e in eccentricities:
        first, second = (errors(point | {"e": e}, scale)["e"] for scale in (1, 0.25))
        print(f"e = {e:.2f} +- {first:.5f}; with steps four times smaller, {second:.5f}")
        if abs(first / second - 1) > 0.01:
            raise SystemExit("The result depends on the step.")
        deviations.append(first)
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.loglog(eccentricities, deviations, "o-")
    axes.set(xlabel="e", ylabel="standard deviation of e", title=f"Chirp mass 6, signal-to-noise ratio {SNR}")
    figure.savefig(image, dpi=90)
    print(image)


if __name__ == "__main__":
    main(sys.argv[1])

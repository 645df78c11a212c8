"""Measure the mismatches of docs/trust.md, on signals that no fit has seen, and write them as CSV.

Usage: judge.py FOLDER SET..., with SET among circular and the sets unseen, close, wide and light of
references.py, which must be in FOLDER. It needs pyseobnr and eccmodes. It prints the median, the 90th
percentile and the worst. A refused signal counts as a mismatch of 1.
"""

import logging
import sys
from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import eccmodes
import numpy as np
from matching import SUN, Array, Comparison, searched
from pyseobnr.generate_waveform import generate_modes_opt
from references import LARGEST_SPIN, MODES, settings, stacked
from scipy.optimize import minimize_scalar

Row = dict[str, float]


def ours(q: float, chi1: float, chi2: float, omega: float, e: float, anomaly: float) -> Any:
    """With M = 1 s. None outside the model."""
    bodies: dict[str, Any] = {"m1": q / (1 + q) / SUN, "m2": 1 / (1 + q) / SUN, "chi1": chi1, "chi2": chi2}
    orbit: dict[str, Any] = {"e": e, "mean_anomaly": anomaly, "orbital_frequency": omega / (2 * np.pi)}
    try:
        return eccmodes.coalesce(
            **bodies, **orbit, start_frequency=0.9 * omega / (2 * np.pi), origin=eccmodes.Origin.peak
        )
    except eccmodes.OutsideModelError:
        return None


def main_mode(source: tuple[float, ...], e: float, anomaly: float, t: Array) -> Array:
    signal = ours(*source, e, anomaly)  # type: ignore[call-arg]
    return signal and eccmodes.time_domain_mode(signal, (2, 2), t, distance=1e-14, tolerance=1e-6)


def plus(modes: Array, phi: float) -> Array:
    """At an inclination of 1, from the first of MODES."""
    listed = MODES[: len(modes)]
    harmonics = np.array(
        [[eccmodes.spin_weighted_harmonic((ell, s * m), theta=1, phi=phi) for ell, m in listed] for s in (1, -1)]
    )
    return (harmonics[0] @ modes + (harmonics[1] * [(-1) ** ell for ell, _ in listed]) @ modes.conj()).real


def strain_mismatch(t: Array, theirs: Array, signal: Any, advance: float, mass: float, taper: float) -> float:
    """Of h+, at the best time, azimuth and overall phase."""
    comparison = Comparison(t, plus(theirs, 0.7), [mass], taper)
    modes = np.array(
        [eccmodes.time_domain_mode(signal, mode, t + advance, distance=1e-14) for mode in MODES[: len(theirs)]]
    )
    turn = np.angle(-np.vdot(modes[0], theirs[0])) / 2  # their modes are minus ours

    def mismatch(phi: float) -> float:
        return comparison.mismatch(plus(modes, phi))[0]

    first = min(0.7 + turn, 0.7 + turn + np.pi, key=mismatch)
    return minimize_scalar(mismatch, bounds=(first - 0.3, first + 0.3), method="bounded", options={"xatol": 2e-3}).fun


def circular(k: int) -> Row:
    """Even in q and the spins, and in the logarithm of the mass. It starts at 14 Hz, or 3000 M before the peak."""
    q, chi1, chi2, log_mass = np.random.default_rng([9, k]).uniform(
        [1, -LARGEST_SPIN, -LARGEST_SPIN, np.log(10)], [20, LARGEST_SPIN, LARGEST_SPIN, np.log(200)]
    )
    mass, step = np.exp(log_mass), 1.0
    omega = min(np.pi * 14 * mass * SUN, (5 * (1 + q) ** 2 / (256 * q * 3000)) ** (3 / 8))
    t, modes = generate_modes_opt(q, chi1, chi2, omega, settings=settings(step))
    theirs, signal = stacked(modes), ours(q, chi1, chi2, omega, 0, 0)
    mode, advance = Comparison(t, theirs[0], [mass], -t[0] / 3).mismatch(main_mode((q, chi1, chi2, omega), 0, 0, t))
    strain = strain_mismatch(t, theirs, signal, advance, mass, -t[0] / 3)
    return {"q": q, "chi_eff": (q * chi1 + chi2) / (1 + q), "mass": mass, "mode": mode, "strain": strain}


def eccentric(path: Path, mass: float) -> Row:
    data = np.load(path)
    q, chi1, chi2, omega, e, anomaly = (float(data[name]) for name in ("q", "chi1", "chi2", "omega", "e", "anomaly"))
    mass = mass or omega / (np.pi * 20 * SUN)
    theirs = data["modes"].astype(complex)
    t = float(data["first"]) + float(data["step"]) * np.arange(theirs.shape[1])
    taper, model = min(-t[0] / 4, 1000), partial(main_mode, (q, chi1, chi2, omega))
    mode, (our_e, our_anomaly, advance) = searched(Comparison(t[::2], theirs[0, ::2], [mass], taper), model, e, anomaly)
    row = {"q": q, "chi_eff": (q * chi1 + chi2) / (1 + q), "mass": mass, "e": e, "our_e": abs(our_e)}
    if not (np.isfinite(mode) and (signal := ours(q, chi1, chi2, omega, abs(our_e), our_anomaly))):
        return {**row, "plunge_e": np.nan, "mode": 1, "strain": 1}
    strain = strain_mismatch(t, theirs, signal, advance, mass, taper)
    return {**row, "plunge_e": float(signal(-150).e), "mode": mode, "strain": strain}


def tables(folder: Path, name: str) -> Iterator[tuple[str, list[Row]]]:
    with Pool() as pool:
        if name == "circular":
            yield name, pool.map(circular, range(300), 4)
        for mass in {"circular": [], "unseen": [30, 100], "close": [100], "wide": [30], "light": [0]}[name]:
            yield f"{name}-{mass}", pool.map(partial(eccentric, mass=mass), sorted((folder / name).glob("*.npz")), 2)


def main(folder: Path, names: list[str]) -> None:
    logging.disable(logging.ERROR)
    for name in names:
        for title, rows in tables(folder, name):
            np.savetxt(
                folder / f"{title}.csv",
                [list(row.values()) for row in rows],
                "%.4g",
                ",",
                header=",".join(rows[0]),
                comments="",
            )
            round_plunges = [row for row in rows if row.get("plunge_e", 1) < 0.1]
            for which, some in {"all": rows, "e < 0.1 at the plunge": round_plunges}.items():
                for column in ("mode", "strain") * bool(some):
                    values = np.array([row[column] for row in some])
                    figures = ", ".join(f"{x:.1e}" for x in np.percentile(values, [50, 90, 100]))
                    print(f"{title}, {which}, {column}: {figures}; {np.sum(values == 1)} of {len(some)} are refused")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])

"""Relative binning by harmonic beside the plain likelihood, over a prior of fiducial points.

As a script, it prints the figures of docs/likelihoods.md. Usage: binning.py [COUNT [SEED]]
"""

import resource
import sys
import time
from typing import NamedTuple

import bilby
import eccmodes
import numpy as np
import runs
from eccmodes.bilby import RelativeBinningByHarmonic

# How far a posterior may reach where the data do not hold it. The chirp mass and the distance are in shares.
REACH = {"chirp_mass": 0.1, "mass_ratio": 0.2, "eccentricity": 0.05, "mean_per_ano": 1, "a_1": 0.2, "a_2": 0.2}
REACH |= {"luminosity_distance": 0.3, "theta_jn": 0.5, "phase": 1, "psi": 0.5, "ra": 0.1, "geocent_time": 0.01}
TILTS = {"tilt_1": 0.4, "tilt_2": 0.4, "phi_12": 1, "phi_jl": 1}
RANGES = {"mass_ratio": (0.1, 10), "eccentricity": (0, 0.5), "a_1": (0, 0.95), "a_2": (0, 0.95)}


class Trial(NamedTuple):
    gap: float  # the largest, of the log-likelihood
    plain_share: float  # of the calls that took the plain likelihood
    setup: float  # seconds
    call: float
    plain_call: float


def draw(random, k, lightest=5):
    """Every other one precesses. Some have equal masses, or e at an end of its range."""
    mass, q = np.exp(random.uniform(np.log(lightest), np.log(100))), 1.0 if k % 3 == 0 else random.uniform(0.2, 1)
    angles = dict(zip(["mean_per_ano", "phase", "psi", "ra", "phi_12", "phi_jl"], random.uniform(0, 6, 6), strict=True))
    tilts = np.arccos(random.uniform(-1, 1, 2)) * (k % 2)
    return angles | {
        "chirp_mass": mass * (q / (1 + q) ** 2) ** 0.6,
        "mass_ratio": q,
        "eccentricity": {0: 0.0, 1: 0.4}.get(k % 5, random.uniform(0, 0.4)),
        **{"a_1": random.uniform(0, 0.7), "a_2": random.uniform(0, 0.7), "tilt_1": tilts[0], "tilt_2": tilts[1]},
        **{"theta_jn": np.arccos(random.uniform(-1, 1)), "dec": np.arcsin(random.uniform(-1, 1))},
        **{"luminosity_distance": 1000.0, "geocent_time": 1e9},
    }


def generator(duration):
    return runs.generator(duration, rate=2048)


def whitened(detectors, made_by, point):
    h = made_by.frequency_domain_strain(point)
    parts = [
        (one.get_detector_response(h, point) / one.amplitude_spectral_density_array)[one.frequency_mask]
        for one in detectors
    ]
    return (np.concatenate(parts) * np.sqrt(4 / made_by.duration)).view(float)


def moved(point, reach, x):
    other = dict(point)
    for (name, width), step in zip(reach.items(), x, strict=True):
        other[name] += width * step * (point[name] if name in ("chirp_mass", "luminosity_distance") else 1)
    return other


def posterior_points(random, detectors, made_by, true, plain, count):
    """Within 10 of the truth, along the long axes of the Fisher matrix as well as the short ones."""
    reach, peak = REACH | (TILTS if true["tilt_1"] else {}), plain.log_likelihood_ratio(true)
    h, steps = whitened(detectors, made_by, true), np.diag([1e-4 if name == "geocent_time" else 1e-6 for name in reach])
    slopes = np.array([(whitened(detectors, made_by, moved(true, reach, x)) - h) / x.sum() for x in steps])
    spread = np.linalg.cholesky(np.linalg.inv(slopes @ slopes.T + np.eye(len(reach))))
    for _ in range(count):
        x = spread @ random.normal(size=len(reach))
        for _ in range(40):
            for point in (moved(true, reach, x), moved(true, reach, -x)):
                point["eccentricity"] = abs(point["eccentricity"])
                is_inside = all(low <= point[name] <= high for name, (low, high) in RANGES.items())
                if is_inside and (value := plain.log_likelihood_ratio(point)) > peak - 10:
                    break
            else:
                x *= 0.7
                continue
            yield point, value
            break


def trial(random, k, true, count=12):
    """In noise, at an SNR from 10 to 40. The fiducial point is the truth, or too faint, or another of the posterior."""
    bilby.core.utils.logger.setLevel("ERROR")
    bilby.core.utils.random.seed(k)
    m1, m2 = bilby.gw.conversion.chirp_mass_and_mass_ratio_to_component_masses(true["chirp_mass"], true["mass_ratio"])
    circular = eccmodes.coalesce(m1=m1, m2=m2, e=0, orbital_frequency=10)
    duration = int(2 ** np.ceil(np.log2(2 + circular.peak - circular.start)))
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1", "V1"][: 2 + k % 2])
    detectors.set_strain_data_from_power_spectral_densities(2048, duration, 1e9 + 2 - duration)
    made_by, true = generator(duration), dict(true)
    true["luminosity_distance"] *= np.linalg.norm(whitened(detectors, made_by, true)) / random.uniform(10, 40)
    detectors.inject_signal(waveform_generator=made_by, parameters=true, raise_error=False)
    plain = bilby.gw.GravitationalWaveTransient(detectors, made_by)
    points = list(posterior_points(random, detectors, made_by, true, plain, count))
    assert len(points) == count
    fiducial = [true, points[0][0], true, true | {"luminosity_distance": 10 * true["luminosity_distance"]}][k % 4]

    def timed(work):
        start = time.process_time()
        return work(), time.process_time() - start

    binned, setup = timed(lambda: RelativeBinningByHarmonic(detectors, generator(duration), fiducial))
    values, calls = np.transpose([timed(lambda x=point: binned.log_likelihood_ratio(x)) for point, _ in points])
    gap = np.max(abs(values - [value for _, value in points]))
    return Trial(
        gap, binned.plain_calls / count, setup, np.min(calls), timed(lambda: plain.log_likelihood_ratio(true))[1]
    )


def main(count=60, seed=1):
    random, trials = np.random.default_rng(seed), []
    for k in range(count):
        true = draw(random, k)
        trials.append(one := trial(random, k, true))
        print(
            f"chirp mass {true['chirp_mass']:.1f}, e {true['eccentricity']:.2f}:",
            *(f"{x:.2g}" for x in one),
            flush=True,
        )
    for name, column in zip(Trial._fields, np.transpose(trials), strict=True):
        print(f"{name}: median {np.median(column):.2g}, mean {np.mean(column):.2g}, largest {np.max(column):.2g}")
    print(f"The whole process took at most {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

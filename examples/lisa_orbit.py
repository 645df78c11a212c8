"""Four years of 36 + 29 solar masses, seen from LISA's orbit at long wavelengths. Usage: lisa_orbit.py IMAGE"""

import sys
import time

import eccmodes
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

YEAR, ORBIT = 3.15581e7, 499.005  # the second is the astronomical unit, in seconds
LATITUDE, LONGITUDE = 0.5, 1.0  # of the source, on the ecliptic's sphere


def response_at(t: NDArray[np.float64]) -> eccmodes.Response:
    """Of one Michelson interferometer. The triangle leans by 60 degrees, and rolls backward once a year."""
    angle = 2 * np.pi * t / YEAR
    outward = np.array([np.cos(angle), np.sin(angle), 0 * t])
    ahead = np.array([-np.sin(angle), np.cos(angle), 0 * t])
    slope = outward / 2 + np.array([0, 0, np.sqrt(3) / 2])[:, None]  # the other axis of the triangle's plane
    arms = [np.cos(turn - angle) * slope + np.sin(turn - angle) * ahead for turn in (0, np.pi / 3)]

    toward = np.array([np.cos(LONGITUDE) * np.cos(LATITUDE), np.sin(LONGITUDE) * np.cos(LATITUDE), np.sin(LATITUDE)])
    east = np.array([-np.sin(LONGITUDE), np.cos(LONGITUDE), 0])
    first, second = ((east + 1j * np.cross(east, toward)) @ arm for arm in arms)
    patterns = (first**2 - second**2) / 2
    return eccmodes.Response(t, patterns.real, patterns.imag, -ORBIT * toward @ outward)


def main(image: str) -> None:
    started = time.perf_counter()
    inspiral = eccmodes.evolve(m1=36, m2=29, e=0.1, orbital_frequency=0.008, chi1=0.2, chi1x=0.5, end_time=4 * YEAR)
    f = np.geomspace(0.007, 0.1, 100_000)
    response = response_at(np.linspace(inspiral.start, inspiral.end, 400))
    recorded = eccmodes.frequency_domain_response(inspiral, f, response, distance=400, theta=0.6)
    print(f"{inspiral.end / YEAR:.1f} years and {len(f)} frequencies take {time.perf_counter() - started:.2f} s.")

    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.add_subplot()
    sent = eccmodes.frequency_domain_strain(inspiral, f, distance=400, theta=0.6)
    axes.loglog(f, np.hypot(abs(sent.plus), abs(sent.cross)), linewidth=0.5, label="both polarizations")
    axes.loglog(f, abs(recorded), linewidth=0.5, label="recorded")
    axes.set(xlabel="f (Hz)", ylabel="|h| (1/Hz)", ylim=(1e-21, 1e-17))
    axes.legend()
    figure.savefig(image, dpi=90)
    print(image)


if __name__ == "__main__":
    main(sys.argv[1])

"""Two neutron stars in the Einstein Telescope, which turns with the Earth. Usage: earth_rotation.py IMAGE"""

import sys

import eccmodes
import lal
import numpy as np
from matplotlib.figure import Figure

DETECTOR = lal.CachedDetectors[lal.ET1_DETECTOR]
MERGER, RA, DEC, PSI = 1.4e9, 1.0, 0.5, 0.2  # the GPS time, and the place on the sky


def response_at(t: float) -> tuple[float, float, float]:
    """Both antenna patterns, and the delay from the Earth's centre, at a time that counts from the merger."""
    gps = lal.LIGOTimeGPS(MERGER) + t
    plus, cross = lal.ComputeDetAMResponse(DETECTOR.response, RA, DEC, PSI, lal.GreenwichMeanSiderealTime(gps))
    return plus, cross, lal.TimeDelayFromEarthCenter(DETECTOR.location, RA, DEC, gps)


def main(image: str) -> None:
    signal = eccmodes.coalesce(
        m1=1.5, m2=1.3, lambda1=300, lambda2=450, e=0.1, orbital_frequency=2.5, start_frequency=1.5
    )
    signal = signal.shifted(-signal.peak)
    t, f = np.linspace(signal.start, signal.end, 50), np.geomspace(5, 2000, 20_000)
    moving = eccmodes.frequency_domain_response(
        signal, f, eccmodes.Response(t, *np.transpose([response_at(x) for x in t])), distance=200, theta=0.6
    )

    # A circular model would take the detector where it is when the (2,2) mode has each frequency.
    h = eccmodes.frequency_domain_strain(signal, f, distance=200, theta=0.6)
    plus, cross, delay = np.transpose([response_at(x) for x in eccmodes.harmonic_times(signal, f, [2], [2])[0]])
    one_time = (plus * h.plus + cross * h.cross) * np.exp(-2j * np.pi * f * delay)
    plus, cross, delay = response_at(0)
    at_rest = (plus * h.plus + cross * h.cross) * np.exp(-2j * np.pi * f * delay)

    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.loglog(f, abs(moving), linewidth=0.5, label="recorded")
    for name, other in [("error of a detector at rest", at_rest), ("error of one time for all harmonics", one_time)]:
        axes.loglog(f, abs(other - moving), linewidth=0.5, label=name)
    axes.set(xlabel="f (Hz)", ylabel="|h| (1/Hz)", xlim=(5, 200), ylim=(1e-28, 1e-21))
    axes.legend()
    figure.savefig(image, dpi=90)
    print(f"The signal lasts {-signal.start / 3600:.1f} hours.\n{image}")


if __name__ == "__main__":
    main(sys.argv[1])

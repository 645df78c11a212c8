"""Time the Python module beside LALSuite and SciPy, and print the tables of docs/performance.md.

Usage: waveforms.py FOLDER, where FOLDER holds libnative.so.
"""

import ctypes
import itertools
import os
import subprocess
import sys
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import bilby
import eccmodes
import lal
import lalsimulation as sim
import numpy as np
from eccmodes.bilby import eccentric_compact_binary
from numpy.typing import ArrayLike
from pycbc.waveform import get_fd_waveform
from scipy.special import jv
from tables import Case, duration, print_table, race, ratio


def timed(work: Callable[[], object]) -> Case:
    def run(calls: int) -> float:
        start = time.perf_counter()
        for _ in range(calls):
            work()
        return (time.perf_counter() - start) / calls

    return run


def source(m1: float, m2: float, e: float) -> tuple[float, ...]:
    return m1 * lal.MSUN_SI, m2 * lal.MSUN_SI, 0, 0, 0, 0, 0, 0, 4e8 * lal.PC_SI, 0.8, 0, 0, e, 0


def spectrum(m1: float, m2: float, e: float, f: ArrayLike) -> object:
    inspiral = eccmodes.evolve(m1=m1, m2=m2, e=e, orbital_frequency=10)
    return eccmodes.frequency_domain_strain(inspiral, f, distance=400, theta=0.8)


def strain(rate: float) -> object:
    inspiral = eccmodes.evolve(m1=1.5, m2=1.3, e=0.4, orbital_frequency=10)
    return eccmodes.time_domain_strain(inspiral, np.arange(0, inspiral.end, 1 / rate), distance=400, theta=0.8)


def beside_lalsuite() -> None:
    rows = []
    for m1, m2, step in [(10, 5, 1 / 32), (1.5, 1.3, 1 / 256)]:
        f = np.arange(20, 1024, step)
        for e in (0.1, 0.4, 0.7):
            rival = partial(
                sim.SimInspiralChooseFDWaveform, *source(m1, m2, e), step, 20, 1024, 20, None, sim.TaylorF2Ecc
            )
            t = race({"own": timed(partial(spectrum, m1, m2, e, f)), "rival": timed(rival)}, 4)
            rows.append(
                [
                    f"{m1} + {m2}, frequency domain",
                    str(e),
                    duration(t["own"]),
                    duration(t["rival"]),
                    ratio(t["rival"] / t["own"]),
                ]
            )
    rival = partial(sim.SimInspiralChooseTDWaveform, *source(1.5, 1.3, 0.4), 1 / 4096, 20, 20, None, sim.EccentricTD)
    t = race({"own": timed(partial(strain, 4096)), "rival": timed(rival)}, 1)
    rows.append(
        ["1.5 + 1.3, time domain", "0.4", duration(t["own"]), duration(t["rival"]), ratio(t["rival"] / t["own"])]
    )
    print_table(["Source", "e", "eccmodes", "LALSuite", "Times faster"], rows)


def through_pycbc(approximant: str, m1: float, m2: float, step: float, **more: float) -> Case:
    given = {"mass1": m1, "mass2": m2, "inclination": 0.8, "f_lower": 20, "f_final": 1024, "delta_f": step, **more}
    return timed(partial(get_fd_waveform, approximant=approximant, **given))


def whole_signals() -> None:
    tilted = {"spin1x": 0.5, "spin1z": 0.2, "spin2y": 0.4, "spin2z": -0.1}
    rows = []
    races: list[tuple[str, dict[str, float], list[tuple[float, float, float]]]] = [
        ("IMRPhenomXHM", {}, [(36, 29, 1 / 4), (36, 29, 1 / 8), (10, 5, 1 / 32)]),
        ("IMRPhenomXPHM", tilted, [(36, 29, 1 / 4), (36, 29, 1 / 8), (10, 5, 1 / 32), (11.5, 1.5, 1 / 64)]),
    ]
    for rival, spins, sources in races:
        for m1, m2, step in sources:
            cases = {str(e): through_pycbc("EccModesIMR", m1, m2, step, **spins, eccentricity=e) for e in (0.1, 0.3)}
            t = race({**cases, rival: through_pycbc(rival, m1, m2, step, **spins)}, 2)
            own = [f"{duration(t[e])} ({ratio(t[rival] / t[e])})" for e in cases]
            rows.append([f"{m1} + {m2}", f"1/{1 / step:.0f} Hz", f"{rival}, {duration(t[rival])}", *own])
    print_table(["Source", "Step", "Beside", "e = 0.1 (times faster)", "e = 0.3 (times faster)"], rows)

    stars = partial(through_pycbc, "EccModesIMR", 1.5, 1.3, eccentricity=0.1)
    t = race(
        {
            "plain": stars(1 / 256),
            "tides": stars(1 / 256, lambda1=300, lambda2=450),
            "long": stars(1 / 2560, f_lower=8.4),
        },
        4,
    )
    print(f"1.5 + 1.3 takes {duration(t['plain'])}, {ratio(t['tides'] / t['plain'])} times that with tides,", end=" ")
    print(f"and {ratio(t['long'] / t['plain'])} times that at ten times the length.\n")


def years_of_inspiral() -> None:
    tilted = {"chi1x": 0.5, "chi1": 0.2, "chi2y": 0.4, "chi2": -0.1}
    years = partial(eccmodes.evolve, m1=36, m2=29, e=0.1, orbital_frequency=0.008, end_time=1.26e8)
    t = race({"aligned": timed(years), "tilted": timed(partial(years, **dict[str, Any](tilted)))}, 2)
    print(
        f"Four years of 36 + 29 take {duration(t['aligned'])} to evolve, and {duration(t['tilted'])} if it precesses.\n"
    )


def slowest_of_a_prior() -> None:
    """Tides, spins in any direction, and e to 0.5. Each draw has the step that its length needs, as a power of 2."""
    random, times = np.random.default_rng(5), defaultdict(list)
    warnings.simplefilter("ignore", eccmodes.ModelWarning)
    for _ in range(10_000):
        m1 = np.exp(random.uniform(np.log(1.2), np.log(100)))
        m2, spins = max(m1 * random.uniform(0.05, 1), 1.1), random.normal(size=(2, 3))
        spins *= random.uniform(0, 0.95, (2, 1)) / np.linalg.norm(spins, axis=1, keepdims=True)
        more = {f"spin{i + 1}{axis}": spins[i, j] for i in range(2) for j, axis in enumerate("xyz")}
        more |= {f"lambda{i + 1}": random.uniform(0, 5000) * (m < 3) for i, m in enumerate((m1, m2))}
        length = 2 ** np.ceil(np.log2(2 + 219 * ((m1 * m2) ** 0.6 / (m1 + m2) ** 0.2) ** (-5 / 3)))
        case = through_pycbc("EccModesIMR", m1, m2, 1 / length, **more, eccentricity=random.uniform(0, 0.5))
        with suppress(eccmodes.OutsideModelError):
            seconds = case(1)
            times[length].append(min(seconds, case(1)) if seconds > 3e-3 * np.sqrt(length) else seconds)
    rows = [
        [f"{n:.0f} s", str(len(t)), duration(float(np.median(t))), ratio(max(t) / np.median(t))]
        for n, t in sorted(times.items())
    ]
    print_table(["Length", "Draws", "Median", "Slowest, over the median"], rows)


def likelihoods() -> None:
    bilby.core.utils.logger.setLevel("ERROR")
    point = dict(
        mass_1=36, mass_2=29, a_1=0.5, tilt_1=1, a_2=0.4, tilt_2=2, phi_12=1, phi_jl=2, theta_jn=0.8, phase=0.3
    )
    point.update(luminosity_distance=1000, ra=1, dec=0.5, psi=0.2, geocent_time=2, eccentricity=0.1, mean_per_ano=1)
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    detectors.set_strain_data_from_zero_noise(2048, 4)

    def case(model: Callable[..., object], **settings: object) -> Case:
        arguments = {"minimum_frequency": 20, "reference_frequency": 20, **settings}
        generator = bilby.gw.WaveformGenerator(
            4, 2048, frequency_domain_source_model=model, waveform_arguments=arguments
        )
        likelihood, masses = bilby.gw.GravitationalWaveTransient(detectors, generator), itertools.cycle([36, 36.1])
        return timed(lambda: likelihood.log_likelihood_ratio({**point, "mass_1": next(masses)}))

    t = race(
        {
            "own": case(eccentric_compact_binary),
            "rival": case(bilby.gw.source.lal_binary_black_hole, waveform_approximant="IMRPhenomXPHM"),
        },
        3,
    )
    print(f"One likelihood of bilby takes {duration(t['own'])}, and {duration(t['rival'])} with IMRPhenomXPHM.\n")


def extra_memory(call: str, make: str = "evolve") -> float:
    """How far a call raises the peak resident size of a new process, beyond its output, in MB."""
    script = f"""
import re, eccmodes, numpy as np
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
t, f = np.arange(0, 13.7, 1 / 409600), np.arange(20, 1024, 1 / 2560)
before = peak()
h = eccmodes.{call}(eccmodes.{make}(m1=1.5, m2=1.3, e=0.7, orbital_frequency=10), {call[0]}, distance=1)
print((peak() - before - 2 * h[0].nbytes) / 1e6)"""
    return float(subprocess.check_output([sys.executable, "-c", script]))


def growth() -> None:
    inspiral = eccmodes.evolve(m1=1.5, m2=1.3, e=0.7, orbital_frequency=10)
    times = np.arange(0, inspiral.end, 1 / 4096)

    def listed(count: int) -> object:
        harmonics = [(2, 2, p) for p in range(1, count + 1)]
        return eccmodes.time_domain_strain(inspiral, times, distance=400, harmonics=harmonics)

    pairs = {
        "Frequencies": [partial(spectrum, 1.5, 1.3, 0.4, np.arange(20, 1024, step)) for step in (1 / 256, 1 / 2560)],
        "Times": [partial(strain, rate) for rate in (4096, 40960)],
        "Harmonics, from 100": [partial(listed, count) for count in (100, 1000)],
    }
    rows = []
    for name, (small, large) in pairs.items():
        t = race({"small": timed(small), "large": timed(large)}, 2)
        rows.append([name, ratio(t["large"] / t["small"])])
    print_table(["Ten times the", "Takes so many times as long"], rows)
    print(
        "Memory beyond the output:",
        *(f"{extra_memory(f'{x}_domain_strain'):.1f} MB in {x}" for x in ("time", "frequency")),
        f"and {extra_memory('frequency_domain_strain', 'coalesce'):.1f} MB for the spectrum of a whole signal\n",
    )


def amplitudes(native: Path) -> None:
    rows, harmonics = [], [(*mode, 10) for mode in eccmodes.modes_at()]
    orders = 10 + np.array([-4, -3, -2, -1, 1, 2, 3, 4.0])[:, None]
    for nodes in (20, 1000):
        e = np.linspace(0.7, 0.1, nodes)
        t = race(
            {
                "own": timed(partial(eccmodes.amplitudes, harmonics, e=e, y=0.2, q=0.1)),
                "scipy": timed(partial(jv, orders, 10 * e)),
            },
            3,
        )
        rows.append(
            [
                f"`amplitudes`, {nodes} nodes",
                duration(t["own"]),
                f"SciPy takes {ratio(t['scipy'] / t['own'])} times as long",
            ]
        )
    select = ctypes.CDLL(str(native)).select_double
    select.restype = ctypes.c_double
    own = timed(lambda: eccmodes.select_harmonics(1e-4, e=0.7, y=0.2, q=0.1))
    t = race(
        {"own": own, "native": lambda calls: select(ctypes.c_double(0.7), calls, ctypes.byref(ctypes.c_double()))}, 3
    )
    rows.append(
        ["`select_harmonics`, e = 0.7", duration(t["own"]), f"{ratio(t['own'] / t['native'])} times native C++"]
    )
    print_table(["From Python", "Time", "Ratio"], rows)


if __name__ == "__main__":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"eccmodes at the level {eccmodes.cpu_level()}, LAL {lal.__version__}\n")
    whole_signals()
    years_of_inspiral()
    slowest_of_a_prior()
    likelihoods()
    beside_lalsuite()
    growth()
    amplitudes(Path(sys.argv[1]) / "libnative.so")

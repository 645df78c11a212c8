"""Time the Python module beside LALSuite and SciPy, and print the tables of docs/performance.md.

Usage: waveforms.py FOLDER, where FOLDER holds libnative.so.
"""

import ctypes
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import eccmodes
import lal
import lalsimulation as sim
import numpy as np
from numpy.typing import ArrayLike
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


def extra_memory(call: str) -> float:
    """How far a call raises the peak resident size of a new process, beyond its output, in MB."""
    script = f"""
import re, eccmodes, numpy as np
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
t, f = np.arange(0, 13.7, 1 / 409600), np.arange(20, 1024, 1 / 2560)
before = peak()
h = eccmodes.{call}(eccmodes.evolve(m1=1.5, m2=1.3, e=0.7, orbital_frequency=10), {call[0]}, distance=1)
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
        "\n",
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
    beside_lalsuite()
    growth()
    amplitudes(Path(sys.argv[1]) / "libnative.so")

"""Time the library and its rivals, print the tables of docs/performance.md, and draw them. Usage: speed.py FOLDER"""

import ctypes
import os
import platform
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy import __version__ as scipy_version
from scipy.special import jv
from tables import Case, duration, print_table, race, ratio

ECCENTRICITIES = [0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999]
FOLDER = Path(sys.argv[1])
NATIVE, RIVALS = FOLDER / "libnative.so", FOLDER / "librivals.so"


def call(library: Path, name: str, e: float, calls: int) -> tuple[float, float]:
    function = getattr(ctypes.CDLL(str(library)), name)
    function.restype = ctypes.c_double
    result = ctypes.c_double()
    return function(ctypes.c_double(e), calls, ctypes.byref(result)), result.value


def compiled(library: Path, name: str, e: float) -> Case:
    return lambda calls: call(library, name, e, calls)[0]


def scipy_floor(p: ArrayLike, e: ArrayLike, scale: float = 1) -> Case:
    """Only the eight orders p ± 1 ... 4, in one call of jv."""
    orders = np.add(p, np.array([-4, -3, -2, -1, 1, 2, 3, 4.0])[:, None])
    arguments = np.multiply(p, e)

    def run(calls: int) -> float:
        start = time.perf_counter()
        for _ in range(calls):
            jv(orders, arguments)
        return (time.perf_counter() - start) / calls * scale

    return run


def over_window(e: float) -> Case:
    ends = (ctypes.c_int * 2)()
    ctypes.CDLL(str(NATIVE)).window(ctypes.c_double(e), ends)
    count = ends[1] - ends[0] + 1
    p = np.arange(ends[0], ends[1] + 1.0, 1 + count // 4000)  # a long window is sampled evenly
    return scipy_floor(p, e, count / len(p))


def peak_memory(e: float) -> float:
    """How far one selection raises the peak resident size of a new process, over the size of its result."""
    script = f"""
import ctypes, re
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
select, count = ctypes.CDLL({str(NATIVE)!r}).select_double, ctypes.c_double()
before = peak()
select(ctypes.c_double({e}), 1, ctypes.byref(count))
print((peak() - before) * 1024 / (32 * count.value))"""
    return float(subprocess.check_output([sys.executable, "-c", script]))


def compile_time(compiler: str, *arguments: str) -> str:
    include = Path(__file__).parents[2] / "include"

    def once() -> float:
        start = time.perf_counter()
        subprocess.check_call([compiler, "-std=c++20", "-O2", f"-I{include}", *arguments, "-o", "timed"], cwd=FOLDER)
        return time.perf_counter() - start

    return f"{min(once() for _ in range(3)):.1f} s"


def print_machine() -> None:
    models = [line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    print("CPU:", models[0].split(": ")[1] if models else platform.machine())
    for compiler in ["g++", "clang++"]:
        print(subprocess.check_output([compiler, "--version"], text=True).splitlines()[0])
    print(f"SciPy {scipy_version}. The library and the C++ rivals: g++ -O3 -march=native, unless stated.\n")


def draw(times: dict[float, dict[str, float]], rivals: list[str]) -> None:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.add_subplot()
    for name in ["eccmodes", *rivals]:
        axes.plot(ECCENTRICITIES, [t[name] for t in times.values()], "o-", label=name, markersize=4)
    axes.set(xscale="logit", yscale="log", xlabel="e", ylabel="seconds", title="One selection, tolerance 1e-4")
    axes.set_xticks(ECCENTRICITIES, [f"{e:g}" for e in ECCENTRICITIES])
    axes.set_xticks([], minor=True)
    axes.grid(alpha=0.25)
    axes.legend()
    figure.savefig(FOLDER / "speed.png", dpi=90)


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print_machine()
    times, counts = {}, {}
    for e in ECCENTRICITIES:
        if abs(call(RIVALS, "fftw", e, 1)[1]) > 1e-12:
            raise SystemExit(f"the FFTW rival disagrees with the library at e = {e}")
        counts[e] = call(NATIVE, "select_double", e, 1)[1]
        rivals = {
            "SciPy floor": over_window(e),
            "Boost.Math": compiled(RIVALS, "boost_default", e),
            "Boost.Math in double": compiled(RIVALS, "boost_double", e),
            "GSL": compiled(RIVALS, "gsl", e),
            "FFTW": compiled(RIVALS, "fftw", e),
        }
        variants = {
            "float": compiled(NATIVE, "select_float", e),
            "1.5PN": compiled(NATIVE, "select_one_and_half", e),
            "2PN": compiled(NATIVE, "select_two", e),
            "g++ -O2": compiled(FOLDER / "libplain_gcc.so", "select_double", e),
            "clang -O2": compiled(FOLDER / "libplain_clang.so", "select_double", e),
            "clang native": compiled(FOLDER / "libnative_clang.so", "select_double", e),
        }
        others = {"single": compiled(NATIVE, "single", e)}
        if e <= 0.99:
            others |= {"quad": compiled(NATIVE, "select_quad", e), "waveform": compiled(NATIVE, "waveform", e)}
        times[e] = race({"eccmodes": compiled(NATIVE, "select_double", e), **rivals, **variants, **others})

    def relative(t: dict[str, float], names: list[str]) -> list[str]:
        return [ratio(t[name] / t["eccmodes"]) if name in t else "" for name in names]

    print("Times of the rivals, as multiples of select_harmonics:\n")
    rows = [
        [f"{e:g}", f"{counts[e]:.0f}", duration(t["eccmodes"]), duration(t["eccmodes"] / counts[e])]
        + relative(t, list(rivals))
        for e, t in times.items()
    ]
    print_table(["e", "Harmonics", "Time", "Per harmonic", *rivals], rows)
    print("Other builds and types, as multiples of the same:\n")
    names = [*variants, "quad"]
    print_table(["e", *names], [[f"{e:g}", *relative(t, names)] for e, t in times.items()])
    rows = [[f"{e:g}", duration(t["single"]), duration(t["waveform"] / 1024)] for e, t in times.items() if e <= 0.99]
    print_table(["e", "One `amplitude` near the peak", "`polarizations`, per phase"], rows)

    rows = []
    for p in [2, 10, 50]:
        t = race({"own": compiled(NATIVE, "along", p), "scipy": scipy_floor(p, np.linspace(0.7, 0.1, 1000))}, 3)
        rows.append([str(p), duration(t["own"]), ratio(t["scipy"] / t["own"])])
    print_table(["p", "Ten modes along 1000 orbits", "SciPy floor, as a multiple"], rows)

    print(f"Peak memory at e = 0.999: {peak_memory(0.999):.2f} times the result.")
    everything = ["-c", "-DONLY_DOUBLE", str(Path(__file__).parents[1] / "programs" / "threads.cpp")]
    programs = {
        "The README's selection": ["README_1.cpp"],
        "A whole signal and its spectrum": ["signals_1.cpp"],
        "Every function": everything,
        "Every function, with `eccmodes::compiled`": [*everything, "-DECCMODES_DETAIL_PREBUILT"],
    }
    rows = [[name, *(compile_time(c, *arguments) for c in ("g++", "clang++"))] for name, arguments in programs.items()]
    print_table(["Compiling at -O2", "g++", "clang"], rows)
    draw(times, list(rivals))


if __name__ == "__main__":
    main()

"""Time each output of a whole signal from C++, beside an earlier release, and print the tables of docs/performance.md.

Usage: outputs.py NOW STAGES [EARLIER], which are builds of outputs.cpp. Each measurement is a process of its own, so
none finds the allocator warmed by another.
"""

import os
import subprocess
import sys
from functools import partial
from typing import NamedTuple

from tables import duration, print_table, ratio


class Job(NamedTuple):
    output: str
    m1: float
    m2: float
    precesses: int
    first: float  # this and the next two are in Hz
    last: float
    step: float
    e: float = 0.1

    def source(self) -> str:
        return f"{self.m1} + {self.m2}{', precessing' * self.precesses}"


heavy = partial(Job, m1=36, m2=29, precesses=1, first=20, last=512, step=1 / 4)
light = partial(Job, m1=11, m2=5, precesses=1, first=20, last=1024, step=1 / 16)
sparse = partial(Job, m1=11.5, m2=1.5, precesses=1, first=20, last=1024, step=2)


def measure(program: str, job: Job, seconds: float = 0.1) -> dict[str, float]:
    lines = subprocess.check_output([program, *map(str, job), str(seconds)], text=True).splitlines()
    return {name: float(value) for name, value in (line.split("\t") for line in lines)}


def in_turn(runs: list[tuple[str, Job]]) -> list[dict[str, float]]:
    """The quickest of several rounds, for each."""
    rounds = [[measure(*run) for run in runs] for _ in range(7)]
    return [min(own, key=lambda x: x.get("all", 0)) for own in zip(*rounds, strict=True)]


def spectra(programs: list[str]) -> None:
    jobs = [job("spectrum", precesses=k) for job in (partial(heavy, m1=34, m2=27), light) for k in (0, 1)]
    rows = []
    for job in [*jobs, sparse("spectrum")]:
        now, *earlier = (x["all"] for x in in_turn([(program, job) for program in programs]))
        rows.append([job.source(), duration(now), *(f"{duration(x)} ({ratio(x / now)})" for x in earlier)])
    print_table(["Source", "A spectrum", "Earlier (times as long)"][: 1 + len(programs)], rows)


def outputs(programs: list[str]) -> None:
    rows = []
    for source in (partial(heavy, precesses=0), partial(light, precesses=0), heavy, light):
        unit = source("spectrum")
        jobs = [unit, *map(source, ("by-m", "by-positive-m", "modes", "derivatives", "response"))]
        jobs += [source("harmonics", step=8 * unit.step), source("modes", first=-unit.last)]
        times = [x.get("all") for x in in_turn([(program, job) for job in jobs for program in programs])]
        cells = [f"{t / x:#.3g}" if t and (x := times[k % len(programs)]) else "none" for k, t in enumerate(times)]
        rows.append(
            [unit.source(), *(" / ".join(cells[k * len(programs) :][: len(programs)]) for k in range(1, len(jobs)))]
        )
    names = ["By m", "By m ≥ 0", "All modes", "15 derivatives", "A moving detector", "All harmonics", "Modes at ±f"]
    print_table(["Source", *names], rows)


def growth(program: str) -> None:
    pairs = {f"Frequencies, {x}": (light(x), light(x, step=1 / 160)) for x in ("spectrum", "by-m", "modes")}
    pairs["Frequencies, harmonics"] = light("harmonics", step=1 / 2), light("harmonics", step=1 / 20)
    pairs["Frequencies, derivatives"] = light("derivatives"), light("derivatives", step=1 / 160)
    pairs["Rows by harmonic, from 40"] = light("rows-40", step=1), light("rows-400", step=1)
    rows = []
    for name, jobs in pairs.items():
        small, large = in_turn([(program, job) for job in jobs])
        rows.append([name, ratio(large["all"] / small["all"]), *(f"{x['memory']:.1f}" for x in (small, large))])
    print_table(["Ten times the", "Takes so many times as long", "MB before", "MB after"], rows)
    eccentric = [light("derivatives", e=0.6), light("derivatives", m1=11.5, m2=1.5, e=0.7)]
    inspirals = [light("inspiral-derivatives", m1=m1, m2=1.4) for m1 in (14, 140)]
    rows = []
    for job in [*eccentric, *inspirals]:
        one = measure(program, job)
        rows.append([f"{job.source()}, e = {job.e}", job.output, duration(one["all"]), f"{one['memory']:.1f}"])
    print_table(["Source", "Output", "Time", "MB"], rows)


def profile(program: str) -> None:
    jobs = [heavy("spectrum", precesses=0), *map(heavy, ("spectrum", "modes", "derivatives"))]
    jobs += [light("spectrum"), sparse("spectrum")]
    times = in_turn([(program, job) for job in jobs])
    stages = [*sorted({name for one in times for name in one} - {"memory", "other", "all"}), "other", "all"]
    rows = [[name[0].upper() + name[1:], *(f"{one.get(name, 0) * 1e6:.0f}" for one in times)] for name in stages]
    print_table(["Stage, in µs", *(f"{job.source()}: {job.output}" for job in jobs)], rows)


if __name__ == "__main__":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    now, staged, *earlier = sys.argv[1:]
    spectra([now, *earlier])
    outputs([now, *earlier])
    growth(now)
    profile(staged)

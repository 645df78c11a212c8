"""Races between cases, and the tables that show them.

Cases that are compared take turns, and each keeps its best time, so that a busy machine affects them alike.
"""

import time
from collections.abc import Callable

Case = Callable[[int], float]  # from a number of calls to seconds per call


def race(cases: dict[str, Case], seconds: float = 8) -> dict[str, float]:
    best = {name: case(1) for name, case in cases.items()}
    end, rounds = time.perf_counter() + seconds, 0
    while rounds < 3 or time.perf_counter() < end:
        rounds += 1
        for name, case in cases.items():
            best[name] = min(best[name], case(min(200, 1 + int(2e-3 / best[name]))))
    return best


def duration(seconds: float) -> str:
    unit, name = next(x for x in [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")] if seconds >= x[0])
    return f"{seconds / unit:.3g} {name}"


def ratio(value: float) -> str:
    return f"{value:.0f}" if value >= 10 else f"{value:.2f}"


def print_table(head: list[str], rows: list[list[str]]) -> None:
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(row) + " |")
    print()

"""Print the tables of docs/accuracy.md and draw error against e. Usage: accuracy.py DATA IMAGE"""

import csv
import math
import sys
from typing import NamedTuple

from matplotlib.figure import Figure

TYPES = ["float", "double", "long double", "quad"]
ORDERS = ["Newtonian", "0.5PN", "1PN", "1.5PN", "2PN"]
BOUNDS = [16, 16, 16, 16, 32]
RANGES = [(0.0, 0.1), (0.1, 0.5), (0.5, 0.9), (0.9, 0.999)]


class Point(NamedTuple):
    type: str
    order: int
    e: float
    largest: float
    rms: float
    norm: float


def cell(points: list[Point]) -> str:
    rms = math.sqrt(sum(x.rms**2 for x in points) / len(points))
    return f"{max(x.largest for x in points):.1f} / {rms:.2f}"


def print_table(points: list[Point]) -> None:
    print("| Type | Order | " + " | ".join(f"e {low:g} to {high:g}" for low, high in RANGES) + " | Norms |")
    print("| --- " * (len(RANGES) + 3) + "|")
    for name in TYPES:
        for order, label in enumerate(ORDERS):
            own = [x for x in points if x.type == name and x.order == order]
            cells = [cell([x for x in own if low <= x.e < high]) for low, high in RANGES]
            print(f"| {name} | {label} | " + " | ".join(cells) + f" | {max(x.norm for x in own):.1f} |")
    past = [x for x in points if not (x.largest <= BOUNDS[x.order] / (1 - x.e) and x.norm <= 64 / (1 - x.e))]
    print(f"\n{len(past)} of {len(points)} cases are past the stated bounds.")
    for x in past:
        print(x)


def draw(points: list[Point], path: str) -> None:
    figure = Figure(figsize=(11, 3.4), layout="constrained")
    for index, order in enumerate([2, 3, 4]):
        axes = figure.add_subplot(1, 3, index + 1)
        for name in TYPES:
            own = [x for x in points if x.type == name and x.order == order]
            axes.plot([x.e for x in own], [x.largest for x in own], ".", markersize=3, label=name)
        grid = sorted(x.e for x in points)
        axes.plot(grid, [BOUNDS[order] / (1 - e) for e in grid], "k--", linewidth=1, label="bound")
        axes.set(xscale="logit", yscale="log", ylim=(1, 300), xlabel="e", title=ORDERS[order])
        axes.set_xticks([1e-8, 1e-5, 1e-2, 0.5, 0.99], ["1e-8", "1e-5", "0.01", "0.5", "0.99"])
        axes.set_ylabel("largest error / (eps × peak)")
    figure.axes[0].legend(ncol=2, loc="upper left", frameon=False, fontsize="small")
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    with open(sys.argv[1], newline="") as file:
        rows = [Point(row[0], int(row[1]), *map(float, row[2:])) for row in csv.reader(file)]
    print_table(rows)
    draw(rows, sys.argv[2])

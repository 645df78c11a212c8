"""Draw the paper's seven figures from the CSV of data.cpp. Usage: plot.py DATA FOLDER"""

import csv
import math
import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

Curves = dict[str, list[tuple[float, float]]]

MODES = ["22", "20", "21", "33", "31", "32", "30", "44", "42", "40"]

# File name, label of the vertical axis, its scale, and its lower limit.
FIGURES: dict[str, tuple[str, str, str, float | None]] = {
    "1": ("amplitudes", r"$|N^{lm}_p|$", "log", 1e-7),
    "2": ("norms", r"$\Vert\hat H^{lm}\Vert^2$", "log", 1e-10),
    "3": ("moments", "of $p$", "log", 0.03),
    "4": ("chebyshev", r"$n^\mathrm{guess}_{lm}\sqrt{\epsilon_N}$", "log", 1e-3),
    "5": ("counts", r"harmonics at $\epsilon_N = 10^{-4}$", "log", None),
    "6": ("ranges", "highest and lowest $p$", "symlog", None),
    "7": ("window", r"$1 - p^\mathrm{opt} / p^\mathrm{est}$", "linear", None),
}


def read(path: str) -> dict[str, dict[str, Curves]]:
    figures: dict[str, dict[str, Curves]] = {}
    with open(path, newline="") as file:
        for figure, panel, curve, x, value in csv.reader(file):
            figures.setdefault(figure, {}).setdefault(panel, {}).setdefault(curve, []).append((float(x), float(value)))
    return figures


def draw(number: str, panels: dict[str, Curves], folder: Path) -> None:
    name, label, scale, bottom = FIGURES[number]
    rows = len(panels) // 2
    figure = Figure(figsize=(9, 1 + 2.4 * rows), layout="constrained")
    legend = {}
    others: list[str] = []
    for index, (title, curves) in enumerate(panels.items()):
        axes = figure.add_subplot(rows, 2, index + 1)
        for curve, points in curves.items():
            shown = [(x, value if value > 0 or scale != "log" else math.nan) for x, value in points]
            if all(math.isnan(value) for _, value in shown):
                continue
            is_mode = curve[:2] in MODES
            if not is_mode and curve not in others:
                others.append(curve)
            colour = matplotlib.colormaps["tab10"](MODES.index(curve[:2]) if is_mode else others.index(curve))
            style = ".-" if number == "1" and len(points) < 100 else "--" if curve.endswith("min") else "-"
            (line,) = axes.plot(*zip(*shown, strict=True), style, color=colour, linewidth=1.2, markersize=4)
            if not curve.endswith("min"):
                legend[f"({curve[0]},{curve[1]})" if is_mode else curve.replace("tolerance", r"$\epsilon_N$")] = line
        axes.set(title=title.replace(";", ","), xlabel="$p$" if number == "1" else "$e$", yscale=scale)
        axes.set_ylabel(f"{title} {label}" if number == "3" else label)
        axes.set_ylim(bottom=bottom, top=5 if number == "1" else None)
        if number == "1":
            axes.set_xlim(points[0][0], points[-1][0])
        axes.grid(alpha=0.25)
    names = list(legend) if number == "7" else sorted(legend)
    figure.legend(
        [legend[name] for name in names], names, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=5, frameon=False
    )
    path = folder / f"figure-{number}-{name}.png"
    figure.savefig(path, dpi=90, bbox_inches="tight")
    print(path)


if __name__ == "__main__":
    for number, panels in sorted(read(sys.argv[1]).items()):
        draw(number, panels, Path(sys.argv[2]))

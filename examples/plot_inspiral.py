"""Draw h+(t) from the CSV of inspiral.cpp or merger.cpp. Usage: plot_inspiral.py DATA IMAGE"""

import sys

import numpy as np
from matplotlib.figure import Figure

if __name__ == "__main__":
    data = np.genfromtxt(sys.argv[1], delimiter=",", names=True, ndmin=1)
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    axes = figure.add_subplot()
    axes.plot(data["seconds"], data["plus"], linewidth=0.7)
    title = f"From e = {data['e'][0]:.2f} to e = {data['e'][-1]:.2f}"
    axes.set(xlabel="time (s)", ylabel="$h_+$", title=title)
    figure.savefig(sys.argv[2], dpi=100)
    print(sys.argv[2])

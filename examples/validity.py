"""Plot the size of each post-Newtonian order of the amplitudes against y and e. Usage: validity.py IMAGE"""

import sys

import eccmodes
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Y = np.linspace(0.05, 0.5, 19)


def sizes(e: float, scale: eccmodes.TailScale) -> NDArray[np.float64]:
    """The root of the power that each order adds, over the Newtonian one, for each y."""
    harmonics = eccmodes.select_harmonics(1e-9, e=e, y=0.4, q=0.25, order=eccmodes.Order.two_pn)
    through = [
        eccmodes.amplitudes(harmonics, e=e, y=Y, q=0.25, order=order, tail_scale=scale) for order in eccmodes.Order
    ]
    return np.linalg.norm(np.diff(through, axis=0), axis=1) / np.linalg.norm(through[0], axis=0)


if __name__ == "__main__":
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    for axes, e in zip(panels, (0.1, 0.7, 0.98), strict=True):
        for scale, style in ((eccmodes.TailScale.frequency, "-"), (eccmodes.TailScale.periastron, "--")):
            for k, size in enumerate(sizes(e, scale)):
                axes.semilogy(Y, size, style, color=f"C{k}", label=f"{(k + 1) / 2:g}PN" if style == "-" else None)
        axes.set(xlabel="y", title=f"e = {e}", ylim=(1e-3, 5))
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("size, over Newtonian")
    panels[0].legend(title="dashed: x₀ = y²")
    figure.savefig(sys.argv[1], dpi=90)
    print(sys.argv[1])

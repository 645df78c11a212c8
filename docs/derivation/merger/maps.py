"""Draw the mismatches that judge.py has measured. Usage: maps.py FOLDER IMAGE"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure


def main(folder: Path, image: str) -> None:
    circular, unseen, wide, close = (
        np.genfromtxt(folder / f"{name}.csv", delimiter=",", names=True)
        for name in ("circular", "unseen-30", "wide-30", "close-100")
    )
    eccentric, scale = np.concatenate([unseen, wide]), LogNorm(1e-6, 1e-1)
    figure = Figure(figsize=(9, 6.4), layout="constrained")
    axes = figure.subplots(2, 2).ravel()
    labels = {"q": "mass ratio", "chi_eff": "effective spin", "e": "e, about 9000 M before the peak"}
    panels = [
        ("SEOBNRv5HM, at e = 0", circular, "chi_eff"),
        ("SEOBNRv5EHM", eccentric, "chi_eff"),
        ("SEOBNRv5EHM", eccentric, "e"),
    ]
    for one, (title, rows, y) in zip(axes, panels, strict=False):
        points = one.scatter(rows["q"], rows[y], c=rows["mode"], norm=scale, s=18)
        one.set(title=title, xlabel=labels["q"], ylabel=labels[y])
    for rows, name in ((eccentric, "30 solar masses"), (close, "100 solar masses, from 2000 M")):
        axes[3].semilogy(rows["plunge_e"], rows["mode"], ".", label=name)
    axes[3].set(title="SEOBNRv5EHM", xlabel="our e, 150 M before the peak", ylabel="mismatch")
    axes[3].legend()
    figure.colorbar(points, ax=axes, label="mismatch of the (2,2) mode", shrink=0.7)
    figure.savefig(image, dpi=90)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])

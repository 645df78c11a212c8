"""Relative binning for a sum of harmonics, beside the plain likelihood. Usage: relative_binning.py IMAGE

The ratio of two eccentric spectra beats, so it is not linear within a bin. Each harmonic alone is a single chirp. Once
the phase of the fiducial one is taken out, it is smooth, and its values at the edges of the bins are enough.
"""

import sys
import time
from typing import Any

import bilby
import eccmodes
import numpy as np
from matplotlib.figure import Figure

FIDUCIAL = {"m1": 1.5, "m2": 1.3, "e": 0.1, "mean_anomaly": 1.0, "mean_phase": 0.3, "lambda1": 300.0, "lambda2": 450.0}
SEEN: dict[str, Any] = {"distance": 150, "theta": 0.6}
STEP = 1 / 256
F = np.arange(20, 1024, STEP)
Array = Any


def signal_of(source: dict[str, Any]) -> eccmodes.Coalescence:
    return eccmodes.coalesce(**source, orbital_frequency=10, origin=eccmodes.Origin.peak)


def response(h: eccmodes.Spectrum | eccmodes.HarmonicSpectra) -> Array:
    """Of one detector. Its delay would be a further smooth factor."""
    return 0.6 * h.plus + 0.4 * h.cross


class BinnedLikelihood:
    def __init__(self, data: Array, weight: Array, bins: int) -> None:
        """The inner product is the real part of the sum of weight a conj(b)."""
        fiducial = signal_of(FIDUCIAL)
        self.harmonics = eccmodes.harmonics_of(fiducial)
        carriers = np.exp(1j * np.angle(self.rows(fiducial, F)))
        edges = np.unique(np.searchsorted(F, np.geomspace(F[0], F[-1], bins + 1)).clip(max=len(F) - 1))
        self.edges, self.at_edges = F[edges], carriers[:, edges]

        # Within a bin, the signal is the sum over rows and over its two edges of value times shape.
        shapes = []
        self.with_data = np.empty((len(edges) - 1, 2 * len(carriers)), complex)
        for k, (first, last) in enumerate(zip(edges, edges[1:], strict=False)):
            inside, x = slice(first, last), np.arange(last - first) / (last - first)
            shape = np.vstack([carriers[:, inside] * (1 - x), carriers[:, inside] * x])
            self.with_data[k] = shape @ (weight[inside] * data[inside].conj())
            shapes.append((shape * weight[inside]) @ shape.conj().T)
        self.with_each_other = np.array(shapes)

    def rows(self, signal: eccmodes.Coalescence, f: Array) -> Array:
        return response(eccmodes.frequency_domain_harmonics(signal, f, **SEEN, harmonics=self.harmonics))

    def __call__(self, source: dict[str, Any]) -> float:
        smooth = (self.rows(signal_of(source), self.edges) / self.at_edges).T
        values = np.hstack([smooth[:-1], smooth[1:]])
        power = np.vdot(values, values[:, None] @ self.with_each_other)
        return float((np.sum(values * self.with_data) - power / 2).real)


def main(image: str) -> None:
    noise = bilby.gw.detector.PowerSpectralDensity.from_aligo().power_spectral_density_interpolated(F)
    weight = 4 * STEP / noise

    def spectrum(source: dict[str, Any]) -> Array:
        return response(eccmodes.frequency_domain_strain(signal_of(source), F, **SEEN))

    def plain(source: dict[str, Any]) -> float:
        h = spectrum(source)
        return float(np.vdot(h * weight, data - h / 2).real)

    data = spectrum(FIDUCIAL)
    e = FIDUCIAL["e"] + np.linspace(-4e-5, 4e-5, 41)
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes, curves = figure.add_subplot(), []
    cases: list[tuple[str, Any, str]] = [("plain", plain, "-"), ("binned", BinnedLikelihood(data, weight, 400), ".")]
    for name, likelihood, style in cases:
        start = time.perf_counter()
        curves.append([likelihood({**FIDUCIAL, "e": one}) for one in e])
        print(
            f"{name}: {(time.perf_counter() - start) / len(e) * 1e3:.1f} ms a call, and at most {max(curves[-1]):.2f}"
        )
        axes.plot(e - FIDUCIAL["e"], curves[-1], style, label=name)
    print(f"They differ by at most {(gap := np.abs(np.diff(curves, axis=0)).max()):.3f}.")
    axes.set(xlabel=f"e - {FIDUCIAL['e']}", ylabel="log-likelihood ratio")
    axes.legend()
    figure.savefig(image, dpi=90)
    print(image)
    sys.exit(int(gap > 0.1))


if __name__ == "__main__":
    main(sys.argv[1])

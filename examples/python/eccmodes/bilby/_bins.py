"""The bins of relative binning, and the chirps that are taken out of the harmonics before they are interpolated."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from .._signals.coalescence import Coalescence
from .._signals.spectra import harmonic_times
from .._types import Complexes, Integers, Reals

Indices = NDArray[np.intp]

STENCIL = 6  # the edges through which a polynomial goes, for each bin
_MOST_BINS = 1200  # beyond this a call is hardly faster than a plain one


class Bins:
    """Within a bin, a function is the polynomial through its values at the STENCIL edges from `first` on."""

    def __init__(self, edges: Reals) -> None:
        self.edges, self.middles = edges, (edges[1:] + edges[:-1]) / 2
        self.first = np.clip(np.arange(len(edges) - 1) + 1 - STENCIL // 2, 0, len(edges) - STENCIL)

        # The error in the middle of a bin is about what one more edge would change there: a divided difference, times
        # the distances from the stencil.
        first = np.minimum(self.first, len(edges) - STENCIL - 1)
        wider = first[:, None] + np.arange(STENCIL + 1)
        gaps = edges[wider][:, :, None] - edges[wider][:, None, :] + np.eye(STENCIL + 1)
        distances = self.middles[:, None] - edges[self.first[:, None] + np.arange(STENCIL)]
        factors = distances.prod(axis=1, keepdims=True) / gaps.prod(axis=2)
        self._errors = sparse.csr_array((factors.ravel(), wider.ravel(), (STENCIL + 1) * np.arange(len(edges))))

    @classmethod
    def usual(cls, lowest: float, highest: float, width: float) -> "Bins":
        """Precession and the chirp change fastest at low frequencies. At high ones, a bin must hold a shift of a few
        ms."""
        edges = [lowest]
        while edges[-1] < highest or len(edges) <= STENCIL:
            edges.append(edges[-1] + width * lowest * min((edges[-1] / lowest) ** 1.5, 50))
        return cls(np.interp(edges, [lowest, edges[-1]], [lowest, highest]))

    def squared_errors(self, values: Complexes) -> Reals:
        """The mean in each bin, summed over functions whose values at the edges are the rows."""
        errors = self._errors @ np.ascontiguousarray(values.T).view(float)
        return np.einsum("ij,ij->i", errors, errors) / 2

    def error_form(self, weights: Reals) -> sparse.csr_array:
        """The matrix whose form in the values of one function is the sum of its squared errors times these weights."""
        return sparse.csr_array(self._errors.T @ self._errors.multiply(weights[:, None] / 2))

    def refined(self, excess: Reals) -> "Bins":
        """Narrower where the squared error is more than 1 times what is allowed. The width changes gradually, since
        polynomials through uneven edges swing."""
        parts = np.clip(excess ** (1 / (2 * STENCIL)), 1, 2)
        parts = uniform_filter1d(maximum_filter1d(parts, STENCIL + 1), STENCIL + 1)
        counts = np.append(0, np.cumsum(parts))
        size = max(min(int(np.ceil(counts[-1])), _MOST_BINS), len(parts))
        return Bins(np.interp(np.linspace(0, counts[-1], size + 1), counts, self.edges))

    def shares(self, k: int, f: Reals) -> Reals:
        """That of each edge of bin k's stencil in the value at these frequencies, with the shape (STENCIL, len(f))."""
        return lagrange(self.edges[self.first[k] : self.first[k] + STENCIL], f)


def lagrange(nodes: Reals, x: Reals) -> Reals:
    """Row j is the polynomial that is 1 at node j and 0 at the others."""
    others = np.array([np.delete(nodes, j) for j in range(len(nodes))])[:, :, None]
    return np.prod((x - others) / (nodes[:, None, None] - others), axis=1)


class Carriers:
    """exp(i phase) of each harmonic of a signal, whose slope is -2 pi times the time at which it passes f."""

    _NODES = 2000  # between them the time is taken as linear, which leaves under 1e-3 rad in a signal of minutes

    def __init__(self, signal: Coalescence, m: Integers, p: Integers, lowest: float, highest: float) -> None:
        self._f = np.geomspace(lowest, highest, self._NODES)
        self._t = np.minimum(harmonic_times(signal, self._f, m, p), signal.peak)  # what never passes f, peaks there
        turns = np.cumsum((self._t[:, 1:] + self._t[:, :-1]) / 2 * np.diff(self._f), axis=1)
        self._turns = np.pad(turns, ((0, 0), (1, 0)))

    def at(self, rows: Indices, f: Reals) -> Complexes:
        k = np.clip(np.searchsorted(self._f, f) - 1, 0, len(self._f) - 2)
        step, width = f - self._f[k], self._f[k + 1] - self._f[k]
        before, after = (self._t[np.ix_(rows, k + side)] for side in (0, 1))
        turns = self._turns[np.ix_(rows, k)] + step * (before + (after - before) * (step / (2 * width)))
        return np.exp(-2j * np.pi * (turns - np.rint(turns)))

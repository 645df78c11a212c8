"""One detector's two inner products, as forms in the values of the harmonics at the edges of the bins."""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from .._core import core
from .._errors import LimitError, OutsideModelError
from .._lal import whole
from .._lal.request import SIDE_VIEW, Request
from .._signals.coalescence import Coalescence
from .._signals.spectra import frequency_domain_harmonics
from .._types import Complexes, HarmonicSpectra, Integers, Reals
from ._bins import STENCIL, Bins, Carriers, Indices, lagrange

LEFT_OUT = 0.003  # the error that each kind of omission may cause, in units of the noise's
_MOST_ENTRIES = 3_000_000  # this bounds the memory: they take 72 MB until they are put into blocks
_CHUNK = 2**18  # values of the rows that are taken at once, which bounds their products to 50 MB
_LAGS, _BLOCK = STENCIL + 1, 8  # as in the compiled loop
_MOMENTS = 2 * STENCIL - 1  # the product of two polynomials of a stencil is given by so many values


def expected_sizes(request: Request, signal: Coalescence, f: Reals) -> tuple[Integers, Integers, Reals]:
    """The pairs (m, p) that the signals of a posterior may have, and how loud each may be, at even steps of log f.

    Those may be more eccentric than the fiducial one, have masses that differ more, and be seen from the side.
    """
    source = request.source
    heavy, light = ("m1", "m2") if source["m1"] >= source["m2"] else ("m2", "m1")
    eccentric = {"e": source["e"] + 0.05 * (1 - source["e"])}
    signals = [signal]
    for change in (eccentric, {heavy: 1.4 * source[heavy], light: source[light] / 1.4}):
        with suppress(OutsideModelError, LimitError):
            signals.append(whole.coalescence(replace(request, source=source | change)))
    views = [request.strain, {**request.strain, "theta": SIDE_VIEW}]
    found = [frequency_domain_harmonics(one, f, **view) for one in signals for view in views]
    pairs, rows = np.unique(np.concatenate([np.transpose(one[:2]) for one in found]), axis=0, return_inverse=True)
    sizes = np.zeros((len(pairs), len(f)))
    np.maximum.at(sizes, rows.ravel(), np.concatenate([np.hypot(abs(one.plus), abs(one.cross)) for one in found]))
    reach = int(np.log(1.2) / np.log(f[1] / f[0]))  # the start and the ringdown move by up to a fifth in frequency
    return pairs[:, 0], pairs[:, 1], maximum_filter1d(sizes, 2 * min(reach, len(f)) + 1)


def weights_of(detector: Any) -> Reals:
    """Of the inner product, at each frequency of the data."""
    weights = np.zeros(len(detector.frequency_array))
    mask = detector.frequency_mask
    weights[mask] = 4 / detector.duration / detector.power_spectral_density_array[mask]
    return weights


def _bounds(detector: Any, bins: Bins) -> Indices:
    """Bin k holds the frequencies of the data from element k to the next."""
    f = detector.frequency_array
    return np.append(np.searchsorted(f, bins.edges[:-1]), np.searchsorted(f, bins.edges[-1], "right"))


def weights_by_bin(detector: Any, bins: Bins) -> Reals:
    weights, bounds = weights_of(detector), _bounds(detector, bins)
    return np.array([weights[own].sum() for own in map(slice, bounds, bounds[1:])])


def _all_but_the_least(powers: Reals, budget: float) -> NDArray[np.bool_]:
    """False for as many as can be left out within the budget."""
    rising = np.sort(powers, axis=None)
    count = np.searchsorted(np.cumsum(rising), budget, "right")
    return powers >= rising[count] if count < len(rising) else np.zeros(powers.shape, bool)


def _in_blocks(values: Complexes, i: Integers, j: Integers, stride: int) -> tuple[Integers, NDArray[np.float32], float]:
    """The entries (i, j) of a matrix, as runs along its diagonals: where each begins, its real and its imaginary parts,
    and their unit. Single precision is enough for what the rows add to each other, and leaves room in the cache."""
    place = i % stride % _BLOCK
    size = int(j.max(initial=0)) + 1
    starts, block = np.unique((i - place).astype(np.int64) * size + (j - place), return_inverse=True)
    unit = float(abs(values).max(initial=np.finfo(float).tiny))
    weights = np.zeros((len(starts), 2, _BLOCK), np.float32)
    weights[block, 0, place], weights[block, 1, place] = values.real / unit, values.imag / unit
    return np.stack(np.divmod(starts, size), axis=1).astype(np.intc), weights, unit


def _diagonals(matrix: Any) -> Reals:
    """Those of a symmetric matrix, each with its mirror image."""
    return np.array([np.pad(matrix.diagonal(lag), (0, lag)) * (2 if lag else 1) for lag in range(_LAGS)])


class Products(NamedTuple):
    """The error is an estimate, in units of the noise."""

    with_data: complex
    with_itself: float
    squared_error: float = 0


class _Overlaps(NamedTuple):
    """Those of one bin's rows, at the edges j and k of its stencil, are moments @ products[:, j, k]."""

    first: int
    rows: Indices
    moments: Complexes
    products: Reals


class Summary:
    """The values are by row, and then by edge.

    A row is held only in the bins where it can be heard. Most pairs of rows pass a bin at different times, and their
    overlap is dropped. Both choices rest on the `sizes` that the values are expected to have, so each call estimates
    their error. The overlap of a row with itself has no carrier, and is the same for all.
    """

    def __init__(self, detector: Any, delay: float, bins: Bins, carriers: Carriers, sizes: Reals) -> None:
        """`delay` is that of the carriers' t = 0, from the start of the data. LimitError is raised if too many
        rows overlap, as in a short and very eccentric signal."""
        self._bins, by_bin = bins, weights_by_bin(detector, bins)
        in_bins = np.maximum(sizes[:, 1:], sizes[:, :-1])
        is_held = _all_but_the_least(in_bins**2 * by_bin, LEFT_OUT**2)
        # The squared error, for a value of 1. One more row stands for the harmonics that the summary lacks.
        unheld = np.pad(np.vstack([~is_held * by_bin, by_bin]) / 2, ((0, 0), (1, 1)))
        self._omitted = unheld[:, 1:] + unheld[:, :-1]
        with_data, with_itself = np.zeros(sizes.shape, complex), np.zeros((len(bins.edges), len(bins.edges)))

        weights, bounds = weights_of(detector), _bounds(detector, bins)
        data = detector.frequency_domain_strain * np.exp(2j * np.pi * delay * detector.frequency_array)
        # An edge is finished with the last bin whose stencil holds it, so only a few bins are in memory at once.
        recent: deque[_Overlaps] = deque()
        entries, finished = [], 0
        for k, own in enumerate(map(slice, bounds, bounds[1:])):
            heard = own.start + np.flatnonzero(weights[own])
            f, rows, first = detector.frequency_array[heard], np.flatnonzero(is_held[:, k]), bins.first[k]
            chirps = carriers.at(rows, f)
            weighted = chirps.conj() * weights[heard]
            shares, stencil = bins.shares(k, f), slice(first, first + STENCIL)
            with_data[rows, stencil] += np.einsum("rf,jf->rj", weighted, data[heard] * shares)
            with_itself[stencil, stencil] += np.einsum("if,jf->ij", shares * weights[heard], shares)
            recent.append(self._overlaps(k, rows, f, weighted, chirps))
            for edge in range(finished, finished := bins.first[k + 1] if k + 1 < len(bins.first) else len(bins.edges)):
                entries.append(self._entries(edge, [one for one in recent if one.first <= edge], sizes))
                while recent and recent[0].first + STENCIL <= edge + 1:
                    recent.popleft()
            if sum(len(values) for values, _, _ in entries) > _MOST_ENTRIES:
                raise LimitError(f"eccmodes: the summary of {detector.name} needs more than {_MOST_ENTRIES} entries")
        values, i, j = map(np.concatenate, zip(*entries, strict=True))
        bands = np.array([_diagonals(with_itself), _diagonals(bins.error_form(by_bin))])
        self._arrays = with_data, self._omitted, bands, *_in_blocks(values, i, j, self._stride)

    @property
    def _stride(self) -> int:
        """From one row to the next, in the compiled loop."""
        return len(self._bins.edges) + _LAGS + _BLOCK

    def _overlaps(self, k: int, rows: Indices, f: Reals, weighted: Complexes, chirps: Complexes) -> _Overlaps:
        low, high = self._bins.edges[k : k + 2]
        nodes = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, _MOMENTS))) / 2
        # Few large products: on a busy machine, each one waits for the threads of BLAS.
        moments, size = np.zeros((len(rows) * _MOMENTS, len(rows)), complex), _CHUNK // max(len(rows), 1)
        for some in (slice(first, first + size) for first in range(0, len(f), size)):
            left = weighted[:, None, some] * lagrange(nodes, f[some])
            moments += left.reshape(len(moments), len(f[some])) @ chirps[:, some].T
        moments = np.ascontiguousarray(moments.reshape(len(rows), _MOMENTS, len(rows)).swapaxes(1, 2))
        shares = self._bins.shares(k, nodes).T
        return _Overlaps(self._bins.first[k], rows, moments, shares[:, :, None] * shares[:, None, :])

    def _entries(self, edge: int, near: list[_Overlaps], sizes: Reals) -> tuple[Any, ...]:
        """The overlaps of the values at one edge with other rows at it and at later edges, and their mirror images."""
        rows, reach = np.unique(np.concatenate([one.rows for one in near])), min(STENCIL, sizes.shape[1] - edge)
        block = np.zeros((len(rows), len(rows), reach), complex)
        for first, own, moments, products in near:
            places, j = np.searchsorted(rows, own), edge - first
            block[places[:, None], places, : STENCIL - j] += moments @ products[:, j, j:]
        block[:, :, 0] = np.triu(block[:, :, 0])
        block[np.diag_indices(len(rows))] = 0
        block *= 2

        squares, near_sizes = block.real**2 + block.imag**2, sizes[rows, edge : edge + reach] ** 2
        kept = _all_but_the_least(squares * near_sizes[:, None, :1] * near_sizes, LEFT_OUT**2 / sizes.shape[1])
        squares[kept] = 0
        self._omitted[rows, edge] += np.einsum("rsk,sk->r", squares, near_sizes) / 2
        self._omitted[rows, edge : edge + reach] += np.einsum("rsk,r->sk", squares, near_sizes[:, 0]) / 2
        r, s, later = np.nonzero(kept)
        i, j = rows[r] * self._stride + edge, rows[s] * self._stride + edge + later
        return block[kept], i.astype(np.intc), j.astype(np.intc)

    def products(self, found: HarmonicSpectra, rows: Integers, factors: Complexes, per_carrier: Complexes) -> Products:
        """`rows` are those of the harmonics, or -1. The detector records plus and cross with its two `factors`."""
        return Products(*core.binned_products(found.plus, found.cross, rows, factors, per_carrier, self._arrays))

"""Fourier amplitudes of the gravitational waves from eccentric binaries, in double precision.

Bad input, and work past a limit, raise ValueError with the message of the C++ library.
"""

from collections.abc import Sequence as _Sequence
from enum import IntEnum as _IntEnum
from importlib.metadata import version as _version
from typing import NamedTuple as _NamedTuple

import numpy as _np
from numpy.typing import ArrayLike as _ArrayLike
from numpy.typing import NDArray as _NDArray

from . import _core

__all__ = ["Order", "Selection", "amplitude", "norm_squared", "select_harmonics"]
__version__ = _version("eccmodes")


class Order(_IntEnum):
    """The post-Newtonian order. The value is the highest power of y."""

    newtonian = 0
    half_pn = 1
    one_pn = 2
    one_and_half_pn = 3


class Selection(_NamedTuple):
    """Harmonics in (l, m, p) order, with m >= 0, and p > 0 where m = 0."""

    l: _NDArray[_np.intc]  # noqa: E741
    m: _NDArray[_np.intc]
    p: _NDArray[_np.intc]
    amplitude: _NDArray[_np.complex128]
    strain_error: float


def _checked(order: Order) -> Order:
    # A bare 1 would look like 1PN and mean 0.5PN.
    if not isinstance(order, Order):
        raise ValueError(f"eccmodes: order = {order!r}, but it must be a member of eccmodes.Order")
    return order


def _binaries(*fields: _ArrayLike) -> tuple[_NDArray[_np.float64], tuple[int, ...]]:
    table = _np.stack(_np.broadcast_arrays(*fields), axis=-1).astype(_np.float64, casting="same_kind", order="C")
    return table.reshape(-1, len(fields)), table.shape[:-1]


def amplitude(
    mode: tuple[int, int],
    p: _ArrayLike,
    *,
    e: _ArrayLike,
    y: _ArrayLike,
    q: _ArrayLike = 1.0,
    chi1: _ArrayLike = 0.0,
    chi2: _ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> _NDArray[_np.complex128]:
    """N^{lm}_p for mode = (l, m). All other arguments but the order broadcast against each other."""
    given = _np.asarray(p)
    fits = (given >= -(2**31)) & (given < 2**31) & (given == _np.floor(given.astype(float, casting="unsafe")))
    if not _np.all(fits):
        raise ValueError(f"eccmodes: p = {given[~fits].flat[0]}, but it must be a whole number that fits 32 bits")
    rows, shape = _binaries(e, y, q, chi1, chi2)
    all_p, which = _np.broadcast_arrays(given.astype(_np.intc), _np.arange(len(rows), dtype=_np.uintp).reshape(shape))
    across_binaries = len(_np.unique(given)) < len(rows)
    values = _core.amplitudes(mode, all_p.flatten(), rows, which.flatten(), across_binaries, _checked(order))
    return values.reshape(which.shape)[()]


def norm_squared(
    mode: tuple[int, int] | None = None,
    *,
    e: _ArrayLike,
    y: _ArrayLike,
    q: _ArrayLike = 1.0,
    chi1: _ArrayLike = 0.0,
    chi2: _ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> _NDArray[_np.float64]:
    """The sum over p of |N|^2 for one mode or, with no mode, for the whole strain. It broadcasts."""
    rows, shape = _binaries(e, y, q, chi1, chi2)
    return _core.norms(rows, _checked(order), mode).reshape(shape)[()]


def select_harmonics(
    tolerance: float,
    *,
    e: float,
    y: float,
    q: float = 1.0,
    chi1: float = 0.0,
    chi2: float = 0.0,
    order: Order = Order.one_pn,
    modes: _Sequence[tuple[int, int]] = (),
    max_harmonics: int = 10_000_000,
) -> Selection:
    """The fewest harmonics whose strain error is within the tolerance. No modes means all."""
    return Selection(*_core.select(e, y, q, chi1, chi2, tolerance, _checked(order), modes, max_harmonics))

"""The spectra of an array of sources."""

from inspect import signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, as_array
from .._core import core
from .._docs import documented
from .._errors import warn_of_some
from .._types import Bank, Complexes, Origin, Reals
from .coalescence import DISRUPTED, STARTS_LATE
from .source import broadcast
from .waveform import strain_options

_REFUSED, _DISRUPTED, _LATE = 1, 2, 4  # the library's BankMark


def _unshared(given: Reals, out: Complexes) -> Reals:
    return given.copy() if np.may_share_memory(given, out) else given


@documented
def frequency_domain_bank(
    frequencies: ArrayLike,
    *,
    distance: ArrayLike,
    origin: Origin = Origin.source,
    threads: int = 0,
    out: Complexes | None = None,
    **sources: Any,
) -> Bank:
    """The spectra of many whole signals, with the same bits as one by one, on any number of threads.

    A source that is outside the model, or past a limit, is marked in ``refused``, and its spectrum is zero. The
    warnings of ``coalesce`` come once for the whole bank.
    """
    function = "frequency_domain_bank"
    options = {name: sources.pop(name) for name in list(signature(strain_options).parameters)[1:] if name in sources}
    shape, columns = broadcast(function, {**sources, "distance": distance})
    f = as_array(function, "frequencies", frequencies, "Hz")
    if out is None:
        out = np.empty((2, *shape, *f.shape), complex)
    fits = isinstance(out, np.ndarray) and out.shape == (2, *shape, *f.shape) and out.dtype == complex
    if not (fits and out.flags.c_contiguous and out.flags.writeable):
        raise ArgumentError(
            f"eccmodes.{function}: out must be a contiguous, writable, complex array of shape {(2, *shape, *f.shape)}"
        )
    f, columns = _unshared(f, out), {name: _unshared(x, out) for name, x in columns.items()}
    marks = core.frequency_domain_bank(columns, f.ravel(), origin, strain_options(None, **options), threads, out)
    for mark, text in ((_DISRUPTED, DISRUPTED), (_LATE, STARTS_LATE)):
        warn_of_some(function, (marks & mark).reshape(shape) != 0, text, stacklevel=3)
    return Bank(out[0], out[1], marks.reshape(shape) == _REFUSED)

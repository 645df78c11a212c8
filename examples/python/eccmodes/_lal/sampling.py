"""A strain as even samples in time."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._signals.signal import Signal
from .._signals.waveform import highest_frequency
from .request import Request


def without_view(strain: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of a strain, but for those of its observer."""
    return {name: value for name, value in strain.items() if name not in ("distance", "theta", "phi")}


def top_frequency(signal: Signal, request: Request) -> float:
    """The highest frequency of the request's strain."""
    return highest_frequency(signal, **without_view(request.strain))


def band_limited(strain: Callable[[Any], Any], start: float, step: float, size: int, top: float) -> Any:
    """Samples of both polarizations, without what lies above the Nyquist frequency. `top` is the highest frequency."""
    finer = math.ceil(top * step + 0.5)  # so that nothing folds into the band that is kept
    if finer == 1:
        return strain(start + step * np.arange(size))
    fine = strain(start + step / finer * np.arange((size - 1) * finer + 1))
    unit = 2 ** max(size.bit_length() - 3, 6)
    padded = (size // unit + 2) * unit
    # A smooth way back from the last value to the first, so that the two ends do not ring.
    back = np.sin(np.linspace(0, np.pi / 2, padded * finer - len(fine[0]))) ** 2
    whole = [np.concatenate([h, h[-1] + (h[0] - h[-1]) * back]) for h in fine]
    return [np.fft.irfft(np.fft.rfft(h)[: padded // 2], padded)[:size] / finer for h in whole]

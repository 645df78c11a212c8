"""Spectra beyond h+ and hx: of each m, of each mode, of each harmonic, and of what a moving detector records."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, as_array
from .._core import core
from .._docs import documented
from .._types import Complexes, HarmonicSpectra, Mode, Reals, Response, Spectrum
from .signal import Signal, handle_of
from .waveform import strain_options


@documented
def frequency_domain_strain_by_m(
    inspiral: Signal,
    frequencies: ArrayLike,
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    negative_m: bool = True,
    **options: Any,
) -> dict[int, Spectrum]:
    """The spectrum, split by the m of the orbit's own frame, with either sign.

    The sum of the rows times ``exp(1j * m * d)`` is the spectrum of the same binary with its bodies further on by d,
    and its spins where they were. At positive frequencies the rows with m < 0 are faint, and ``negative_m=False`` saves
    their time.
    """
    handle, own = handle_of("frequency_domain_strain_by_m", inspiral), strain_options(inspiral, **options)
    values, rows = core.frequency_domain_strain_by_m(handle, frequencies, distance, theta, phi, own, bool(negative_m))
    return {m: Spectrum(plus, cross) for m, plus, cross in zip(values, *rows, strict=True)}


@documented
def frequency_domain_modes(
    inspiral: Signal, frequencies: ArrayLike, *, distance: float, **options: Any
) -> dict[Mode, Complexes]:
    """The Fourier transform of ``time_domain_mode``, for each (l, m) with either sign of m.

    A mode with m > 0 lies mostly at negative frequencies. Under precession the modes are those of the inertial frame,
    and the option ``modes`` lists those of the orbit's frame that go into them.
    """
    handle = handle_of("frequency_domain_modes", inspiral)
    modes, rows = core.frequency_domain_modes(handle, frequencies, distance, strain_options(inspiral, **options))
    return dict(zip(modes, rows, strict=True))


@documented
def frequency_domain_harmonics(
    inspiral: Signal, frequencies: ArrayLike, *, distance: float, theta: float = 0.0, phi: float = 0.0, **options: Any
) -> HarmonicSpectra:
    """The spectrum, split into one row for each pair (m, p). Each row is a single chirp, as relative binning needs.

    The rows add up to the spectrum, within the tolerance. To get the same rows for every sample, pass the
    ``harmonics_of`` one signal as ``harmonics``.
    """
    handle, own = handle_of("frequency_domain_harmonics", inspiral), strain_options(inspiral, **options)
    m, p, rows = core.frequency_domain_harmonics(handle, frequencies, distance, theta, phi, own)
    return HarmonicSpectra(m, p, *rows)


@documented
def harmonic_times(inspiral: Signal, frequencies: ArrayLike, m: ArrayLike, p: ArrayLike) -> Reals:
    """The first time at which each harmonic passes each |f|, or else the time at which it comes nearest.

    There is a row for each pair (m[k], p[k]), as in ``frequency_domain_harmonics``.
    """
    return core.harmonic_times(handle_of("harmonic_times", inspiral), frequencies, m, p)


@documented
def frequency_domain_response(
    inspiral: Signal,
    frequencies: ArrayLike,
    response: Response,
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    **options: Any,
) -> Complexes:
    """The spectrum of what a moving detector records. Its samples must cover the signal, from start to end."""
    function = "frequency_domain_response"
    if not isinstance(response, Response):
        raise ArgumentError(f"eccmodes.{function}: response must be a Response, but it is {response!r:.80}")
    units = {"t": "s", "plus": "", "cross": "", "delay": "s"}
    t, *others = (as_array(function, f"response.{name}", getattr(response, name), unit) for name, unit in units.items())
    if t.ndim != 1 or any(x.shape not in ((), t.shape) for x in others):
        raise ArgumentError(f"eccmodes.{function}: the samples of response must have one dimension and one length")
    samples = (t, *(x if x.ndim else np.full(t.shape, x) for x in others))
    own = strain_options(inspiral, **options)
    return core.frequency_domain_response(
        handle_of(function, inspiral), frequencies, distance, theta, phi, own, samples
    )

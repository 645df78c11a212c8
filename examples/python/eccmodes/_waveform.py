"""The strain of an inspiral, or of a whole signal."""

from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._core import core
from ._docs import documented
from ._signal import Signal, handle_of
from ._types import (
    Complexes,
    Harmonics,
    HarmonicSpectra,
    Integers,
    Mode,
    Modes,
    Order,
    Polarizations,
    Spectrum,
    TailScale,
)


@documented
def time_domain_strain(
    inspiral: Signal,
    times: ArrayLike,
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    tolerance: float = 1e-4,
    order: Order = Order.one_pn,
    modes: Modes = None,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Polarizations:
    """h+ and hx, which are zero outside the signal.

    With ``harmonics``, it holds just those and their mirror images, throughout.
    """
    return Polarizations(
        *core.time_domain_strain(
            handle_of("time_domain_strain", inspiral),
            times,
            distance,
            theta,
            phi,
            (tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale),
        )
    )


@documented
def frequency_domain_strain(
    inspiral: Signal,
    frequencies: ArrayLike,
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    tolerance: float = 1e-4,
    order: Order = Order.one_pn,
    modes: Modes = None,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Spectrum:
    """The integrals of h+ and hx times exp(-2 pi i f t). For an Inspiral they are by stationary phase.

    With ``harmonics``, it holds just those and their mirror images, throughout.
    """
    return Spectrum(
        *core.frequency_domain_strain(
            handle_of("frequency_domain_strain", inspiral),
            frequencies,
            distance,
            theta,
            phi,
            (tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale),
        )
    )


@documented
def time_domain_mode(
    inspiral: Signal,
    mode: Mode,
    times: ArrayLike,
    *,
    distance: float,
    tolerance: float = 1e-4,
    order: Order = Order.one_pn,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Complexes:
    """h_lm, to a tolerance on its own power. h+ - i hx is the sum of the modes times their spin-weighted harmonics."""
    return core.time_domain_mode(
        handle_of("time_domain_mode", inspiral),
        mode,
        times,
        distance,
        (tolerance, order, None, harmonics, max_harmonics, memory, tail_scale),
    )


@documented
def highest_frequency(
    inspiral: Signal,
    *,
    tolerance: float = 1e-4,
    order: Order = Order.one_pn,
    modes: Modes = None,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> float:
    """The highest frequency of the strain, in Hz. Sample at twice this."""
    return core.highest_frequency(
        handle_of("highest_frequency", inspiral),
        (tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale),
    )


@documented
def harmonics_of(
    inspiral: Signal,
    *,
    tolerance: float = 1e-4,
    order: Order = Order.one_pn,
    modes: Modes = None,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Integers:
    """The triples (l, m, p) that the strain holds at any time, as an array of shape (n, 3), by m, then p, then l."""
    options = (tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale)
    return np.array(core.harmonics_of(handle_of("harmonics_of", inspiral), options), dtype=np.intc).reshape(-1, 3)


@documented
def frequency_domain_harmonics(
    inspiral: Signal, frequencies: ArrayLike, *, distance: float, theta: float = 0.0, phi: float = 0.0, **options: Any
) -> HarmonicSpectra:
    """The spectrum, split into one row for each pair (m, p). Each row is a single chirp, as relative binning needs.

    The rows add up to the spectrum, within the tolerance. To get the same rows for every sample, pass the
    ``harmonics_of`` one signal as ``harmonics``. Each row costs about a third of a whole spectrum at few frequencies.
    """
    listed = harmonics_of(inspiral, **options).tolist()
    lines = {line: list(terms) for line, terms in groupby(listed, lambda triple: tuple(triple[1:]))}
    seen = {**options, "distance": distance, "theta": theta, "phi": phi}
    rows = np.empty((2, len(lines), *np.shape(frequencies)), complex)
    for k, terms in enumerate(lines.values()):
        rows[:, k] = frequency_domain_strain(inspiral, frequencies, **{**seen, "harmonics": terms})
    m, p = np.array(list(lines), dtype=np.intc).reshape(-1, 2).T
    return HarmonicSpectra(m, p, rows[0], rows[1])

"""The strain of an inspiral, or of a whole signal."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import core
from .._docs import documented
from .._errors import ModelWarning
from .._types import (
    Complexes,
    Harmonics,
    Integers,
    Mode,
    Modes,
    Order,
    Polarizations,
    Spectrum,
    TailScale,
)
from .coalescence import Coalescence
from .signal import Signal, handle_of


def strain_options(
    signal: Signal | None,
    tolerance: float = 1e-4,
    order: Order | None = None,
    modes: Modes = None,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> tuple[Any, ...]:
    """As the compiled module takes them. No signal stands for whole ones."""
    if order is Order.one_pn and (signal is None or isinstance(signal, Coalescence)):
        text = "eccmodes: order = one_pn is ignored, since the amplitudes of a whole signal are always at 2PN order"
        warnings.warn(text, ModelWarning, stacklevel=3)
    return tolerance, Order.one_pn if order is None else order, modes, harmonics, max_harmonics, memory, tail_scale


@documented
def time_domain_strain(
    inspiral: Signal,
    times: ArrayLike,
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    tolerance: float = 1e-4,
    order: Order | None = None,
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
            strain_options(inspiral, tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale),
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
    order: Order | None = None,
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
            strain_options(inspiral, tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale),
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
    order: Order | None = None,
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
        strain_options(inspiral, tolerance, order, None, harmonics, max_harmonics, memory, tail_scale),
    )


@documented
def highest_frequency(
    inspiral: Signal,
    *,
    tolerance: float = 1e-4,
    order: Order | None = None,
    modes: Modes = None,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> float:
    """The highest frequency of the strain, in Hz. Sample at twice this."""
    return core.highest_frequency(
        handle_of("highest_frequency", inspiral),
        strain_options(inspiral, tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale),
    )


@documented
def harmonics_of(
    inspiral: Signal,
    *,
    tolerance: float = 1e-4,
    order: Order | None = None,
    modes: Modes = None,
    harmonics: Harmonics | None = None,
    max_harmonics: int = 200_000,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Integers:
    """The triples (l, m, p) that the strain holds at any time, as an array of shape (n, 3), by m, then p, then l."""
    options = strain_options(inspiral, tolerance, order, modes, harmonics, max_harmonics, memory, tail_scale)
    return np.array(core.harmonics_of(handle_of("harmonics_of", inspiral), options), dtype=np.intc).reshape(-1, 3)

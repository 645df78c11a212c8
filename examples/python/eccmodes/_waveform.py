"""The strain of an inspiral."""

from numpy.typing import ArrayLike

from ._core import core
from ._docs import documented
from ._inspiral import Inspiral, handle_of
from ._types import Complexes, Harmonics, Mode, Modes, Order, Polarizations, Spectrum, TailScale


@documented
def time_domain_strain(
    inspiral: Inspiral,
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
    """h+ and hx, which are zero outside the inspiral.

    With ``harmonics``, it holds just those and their mirror images, over the whole inspiral.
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
    inspiral: Inspiral,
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
    """The integrals of h+ and hx times exp(-2 pi i f t), by stationary phase.

    With ``harmonics``, it holds just those and their mirror images, over the whole inspiral.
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
    inspiral: Inspiral,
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
    inspiral: Inspiral,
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

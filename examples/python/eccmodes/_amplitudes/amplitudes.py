"""The amplitudes of harmonics, and their norms."""

from numpy.typing import ArrayLike

from .._core import core, gradient
from .._docs import documented
from .._types import Complexes, Gradient, Harmonics, Mode, Order, Reals, TailScale


@documented
def amplitude(
    mode: Mode,
    p: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Complexes:
    """N^{lm}_p of one mode. p and the five parameters broadcast against each other."""
    return core.amplitude(mode, p, (e, y, q, chi1, chi2), order, memory, tail_scale)


@documented
def amplitudes(
    harmonics: Harmonics,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Complexes:
    """N^{lm}_p of many harmonics, with the shape (harmonics, *the broadcast shape of the parameters)."""
    return core.amplitudes(harmonics, (e, y, q, chi1, chi2), order, memory, tail_scale)


@documented
def tail_amplitude(
    mode: Mode,
    p: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    x0: ArrayLike | None = None,
) -> Complexes:
    """The tail of Eq. (56) on the leading, non-spinning term of any mode."""
    return core.tail_amplitude(mode, p, (e, y, q, chi1, chi2), x0)


@documented
def spin_orbit_amplitude(
    mode: Mode,
    p: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
) -> Complexes:
    """The spin term in y^3, Eqs. (F1) and (F3)."""
    return core.spin_orbit_amplitude(mode, p, (e, y, q, chi1, chi2))


@documented
def norm_squared(
    mode: Mode | None = None,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Reals:
    """The sum over p of |N|^2 for one mode or, with no mode, for the whole strain."""
    return core.norm_squared(mode, (e, y, q, chi1, chi2), order, memory, tail_scale)


@documented
def modes_at(order: Order = Order.one_pn) -> list[Mode]:
    """The modes (l, m) with m >= 0 that contribute at an order."""
    return core.modes_at(order)


@documented
def amplitudes_gradient(
    harmonics: Harmonics,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Gradient:
    """The result of ``amplitudes``, with its exact derivatives by e, y, q and the two spins."""
    return Gradient(*gradient.amplitudes_gradient(harmonics, (e, y, q, chi1, chi2), order, memory, tail_scale))

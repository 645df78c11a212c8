"""The fewest harmonics that meet a tolerance."""

from numpy.typing import ArrayLike

from .._core import core
from .._docs import documented
from .._types import Harmonics, Modes, Order, Reals, Selection, TailScale, Track, WeightFunction, Weights


def _with_bound(weight: WeightFunction | None, bound: float | None) -> tuple[WeightFunction | None, float | None]:
    if weight is not None and not callable(weight):
        raise TypeError(f"eccmodes: weight must be a function of l, m and p, but it is {weight!r:.80}")
    return weight, getattr(weight, "bound", None) if bound is None else bound


def _each(weights: Weights, bound: float | None) -> list[tuple[WeightFunction | None, float | None]]:
    return [_with_bound(one, bound) for one in ([weights] if weights is None or callable(weights) else weights)]


@documented
def select_harmonics(
    tolerance: float,
    *,
    e: float,
    y: float,
    q: float = 1.0,
    chi1: float = 0.0,
    chi2: float = 0.0,
    order: Order = Order.one_pn,
    modes: Modes = (),
    max_harmonics: int = 10_000_000,
    weight: WeightFunction | None = None,
    max_weight: float | None = None,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Selection:
    """The fewest harmonics of one binary whose strain error is within the tolerance."""
    weighted = None if weight is None and max_weight is None else _with_bound(weight, max_weight)
    return tuple.__new__(
        Selection,
        core.select_harmonics(
            tolerance, e, y, q, chi1, chi2, order, modes, max_harmonics, weighted, memory, tail_scale
        ),
    )


@documented
def select_along(
    tolerance: float,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    modes: Modes = (),
    max_harmonics: int = 10_000_000,
    weight: Weights = None,
    max_weight: float | None = None,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Track:
    """The union of the selections at the nodes of a track. The weight may be a list, with one for each node."""
    return Track(
        *core.select_along(
            tolerance, (e, y, q, chi1, chi2), order, modes, max_harmonics, _each(weight, max_weight), memory, tail_scale
        )
    )


@documented
def strain_error(
    harmonics: Harmonics,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    modes: Modes = (),
    max_harmonics: int = 10_000_000,
    weight: Weights = None,
    max_weight: float | None = None,
    memory: bool = False,
    tail_scale: TailScale = TailScale.frequency,
) -> Reals:
    """The share of the power that your harmonics leave out, Eq. (28). Repeats and mirror images count once."""
    return core.strain_error(
        harmonics, (e, y, q, chi1, chi2), order, modes, max_harmonics, _each(weight, max_weight), memory, tail_scale
    )


@documented
def min_tolerance() -> float:
    """The smallest tolerance that is accepted: 64 epsilon."""
    return core.min_tolerance()

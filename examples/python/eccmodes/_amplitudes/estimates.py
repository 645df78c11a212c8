"""The paper's moments, estimates and asymptotic forms."""

from numpy.typing import ArrayLike

from .._core import core
from .._docs import documented
from .._types import (
    AsymptoticForm,
    Complexes,
    DebyeExpansion,
    Mode,
    Modes,
    Moments,
    Order,
    PowerLaw,
    PRange,
    Reals,
    TailScale,
)


@documented
def moments(
    mode: Mode,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> Moments:
    """How the power of a mode is spread over p, through 1PN order."""
    return Moments(*core.moments(mode, (e, y, q, chi1, chi2), order))


@documented
def estimate_counts(
    tolerance: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    modes: Modes = None,
    order: Order = Order.one_pn,
) -> dict[Mode, Reals]:
    """The number of harmonics that each contributing mode needs, Eq. (45)."""
    return core.estimate_counts(tolerance, (e, y, q, chi1, chi2), modes, order)


@documented
def estimate_tail_sum(n: ArrayLike, alpha: ArrayLike, p0: ArrayLike) -> Reals:
    """The last line of Eq. (49)."""
    return core.estimate_tail_sum(n, alpha, p0)


@documented
def estimate_tail_start(n: ArrayLike, alpha: ArrayLike, tolerance: ArrayLike) -> Reals:
    """p_n of Eq. (50)."""
    return core.estimate_tail_start(n, alpha, tolerance)


@documented
def estimate_p_range(e: ArrayLike, tolerance: ArrayLike, modes: Modes = None) -> PRange:
    """The window of Eq. (52). It is an estimate, not a bound."""
    return PRange(*core.estimate_p_range(e, tolerance, modes))


@documented
def decay_exponent(e: ArrayLike) -> Reals:
    """alpha of Eq. (48): far out, amplitudes fall as exp(-alpha |p|)."""
    return core.decay_exponent(e)


@documented
def debye_expansion(e: ArrayLike, p: ArrayLike) -> DebyeExpansion:
    """Debye's series for J_p(pe) and its derivative, Eq. (E1)."""
    return DebyeExpansion(*core.debye_expansion(e, p))


@documented
def debye_ratio(e: ArrayLike, p: ArrayLike, n: ArrayLike, n0: ArrayLike = 0) -> Reals:
    """J_{p+n}(pe) / J_{p+n0}(pe), Eq. (E6)."""
    return core.debye_ratio(e, p, n, n0)


@documented
def asymptotic_amplitude(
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
    """N^{lm}_p at large alpha |p|, at a cost that does not grow with p."""
    return core.asymptotic_amplitude(mode, p, (e, y, q, chi1, chi2), order, memory, tail_scale)


@documented
def leading_asymptotic_amplitude(
    mode: Mode,
    p: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> Complexes:
    """Eq. (E8) or (E9) as printed, through 1PN order."""
    return core.leading_asymptotic_amplitude(mode, p, (e, y, q, chi1, chi2), order)


@documented
def asymptotic_form(
    mode: Mode,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> AsymptoticForm:
    """The prefactors and exponents of Eq. (47), through 1PN order."""
    parts = core.asymptotic_form(mode, (e, y, q, chi1, chi2), order)
    return AsymptoticForm(PowerLaw(*parts[:2]), PowerLaw(*parts[2:]))

"""The orbit, and the modes and polarizations in time. Strains are in units of h0, which strain_scale gives."""

from numpy.typing import ArrayLike

from .._core import core
from .._docs import documented
from .._types import Complexes, Mode, OrbitalElements, OrbitState, Order, PhaseFactor, Polarizations, Reals, Selection


@documented
def eccentric_anomaly(e: ArrayLike, mean_anomaly: ArrayLike) -> Reals:
    """The u of Kepler's equation."""
    return core.eccentric_anomaly(e, mean_anomaly)


@documented
def orbital_elements(
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> OrbitalElements:
    """The constants of the orbit, through 1PN order."""
    return OrbitalElements(*core.orbital_elements((e, y, q, chi1, chi2), order))


@documented
def orbit_state(
    mean_anomaly: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> OrbitState:
    """Where the bodies are, through 1PN order."""
    return OrbitState(*core.orbit_state(mean_anomaly, (e, y, q, chi1, chi2), order))


@documented
def k_mode(
    mode: Mode,
    u: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> Complexes:
    """K^{lm} of Eq. (A1), through 1PN order."""
    return core.k_mode(mode, u, (e, y, q, chi1, chi2), order)


@documented
def f_mode(
    mode: Mode,
    mean_anomaly: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    form: PhaseFactor = PhaseFactor.expanded,
) -> Complexes:
    """F^{lm} of Eq. (11), the periodic part of a mode, through 1PN order."""
    return core.f_mode(mode, mean_anomaly, (e, y, q, chi1, chi2), order, form)


@documented
def h_mode(
    mode: Mode,
    mean_anomaly: ArrayLike,
    mean_phase: ArrayLike,
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    form: PhaseFactor = PhaseFactor.expanded,
) -> Complexes:
    """H^{lm} of Eq. (6), directly from the orbit, through 1PN order."""
    return core.h_mode(mode, mean_anomaly, mean_phase, (e, y, q, chi1, chi2), order, form)


@documented
def polarizations(
    mean_anomaly: ArrayLike,
    mean_phase: ArrayLike,
    *,
    theta: ArrayLike,
    phi: ArrayLike = 0.0,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
    form: PhaseFactor = PhaseFactor.expanded,
) -> Polarizations:
    """h+ and hx of Eq. (5), directly from the orbit, through 1PN order."""
    return Polarizations(*core.polarizations(mean_anomaly, mean_phase, theta, phi, (e, y, q, chi1, chi2), order, form))


@documented
def sum_harmonics(
    selection: Selection, mean_anomaly: ArrayLike, mean_phase: ArrayLike, *, theta: ArrayLike, phi: ArrayLike = 0.0
) -> Polarizations:
    """h+ and hx from harmonics, at any order."""
    return Polarizations(*core.sum_harmonics(selection, mean_anomaly, mean_phase, theta, phi))


@documented
def sum_mode(selection: Selection, mode: Mode, mean_anomaly: ArrayLike, mean_phase: ArrayLike) -> Complexes:
    """H^{lm} from harmonics, Eq. (9), at any order."""
    return core.sum_mode(selection, mode, mean_anomaly, mean_phase)


@documented
def spin_weighted_harmonic(mode: Mode, theta: ArrayLike, phi: ArrayLike = 0.0) -> Complexes:
    """The orthonormal harmonic of spin weight -2, for 2 <= l <= 8."""
    return core.spin_weighted_harmonic(mode, theta, phi)

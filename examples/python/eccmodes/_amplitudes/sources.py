"""Physical units, the parameters of other codes, and sources that hardly evolve."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import as_array
from .._core import core
from .._docs import documented
from .._errors import refusal
from .._types import Binary, Harmonics, HarmonicSignals, Mode, Noise, Order, Parameters, Reals
from .._weights import InverseNoise


@documented
def make_binary(
    *,
    m1: ArrayLike,
    m2: ArrayLike,
    e: ArrayLike,
    orbital_frequency: ArrayLike,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
) -> Binary:
    """The five parameters of the amplitudes, from what an observer knows."""
    return Binary(*core.make_binary((m1, m2, e, orbital_frequency, chi1, chi2)))


@documented
def binary_from(
    *,
    e: ArrayLike | None = None,
    e_squared: ArrayLike | None = None,
    q: ArrayLike | None = None,
    nu: ArrayLike | None = None,
    chi1: ArrayLike | None = None,
    chi2: ArrayLike | None = None,
    chi_eff: ArrayLike | None = None,
    dchi: ArrayLike | None = None,
    y: ArrayLike | None = None,
    x: ArrayLike | None = None,
    mean_motion: ArrayLike | None = None,
    orbital_frequency: ArrayLike | None = None,
    total_mass: ArrayLike | None = None,
    order: Order = Order.one_pn,
) -> Binary:
    """The five parameters of the amplitudes, from those of another code.

    Give e or e_squared; q or nu; chi1 and chi2, or chi_eff and dchi; and one of y, x, mean_motion and
    orbital_frequency. Without total_mass, the last two are in units with G = c = M = 1.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    return Binary(*core.binary_from(given, order))


@documented
def parameters_of(
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> Parameters:
    """The parameters that other codes use. The order is that of k, in the mean motion."""
    return Parameters(*core.parameters_of((e, y, q, chi1, chi2), order))


@documented
def mass_ratio_from_nu(nu: ArrayLike) -> Reals:
    """The q <= 1 of a symmetric mass ratio."""
    return core.mass_ratio_from_nu(nu)


@documented
def mass_in_seconds(mass: ArrayLike) -> Reals:
    """G M / c^3."""
    return core.mass_in_seconds(mass)


@documented
def orbital_frequency(
    *,
    total_mass: ArrayLike,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
) -> Reals:
    """omega / 2 pi in Hz, Eq. (31)."""
    return core.orbital_frequency((e, y, q, chi1, chi2), total_mass)


@documented
def harmonic_frequency(
    mode: Mode,
    p: ArrayLike,
    *,
    total_mass: ArrayLike,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    order: Order = Order.one_pn,
) -> Reals:
    """(p + m k) n / 2 pi in Hz, with its sign."""
    return core.harmonic_frequency(mode, p, (e, y, q, chi1, chi2), total_mass, order)


@documented
def strain_scale(
    *,
    total_mass: ArrayLike,
    distance: ArrayLike,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
) -> Reals:
    """h0 of Eq. (7), the unit of the amplitudes."""
    return core.strain_scale((e, y, q, chi1, chi2), total_mass, distance)


@documented
def tolerance_for_snr(snr: ArrayLike, log_likelihood_error: ArrayLike = 1.0) -> Reals:
    """The strain error that costs so much log-likelihood, Eq. (29)."""
    return core.tolerance_for_snr(snr, log_likelihood_error)


@documented
def harmonic_signals(
    harmonics: Harmonics,
    *,
    m1: ArrayLike,
    m2: ArrayLike,
    e: ArrayLike,
    orbital_frequency: ArrayLike,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    distance: ArrayLike,
    order: Order = Order.one_pn,
) -> HarmonicSignals:
    """The frequency, power and strain of harmonics, each with the shape (harmonics, *the shape of the sources)."""
    return HarmonicSignals(
        *core.harmonic_signals(harmonics, (m1, m2, e, orbital_frequency, chi1, chi2), distance, order)
    )


@documented
def harmonic_snrs(
    harmonics: Harmonics,
    *,
    m1: ArrayLike,
    m2: ArrayLike,
    e: ArrayLike,
    orbital_frequency: ArrayLike,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    distance: ArrayLike,
    duration: ArrayLike,
    noise: Noise,
    order: Order = Order.one_pn,
) -> Reals:
    """The signal-to-noise ratio of each harmonic of each source, averaged over the source's orientation.

    It is rms_strain sqrt(2 duration / S), so S is a sensitivity curve, with the detector's average response in it.
    """
    seconds, inverse = as_array("harmonic_snrs", "duration", duration, "s"), InverseNoise("harmonic_snrs", noise)
    if not np.all(np.isfinite(seconds) & (seconds > 0)):
        raise refusal("harmonic_snrs", "duration", seconds.tolist(), "finite and > 0")
    distances = as_array("harmonic_snrs", "distance", distance, "Mpc") * np.ones(seconds.shape)
    frequency, _, ratio = core.harmonic_snrs(harmonics, (m1, m2, e, orbital_frequency, chi1, chi2), distances, order)
    sounding = ratio > 0
    ratio[sounding] *= np.sqrt(2 * inverse(frequency[sounding]))
    return ratio * np.sqrt(seconds)

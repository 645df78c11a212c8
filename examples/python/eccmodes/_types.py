"""The enumerations and the results. docs/reference.md describes their C++ counterparts."""

from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.intc]
Mode = tuple[int, int]
Modes = Iterable[Mode] | None
WeightFunction = Callable[[Integers, Integers, Integers], ArrayLike]
Weights = WeightFunction | Sequence[WeightFunction] | None
Noise = Callable[[Reals], ArrayLike] | tuple[ArrayLike, ArrayLike] | Reals


class Order(IntEnum):
    """The post-Newtonian order of the amplitudes. The value is the highest power of y."""

    newtonian = 0
    half_pn = 1
    one_pn = 2
    one_and_half_pn = 3
    two_pn = 4


class TailScale(IntEnum):
    """The x0 in the logarithm of the tails: x, or y^2, which keeps it bounded as e -> 1."""

    frequency = 0
    periastron = 1


class Phasing(IntEnum):
    """The post-Newtonian order of an inspiral's evolution. The value is the highest power of y."""

    newtonian = 0
    half_pn = 1
    one_pn = 2
    one_and_half_pn = 3
    two_pn = 4
    two_and_half_pn = 5
    three_pn = 6
    three_and_half_pn = 7


class Ending(IntEnum):
    """Why an inspiral ends: at a limit that was asked for, where a series changes sign, or at its last node."""

    reached_y = 0
    reached_frequency = 1
    reached_time = 2
    y_series = 3
    e_series = 4
    k_series = 5
    last_node = 6


class PhaseFactor(IntEnum):
    """The form of exp(-im phi). The amplitudes are the Fourier coefficients of the expanded one."""

    expanded = 0
    exact = 1


class Selection(NamedTuple):
    """Harmonics in (l, m, p) order, with m >= 0, and p > 0 where m = 0."""

    l: Integers  # noqa: E741
    m: Integers
    p: Integers
    amplitude: Complexes
    strain_error: float


class Track(NamedTuple):
    """Harmonics in (l, m, p) order, each with the first and the last node that need it."""

    l: Integers  # noqa: E741
    m: Integers
    p: Integers
    first: Integers
    last: Integers


Harmonics = Iterable[tuple[int, int, int]] | Selection | Track | Integers


class Binary(NamedTuple):
    """What the amplitudes take. Pass it on as ``**binary._asdict()``."""

    e: Reals
    y: Reals
    q: Reals
    chi1: Reals
    chi2: Reals


class Gradient(NamedTuple):
    """Amplitudes, and their derivatives by each parameter. All six have the same shape."""

    value: Complexes
    e: Complexes
    y: Complexes
    q: Complexes
    chi1: Complexes
    chi2: Complexes


class Parameters(NamedTuple):
    """A binary in the parameters of other codes, with G = c = M = 1."""

    e_squared: Reals
    nu: Reals
    chi_eff: Reals
    dchi: Reals
    x: Reals
    mean_motion: Reals
    orbital_frequency: Reals


class HarmonicSignals(NamedTuple):
    """|f| in Hz, the power in units of c^5/G, and the root of h+^2 + hx^2 averaged over time and orientation."""

    frequency: Reals
    power: Reals
    rms_strain: Reals


class InspiralState(NamedTuple):
    """The orbit of an inspiral, or the rates of its four numbers."""

    e: Reals
    y: Reals
    mean_anomaly: Reals
    mean_phase: Reals


class Polarizations(NamedTuple):
    """h+ and hx in time."""

    plus: Reals
    cross: Reals


class Spectrum(NamedTuple):
    """h+ and hx in frequency."""

    plus: Complexes
    cross: Complexes


class OrbitalElements(NamedTuple):
    """Eq. (2), with M = 1."""

    a: Reals
    n: Reals
    e_r: Reals
    e_phi: Reals
    k: Reals


class OrbitState(NamedTuple):
    """Eqs. (1) and (4), with M = 1. The mean phase is lambda, and is 0 where the mean anomaly is."""

    u: Reals
    r: Reals
    v: Reals
    phi: Reals
    mean_phase: Reals
    w_phi: Reals


class Moments(NamedTuple):
    """The sums of p^n |N|^2, and the mean and the standard deviation of p: Eqs. (33) and (34)."""

    m0: Reals
    m1: Reals
    m2: Reals
    mean: Reals
    standard_deviation: Reals


class PRange(NamedTuple):
    """Values of p, with both ends."""

    min: Integers
    max: Integers


class DebyeExpansion(NamedTuple):
    """The leading factor, J_p(pe) and J'_p(pe): Eq. (E1)."""

    leading: Reals
    value: Reals
    derivative: Reals


class PowerLaw(NamedTuple):
    """kappa and n of Eq. (47)."""

    prefactor: Complexes
    exponent: Integers


class AsymptoticForm(NamedTuple):
    """The power laws toward either infinity of p."""

    positive: PowerLaw
    negative: PowerLaw

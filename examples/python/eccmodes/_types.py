"""The enumerations and the results. docs/reference.md describes their C++ counterparts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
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
    """Why an inspiral ends: at a limit that was asked for, where a series changes sign, at its last node, or where
    a neutron star touches the other body."""

    reached_y = 0
    reached_frequency = 1
    reached_time = 2
    y_series = 3
    e_series = 4
    k_series = 5
    last_node = 6
    contact = 7


class Origin(IntEnum):
    """What lies at t = 0 in a whole signal."""

    source = 0
    peak = 1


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


class Orientation(NamedTuple):
    """In the inertial frame, with the components along the last axis. ``normal`` is the direction of the orbital
    angular momentum, and ``frame`` the unit quaternion (w, x, y, z) that takes the co-precessing frame to the inertial
    one."""

    chi1: Reals
    chi2: Reals
    normal: Reals
    frame: Reals


class CircularModes(NamedTuple):
    """Another model's signal of the same masses and aligned spins: rising times in units of the total mass, and a dict
    from (l, m) to r h / M in LALSuite's convention. It needs the (2,2) mode, from inspiral to ringdown."""

    t: ArrayLike
    modes: Mapping[Mode, ArrayLike]


class Remnant(NamedTuple):
    """The mass in solar masses, and the size of the spin, which is negative if it points against the last orbit."""

    mass: float
    spin: float


class Eccentricity(NamedTuple):
    """An eccentricity, and the mean anomaly that goes with it."""

    e: Reals
    mean_anomaly: Reals


class HarmonicSpectra(NamedTuple):
    """A spectrum as a sum of single chirps. Row k has the phase m[k] (lambda - ell) + p[k] ell."""

    m: Integers
    p: Integers
    plus: Complexes
    cross: Complexes


class Response(NamedTuple):
    """A moving detector records plus(t) h+(t - delay(t)) + cross(t) hx(t - delay(t)). These are samples at rising times
    t, in seconds on the signal's clock, or constants. They are interpolated by polynomials through the nearest
    eight."""

    t: ArrayLike
    plus: ArrayLike
    cross: ArrayLike
    delay: ArrayLike = 0.0


class Detector(NamedTuple):
    """One at rest: its noise, as ``noise_weight`` takes it, and its two antenna patterns. ``slopes`` may give, for a
    parameter such as "ra", the derivatives of the two patterns and of the delay."""

    noise: Noise
    plus: float = 1.0
    cross: float = 0.0
    slopes: Mapping[str, tuple[float, float, float]] | None = None


class Bank(NamedTuple):
    """h+ and hx, by source and then by frequency, and which sources were refused."""

    plus: Complexes
    cross: Complexes
    refused: NDArray[np.bool_]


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

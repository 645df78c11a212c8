"""Weights for a selection: a detector's noise, and a direction. Their pickles name this module and its functions."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import as_array
from ._core import core
from ._docs import documented
from ._errors import InputError, refusal
from ._types import Noise, Order, Reals, WeightFunction


@dataclass(frozen=True)
class Weight:
    """A function of the arrays l, m and p, with a bound on it if one is known. Multiply two with ``*``."""

    factors: tuple[WeightFunction, ...]
    bound: float | None = None

    def __call__(self, l: ArrayLike, m: ArrayLike, p: ArrayLike) -> Reals:  # noqa: E741
        arrays = np.broadcast_arrays(l, m, p)
        return np.prod([np.broadcast_to(factor(*arrays), arrays[0].shape) for factor in self.factors], axis=0)

    def __mul__(self, other: "Weight") -> "Weight":
        if not isinstance(other, Weight):
            return NotImplemented
        bound = None if self.bound is None or other.bound is None else self.bound * other.bound
        return Weight(self.factors + other.factors, bound)


class InverseNoise:
    """1 / S(f). A table is interpolated in log f and log S. Outside it, and where S is 0 or inf, nothing is heard."""

    def __init__(self, function: str, noise: Noise) -> None:
        self._function, self._curve = function, noise if callable(noise) else None
        self.bound: float | None = None
        if callable(noise):
            return
        columns = noise if isinstance(noise, tuple) else as_array(function, "noise", noise, "").T
        if len(columns) != 2:
            raise InputError(f"eccmodes.{function}: a table of noise must be (f, S), or have the shape (n, 2)")
        f, density = as_array(function, "noise", columns[0], "Hz"), as_array(function, "noise", columns[1], "1 / Hz")
        if f.ndim != 1 or f.shape != density.shape or not np.all(np.isfinite(f) & (f >= 0) & (density >= 0)):
            raise InputError(f"eccmodes.{function}: a table of noise needs one S >= 0 for each finite f >= 0")
        if np.count_nonzero(f) < 2 or np.any(np.diff(f) <= 0):
            raise InputError(f"eccmodes.{function}: a table of noise needs two or more rising frequencies")
        self._f, density = f[f > 0], density[f > 0]
        self._log_f, self._deaf = np.log(self._f), (density == 0) | np.isinf(density)
        self._log_density = np.log(np.where(self._deaf, 1, density))
        self.bound = float(np.max(1.000001 * np.exp(-self._log_density), initial=0, where=~self._deaf))

    def __call__(self, f: Reals) -> Reals:
        if self._curve is None:
            log_f = np.log(np.clip(f, self._f[0], self._f[-1]))
            heard = (f >= self._f[0]) & (f <= self._f[-1]) & (np.interp(log_f, self._log_f, self._deaf) == 0)
            return np.where(heard, np.exp(-np.interp(log_f, self._log_f, self._log_density)), 0.0)
        density = np.broadcast_to(as_array(self._function, "noise", self._curve(f), "1 / Hz"), np.shape(f))
        if np.any(bad := ~(density > 0)):
            raise refusal(self._function, f"S({f[bad][0]} Hz)", float(density[bad][0]), "> 0")
        return 1 / density


def _heard(inverse: InverseNoise, source: tuple[object, ...], *harmonic: ArrayLike) -> Reals:
    return inverse(np.asarray(core.noise_weight(*harmonic, *source)))


def _seen(theta: float, *harmonic: ArrayLike) -> Reals:
    return core.direction_weight(*harmonic, theta)


@documented
def noise_weight(
    noise: Noise,
    *,
    total_mass: float,
    e: float,
    y: float,
    q: float = 1.0,
    chi1: float = 0.0,
    chi2: float = 0.0,
    order: Order = Order.one_pn,
) -> Weight:
    """1 / S at the frequency of each harmonic of one binary. With it, a tolerance is a share of the squared SNR."""
    source, inverse = ((e, y, q, chi1, chi2), total_mass, order), InverseNoise("noise_weight", noise)
    core.noise_weight(2, 2, 2, *source)  # checks the binary now
    return Weight((partial(_heard, inverse, source),), inverse.bound)


@documented
def direction_weight(theta: float) -> Weight:
    """The power that a harmonic and its mirror image send in a direction, over its average on the sky."""
    modes = np.array(core.modes_at(max(Order)))
    return Weight((partial(_seen, theta),), float(np.max(_seen(theta, *modes.T, 0))))

"""The derivatives of a spectrum, and a Fisher matrix from them."""

import warnings
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, as_array
from .._core import core
from .._docs import documented
from .._errors import InputError, ModelWarning, refusal, with_fields
from .._types import Detector, Reals, Spectrum
from .._weights import InverseNoise
from .coalescence import circular_arrays
from .signal import Signal, handle_of
from .waveform import strain_options

# In the order of the library's Parameter.
_PARAMETERS = (
    *("m1", "m2", "chi1", "chi2", "chi1x", "chi1y", "chi2x", "chi2y", "lambda1", "lambda2", "kappa1", "kappa2"),
    *("e", "orbital_frequency", "reference_time", "mean_anomaly", "mean_phase", "distance", "theta", "phi", "time"),
)


def _listed(function: str, parameters: Iterable[str]) -> list[str]:
    if isinstance(parameters, str):
        raise ArgumentError(f"eccmodes.{function}: parameters must be a list of names, but it is {parameters!r}")
    return list(parameters)


def _kept(name: str, value: Any) -> Any:
    """What an iterator yields, as it is needed more than once."""
    if not isinstance(value, Iterator):
        return value
    if not (items := list(value)):
        raise refusal("fisher_matrix", name, "an iterator that yields nothing", "a list")
    return items


def _checked(detectors: Iterable[Detector]) -> list[Detector]:
    listed = list(_kept("detectors", detectors))
    if not all(isinstance(one, Detector) for one in listed):
        raise ArgumentError(
            f"eccmodes.fisher_matrix: detectors must be a list of Detector, but it is {detectors!r:.80}"
        )
    for k, (_, plus, cross, slopes) in enumerate(listed):
        for name, value in (("plus", plus), ("cross", cross)):
            if not np.all(np.isfinite(value)):
                raise refusal("fisher_matrix", f"detectors[{k}].{name}", value, "finite")
        for name, slope in (slopes or {}).items():
            if not (isinstance(slope, Collection) and len(slope) == 3 and all(np.all(np.isfinite(x)) for x in slope)):
                raise refusal("fisher_matrix", f"detectors[{k}].slopes[{name!r}]", slope, "three finite numbers")
    return listed


def _parameters_of(function: str, signal: Signal) -> list[str]:
    handle_of(function, signal)
    maker, keywords, _ = signal._recipe
    if maker not in ("coalesce", "evolve"):
        raise InputError(f"eccmodes.{function}: an Inspiral through nodes has no source to differentiate by")
    unused = "reference_time" if keywords.get("reference_time") is None else "orbital_frequency"
    return [name for name in _PARAMETERS if name != unused]


@documented
def frequency_domain_derivatives(
    inspiral: Signal,
    frequencies: ArrayLike,
    parameters: Iterable[str],
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    **options: Any,
) -> dict[str, Spectrum]:
    """The derivative of ``frequency_domain_strain`` by each parameter.

    The other arguments of ``coalesce`` or ``evolve`` stay fixed, and so does any shift. Of an Inspiral, the sharp start
    and end are held, and so are its harmonics.
    """
    function = "frequency_domain_derivatives"
    known, names = _parameters_of(function, inspiral), _listed(function, parameters)
    if unknown := [name for name in names if name not in known]:
        error = InputError(f"eccmodes.{function}: parameters has {unknown[0]!r}, but each must be one of {known}")
        raise with_fields(error, "parameters", unknown[0], f"one of {known}")
    maker, keywords, shifts = inspiral._recipe
    shift = float(sum(as_array(function, "seconds", seconds, "s") for seconds in shifts))
    recipe = (maker, keywords, circular_arrays(keywords.get("circular")), shift)
    numbers, own = [_PARAMETERS.index(name) for name in names], strain_options(inspiral, **options)
    plus, cross = core.frequency_domain_derivatives(recipe, frequencies, distance, theta, phi, own, numbers)
    return {name: Spectrum(plus[k], cross[k]) for k, name in enumerate(names)}


@documented
def fisher_matrix(
    inspiral: Signal,
    frequencies: ArrayLike,
    parameters: Iterable[str],
    detectors: Iterable[Detector],
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    **options: Any,
) -> Reals:
    """The sum over detectors of 4 Re of the integral of dh_i conj(dh_j) / S, over two or more rising frequencies.

    A parameter is one of ``frequency_domain_derivatives``, or one that the ``slopes`` of the detectors name. One that
    is both acts through the signal and through the detector, as the time does while the Earth turns.
    """
    f, names = as_array("fisher_matrix", "frequencies", frequencies, "Hz"), _listed("fisher_matrix", parameters)
    if f.ndim != 1 or len(f) < 2 or not (f[0] >= 0 and np.all(np.diff(f) > 0)):
        raise refusal("fisher_matrix", "frequencies", f, "two or more, >= 0, and rising")
    detectors, known = _checked(detectors), _parameters_of("fisher_matrix", inspiral)
    placed = {name for one in detectors for name in one.slopes or ()}
    if both := sorted(placed & {"theta", "phi"} & set(names)):
        text = f"{both} move the observer as well as the detectors: give angles on the sky other names"
        warnings.warn(f"eccmodes.fisher_matrix: {text}", ModelWarning, stacklevel=2)
    view = {"distance": distance, "theta": theta, "phi": phi, **{name: _kept(name, x) for name, x in options.items()}}
    wanted = [x for x in names if x in known or x not in placed]
    own = frequency_domain_derivatives(inspiral, f, [*wanted, "distance"], **view)
    # With the harmonics of the derivatives, so that parameters that act alike stay degenerate.
    h = Spectrum(*(-float(as_array("fisher_matrix", "distance", distance, "Mpc")) * x for x in own["distance"]))
    widths = np.gradient(f) * np.concatenate([[0.5], np.ones(len(f) - 2), [0.5]])
    matrix = np.zeros((len(names), len(names)))
    for noise, plus, cross, slopes in detectors:
        rows = np.zeros((len(names), len(f)), complex)
        for row, name in zip(rows, names, strict=True):
            if name in wanted:
                row += plus * own[name].plus + cross * own[name].cross
            if slopes and name in slopes:
                of_plus, of_cross, of_delay = slopes[name]
                row += (
                    of_plus * h.plus
                    + of_cross * h.cross
                    - 2j * np.pi * f * of_delay * (plus * h.plus + cross * h.cross)
                )
        rows *= np.sqrt(4 * widths * InverseNoise("fisher_matrix", noise)(f))
        matrix += (rows @ rows.conj().T).real
    return matrix

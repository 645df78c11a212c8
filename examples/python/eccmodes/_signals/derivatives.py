"""The derivatives of a spectrum, and a Fisher matrix from them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, as_array
from .._core import core
from .._docs import documented
from .._errors import InputError
from .._types import Detector, Reals, Spectrum
from .._weights import InverseNoise
from .coalescence import circular_arrays
from .signal import Signal, handle_of
from .waveform import frequency_domain_strain, strain_options

# In the order of the library's Parameter.
_PARAMETERS = (
    *("m1", "m2", "chi1", "chi2", "chi1x", "chi1y", "chi2x", "chi2y", "lambda1", "lambda2", "kappa1", "kappa2"),
    *("e", "orbital_frequency", "reference_time", "mean_anomaly", "mean_phase", "distance", "theta", "phi", "time"),
)


def _listed(function: str, parameters: Iterable[str]) -> list[str]:
    if isinstance(parameters, str):
        raise ArgumentError(f"eccmodes.{function}: parameters must be a list of names, but it is {parameters!r}")
    return list(parameters)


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
    handle_of(function, inspiral)
    maker, keywords, shifts = inspiral._recipe
    if maker not in ("coalesce", "evolve"):
        raise InputError(f"eccmodes.{function}: an Inspiral through nodes has no source to differentiate by")
    unused = "reference_time" if keywords.get("reference_time") is None else "orbital_frequency"
    known, names = [name for name in _PARAMETERS if name != unused], _listed(function, parameters)
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"eccmodes.{function}: parameters has {unknown[0]!r}, but each must be one of {known}")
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
    detectors: Sequence[Detector],
    *,
    distance: float,
    theta: float = 0.0,
    phi: float = 0.0,
    **options: Any,
) -> Reals:
    """The sum over detectors of 4 Re of the integral of dh_i conj(dh_j) / S, over two or more rising frequencies.

    A parameter is one of ``frequency_domain_derivatives``, or one that the ``slopes`` of the detectors name.
    """
    f, names = as_array("fisher_matrix", "frequencies", frequencies, "Hz"), _listed("fisher_matrix", parameters)
    if f.ndim != 1 or len(f) < 2 or not (f[0] >= 0 and np.all(np.diff(f) > 0)):
        raise InputError("eccmodes.fisher_matrix: frequencies must be two or more, >= 0, and rising")
    if isinstance(detectors, Detector) or not all(isinstance(one, Detector) for one in detectors):
        raise ArgumentError(
            f"eccmodes.fisher_matrix: detectors must be a list of Detector, but it is {detectors!r:.80}"
        )
    placed = {name for one in detectors for name in one.slopes or ()}
    view = {"distance": distance, "theta": theta, "phi": phi, **options}
    own = frequency_domain_derivatives(inspiral, f, [name for name in names if name not in placed], **view)
    h = frequency_domain_strain(inspiral, f, **view)
    widths = np.gradient(f) * np.concatenate([[0.5], np.ones(len(f) - 2), [0.5]])
    matrix = np.zeros((len(names), len(names)))
    for noise, plus, cross, slopes in detectors:
        rows = np.zeros((len(names), len(f)), complex)
        for row, name in zip(rows, names, strict=True):
            if name in own:
                row += plus * own[name].plus + cross * own[name].cross
            else:
                of_plus, of_cross, of_delay = (slopes or {}).get(name, (0, 0, 0))
                row += (
                    of_plus * h.plus
                    + of_cross * h.cross
                    - 2j * np.pi * f * of_delay * (plus * h.plus + cross * h.cross)
                )
        rows *= np.sqrt(4 * widths * InverseNoise("fisher_matrix", noise)(f))
        matrix += (rows @ rows.conj().T).real
    return matrix

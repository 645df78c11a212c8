"""Arrays of sources: their spectra, and the same sources as they are at one frequency."""

import warnings
from collections.abc import Mapping
from inspect import signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import ArgumentError, as_array
from .._core import core
from .._docs import documented
from .._errors import Cause, Error, ModelWarning, outside_model
from .._types import Bank, Complexes, Origin, Reals
from .coalescence import Coalescence, coalesce, measured_eccentricity
from .source import completed
from .waveform import strain_options

_UNITS = {"m1": "solMass", "m2": "solMass", "distance": "Mpc", "max_duration": "s"}
_UNITS |= dict.fromkeys(("orbital_frequency", "start_frequency", "latest_start_frequency"), "Hz")
_UNITS |= dict.fromkeys(("mean_anomaly", "mean_phase", "theta", "phi"), "rad")
_BESIDE_SOURCE = (
    "reference_time",
    "start_frequency",
    "max_duration",
    "latest_start_frequency",
    "distance",
    "theta",
    "phi",
)


def _broadcast(function: str, given: Mapping[str, Any]) -> tuple[tuple[int, ...], dict[str, Reals]]:
    """The common shape, and each keyword that is not None as a flat array of that size."""
    completed(
        function,
        {name: x for name, x in given.items() if name not in _BESIDE_SOURCE},
        given.get("reference_time") is not None,
    )
    arrays = {name: as_array(function, name, x, _UNITS.get(name, "")) for name, x in given.items() if x is not None}
    try:
        shape = np.broadcast_shapes(*(x.shape for x in arrays.values()))
    except ValueError:
        shapes = {name: x.shape for name, x in arrays.items() if x.ndim}
        raise ArgumentError(f"eccmodes.{function}: the shapes {shapes} do not broadcast") from None
    return shape, {name: np.ascontiguousarray(np.broadcast_to(x, shape)).ravel() for name, x in arrays.items()}


@documented
def frequency_domain_bank(
    frequencies: ArrayLike,
    *,
    distance: ArrayLike,
    origin: Origin = Origin.source,
    threads: int = 0,
    out: Complexes | None = None,
    **sources: Any,
) -> Bank:
    """The spectra of many whole signals, with the same bits as one by one, on any number of threads.

    A source that is outside the model, or past a limit, is marked in ``refused``, and its spectrum is zero. No
    ModelWarning is given for single sources.
    """
    function = "frequency_domain_bank"
    options = {name: sources.pop(name) for name in list(signature(strain_options).parameters)[1:] if name in sources}
    shape, columns = _broadcast(function, {**sources, "distance": distance})
    f = as_array(function, "frequencies", frequencies, "Hz")
    if out is None:
        out = np.empty((2, *shape, *f.shape), complex)
    fits = isinstance(out, np.ndarray) and out.shape == (2, *shape, *f.shape) and out.dtype == complex
    if not (fits and out.flags.c_contiguous and out.flags.writeable):
        raise ArgumentError(
            f"eccmodes.{function}: out must be a contiguous, writable, complex array of shape {(2, *shape, *f.shape)}"
        )
    refused = core.frequency_domain_bank(columns, f.ravel(), origin, strain_options(None, **options), threads, out)
    return Bank(out[0], out[1], refused.astype(bool).reshape(shape))


def _time_at(signal: Coalescence, frequency: float) -> float:
    """Where the source has this frequency. That is the start, unless it lies in the plunge."""

    def excess(t: float) -> float:
        return signal.source_at(t)["orbital_frequency"] / frequency - 1

    early, late = signal.full_from, signal.peak
    if excess(early) > 1e-6:
        limit = frequency * (1 + excess(early))
        text = f"at least {limit:.4g}: before that the orbit is too eccentric for its series"
        raise outside_model(
            f"frequency = {frequency}, but it must be {text}", Cause.series, "frequency", frequency, limit
        )
    while excess(early) < -1e-9 and early < (middle := (early + late) / 2) < late:
        early, late = (middle, late) if excess(middle) < 0 else (early, middle)
    return early


@documented
def sources_at_frequency(frequency: float, **sources: Any) -> dict[str, Reals]:
    """The same binaries where the orbit has one frequency, as numbers to publish. It suits samples at a reference time.

    The result has the keywords of ``Coalescence.source_at``, in the orbit's frame there; ``measured_e`` and
    ``measured_mean_anomaly``, from ``measured_eccentricity``; and ``theta`` and ``phi`` of the observer in that frame.
    """
    function = "sources_at_frequency"
    frequency = float(as_array(function, "frequency", frequency, "Hz"))
    shape, columns = _broadcast(function, {**sources, "start_frequency": frequency})
    rows = []
    for k in range(int(np.prod(shape))):
        source: dict[str, Any] = {name: float(x[k]) for name, x in columns.items()}
        theta, phi, _ = (source.pop(name, 0.0) for name in ("theta", "phi", "distance"))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ModelWarning)
                signal = coalesce(**source, origin=Origin.peak)
            there = signal.source_at(t := _time_at(signal, frequency))
            aligned = {name: there[name] for name in ("m1", "m2", "e", "chi1", "chi2", "mean_anomaly")}
            there["measured_e"], there["measured_mean_anomaly"] = measured_eccentricity(
                **aligned, orbital_frequency=frequency
            )
        except Error as error:
            error.args = (f"eccmodes.{function}: source {k}: {error.args[0].removeprefix('eccmodes.')}",)
            raise
        w, *v = signal.orientation(t).frame
        sight = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
        x, y, z = sight + 2 * np.cross(v, np.cross(v, sight) - w * sight)
        rows.append({**there, "theta": np.arctan2(np.hypot(x, y), z), "phi": np.arctan2(y, x)})
    names = [name for name, value in rows[0].items() if value is not None] if rows else []
    return {name: np.reshape([row[name] for row in rows], shape) for name in names}

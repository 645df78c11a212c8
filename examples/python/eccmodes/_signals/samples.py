"""Samples to publish: the measured eccentricity, and arrays of sources as they are at one frequency."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import as_frequency
from .._core import core
from .._docs import documented
from .._errors import InputError, LimitError, OutsideModelError, refusal, warn_of_some
from .._types import Eccentricity, Origin, Reals
from .coalescence import Coalescence, made_from
from .source import Source, broadcast, completed

_EXTRAPOLATED = "no whole period of the radius is left before the peak, so the measured e is only an extrapolation"
_UNMEASURED = "the (2,2) mode shows no eccentricity there, as when no whole orbit is left: the measured pair is NaN"
_UNREACHED = "the model has no orbit at that frequency: all of the source is NaN"


def _signal(*, reference_time: float | None = None, start_frequency: float | None = None, **source: Any) -> Coalescence:
    """Only its orbit is wanted, so what coalesce warns of does not matter."""
    options = {"reference_time": reference_time, "start_frequency": start_frequency, "origin": Origin.peak}
    return made_from({**completed("coalesce", source, reference_time is not None), **options, "circular": None})


def _turns_left(signal: Coalescence, t: float) -> tuple[float, float]:
    """The periods of the radius, and the orbits, from t to the peak."""
    state = signal([t, signal.peak])
    return np.ptp(state.mean_anomaly) / (2 * np.pi), np.ptp(state.mean_phase) / (2 * np.pi)


def _warn_of_plunge(function: str, *source: ArrayLike) -> None:
    warn_of_some(function, np.asarray(core.is_measurable(*source) == 0), _EXTRAPOLATED, stacklevel=4)


@documented
def measured_eccentricity(
    *,
    m1: ArrayLike,
    m2: ArrayLike,
    e: ArrayLike,
    orbital_frequency: ArrayLike,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    mean_anomaly: ArrayLike = 0.0,
) -> Eccentricity:
    """The e and the mean anomaly that gw_eccentricity (arXiv:2302.11257) would measure in the signal of ``coalesce``.

    They hold where the mean frequency of the (2,2) mode is twice ``orbital_frequency``. No waveform is made.
    A ModelWarning counts the sources that fail ``is_measurable``.
    """
    measured = Eccentricity(*core.measured_eccentricity(m1, m2, e, orbital_frequency, chi1, chi2, mean_anomaly))
    _warn_of_plunge("measured_eccentricity", m1, m2, e, orbital_frequency, chi1, chi2, mean_anomaly)
    return measured


@documented
def model_eccentricity(
    *,
    m1: ArrayLike,
    m2: ArrayLike,
    e: ArrayLike,
    orbital_frequency: ArrayLike,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    mean_anomaly: ArrayLike = 0.0,
) -> Eccentricity:
    """The inverse of ``measured_eccentricity``. Here e and the mean anomaly are the measured ones."""
    own = Eccentricity(*core.model_eccentricity(m1, m2, e, orbital_frequency, chi1, chi2, mean_anomaly))
    _warn_of_plunge("model_eccentricity", m1, m2, own.e, orbital_frequency, chi1, chi2, own.mean_anomaly)
    return own


@documented
def is_measurable(
    *,
    m1: ArrayLike,
    m2: ArrayLike,
    e: ArrayLike,
    orbital_frequency: ArrayLike,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    mean_anomaly: ArrayLike = 0.0,
) -> NDArray[np.bool_]:
    """False for an eccentric source that has no whole period of the radius left before the peak.

    ``measured_eccentricity`` only extrapolates there. Here e and the mean anomaly are those that ``coalesce`` takes.
    """
    return core.is_measurable(m1, m2, e, orbital_frequency, chi1, chi2, mean_anomaly) == 1


def _time_at(signal: Coalescence, frequency: float) -> float | None:
    """Where the source has this frequency, if it does. That is the start, unless it lies in the plunge."""

    def excess(t: float) -> float:
        return signal.source_at(t)["orbital_frequency"] / frequency - 1

    early, late = signal.full_from, signal.peak
    while excess(early) < -1e-9 and early < (middle := (early + late) / 2) < late:
        early, late = (middle, late) if excess(middle) < 0 else (early, middle)
    return early if abs(excess(early)) <= 1e-6 else None


def _axes(theta: float, phi: float) -> Reals:
    """The line of sight, and the directions in which theta and phi grow."""
    flat, up = np.array([np.cos(phi), np.sin(phi), 0]), np.array([0, 0, 1])
    return np.array(
        [np.sin(theta) * flat + np.cos(theta) * up, np.cos(theta) * flat - np.sin(theta) * up, np.cross(up, flat)]
    )


def _observer_in(frame: Reals, theta: float, phi: float) -> dict[str, float]:
    """The angles in the frame of a quaternion, and the turn from the new axes of the polarization to the old."""
    (w, *v), old = frame, _axes(theta, phi)[:2]
    (x, y, z), along_theta = old + 2 * np.cross(v, np.cross(v, old) - w * old)
    theta, phi = np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
    along, across = _axes(theta, phi)[1:] @ along_theta
    return {"theta": theta, "phi": phi, "turn": np.arctan2(across, along)}


def _described(source: dict[str, Any], frequency: float) -> dict[str, float]:
    """It lacks what the source does not have at that frequency."""
    theta, phi = (source.pop(name, 0.0) for name in ("theta", "phi"))
    for name, angle in (("theta", theta), ("phi", phi)):
        if not np.isfinite(angle):
            raise refusal("sources_at_frequency", name, angle, "finite")
    try:
        signal = _signal(**source, start_frequency=frequency)
    except (OutsideModelError, LimitError):
        return {}
    if (t := _time_at(signal, frequency)) is None:
        return {}
    there = signal.source_at(t) | _observer_in(signal.orientation(t).frame, theta, phi)
    there["periods"], orbits = _turns_left(signal, t)
    if orbits >= 1:
        aligned = (there["m1"], there["m2"], there["e"], frequency, there["chi1"], there["chi2"], there["mean_anomaly"])
        with suppress(OutsideModelError):
            there["measured_e"], there["measured_mean_anomaly"] = core.measured_eccentricity(*aligned)
    return there


def described_at(function: str, frequency: float, sources: Mapping[str, Any]) -> tuple[dict[str, Reals], Reals]:
    """The result of sources_at_frequency, and the turn of the polarization's axes."""
    frequency = as_frequency(function, "frequency", frequency)
    shape, columns = broadcast(function, sources)
    used = [name for name in (*Source.__annotations__, "reference_time", "theta", "phi") if name in columns]
    rows = []
    for k in range(int(np.prod(shape))):
        try:
            rows.append(_described({name: float(columns[name][k]) for name in used}, frequency))
        except InputError as error:
            error.args = (f"eccmodes.{function}: source {k}: {error.args[0].removeprefix('eccmodes.')}",)
            raise

    def column(name: str) -> Reals:
        return np.reshape([row.get(name, np.nan) for row in rows], shape)

    names = [name for name in Source.__annotations__ if name in columns or not name.startswith("kappa")]
    there = {name: column(name) for name in (*names, "measured_e", "measured_mean_anomaly", "theta", "phi")}
    unreached, unmeasured = np.isnan(there["e"]), np.isnan(there["measured_e"])
    warn_of_some(function, unreached, _UNREACHED, stacklevel=4)
    warn_of_some(function, unmeasured & ~unreached, _UNMEASURED, stacklevel=4)
    warn_of_some(function, ~unmeasured & (column("periods") < 1) & (there["e"] > 0), _EXTRAPOLATED, stacklevel=4)
    return there, column("turn")


@documented
def sources_at_frequency(frequency: float, **sources: Any) -> dict[str, Reals]:
    """The same binaries where the orbit has one frequency, as numbers to publish. It suits samples at a reference time.

    The result has the keywords of ``Coalescence.source_at``, in the orbit's frame there; ``measured_e`` and
    ``measured_mean_anomaly``, from ``measured_eccentricity``; and ``theta`` and ``phi`` of the observer in that frame.

    The measured pair is NaN where no whole orbit is left. All of a source is NaN if it is outside the model, or never
    has that frequency. A ModelWarning counts each kind.
    """
    return described_at("sources_at_frequency", frequency, sources)[0]

"""The keywords that describe a source. They stand here once, for every function that takes one."""

from collections.abc import Callable, Mapping
from inspect import Parameter, signature
from typing import Any, TypedDict, TypeVar

import numpy as np

from .._arguments import ArgumentError, as_array
from .._types import Reals


class _Required(TypedDict):
    m1: float
    m2: float
    e: float


class Source(_Required, total=False):
    """A number that is left out is 0, unless it may be None. Only a reference time can stand in for the frequency."""

    orbital_frequency: float | None
    chi1: float
    chi2: float
    mean_anomaly: float
    mean_phase: float
    chi1x: float
    chi1y: float
    chi2x: float
    chi2y: float
    lambda1: float
    lambda2: float
    kappa1: float | None
    kappa2: float | None


_DEFAULTS = {
    name: Parameter.empty if name in Source.__required_keys__ else 0.0 if kind is float else None
    for name, kind in Source.__annotations__.items()
}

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

Function = TypeVar("Function", bound=Callable[..., object])


def takes_source(function: Function) -> Function:
    """Shows the keywords of a source in the signature, in place of ``**source``."""
    own = signature(function)
    keywords = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=Source.__annotations__[name])
        for name, default in _DEFAULTS.items()
    ]
    options = [one for one in own.parameters.values() if one.kind is not Parameter.VAR_KEYWORD]
    function.__dict__["__signature__"] = own.replace(parameters=keywords + options)
    return function


def completed(function: str, source: Mapping[str, object], has_reference_time: bool = False) -> dict[str, Any]:
    """With the defaults filled in. The errors are those of a plain signature."""
    if unknown := source.keys() - _DEFAULTS.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {min(unknown)!r}")
    missing = set(Source.__required_keys__ - source.keys())
    if source.get("orbital_frequency") is None and not has_reference_time:
        missing.add("orbital_frequency")
    if missing:
        raise TypeError(f"{function}() missing required keyword-only arguments: {', '.join(sorted(missing))}")
    return {**_DEFAULTS, **source}


def broadcast(function: str, given: Mapping[str, Any]) -> tuple[tuple[int, ...], dict[str, Reals]]:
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

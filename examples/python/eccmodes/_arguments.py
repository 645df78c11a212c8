"""Turns whatever is not a plain float or array into one. The compiled module calls this."""

from numbers import Real
from typing import Any, NoReturn

import numpy as np

from ._errors import InputError, refusal
from ._types import Reals


class ArgumentError(TypeError, InputError):
    """An argument of the wrong kind."""


def _plain(label: str, value: Any, unit: str) -> Any:
    """Without units and masks, both of which NumPy would drop in silence."""
    if isinstance(value, list | tuple):
        return value if set(map(type, value)) <= {int, float} else [_plain(label, item, unit) for item in value]
    if np.ma.isMaskedArray(value) or hasattr(value, "unmasked"):
        if np.any(value.mask):
            raise InputError(f"{label} has masked elements: fill them, or leave them out")
        value = getattr(value, "unmasked", value)
    if getattr(value, "unit", None) is not None:
        try:
            return value.unit.to(unit, np.asarray(value))
        except (TypeError, ValueError) as error:
            wanted = f"be convertible to {unit}" if unit else "be a pure number"
            raise ArgumentError(f"{label} has the unit '{value.unit}', but it must {wanted}") from error
    if hasattr(value, "units"):
        raise ArgumentError(f"{label} has units, and only those of astropy can be converted")
    return value


def as_array(function: str, name: str, value: Any, unit: str) -> Reals:
    """A C-contiguous array of doubles, in the unit."""
    label = f"eccmodes.{function}: {name}"
    array = np.asarray(_plain(label, value, unit))
    if array.dtype.kind not in "biuf" and not (array.dtype == object and all(isinstance(x, Real) for x in array.flat)):
        raise ArgumentError(f"{label} must hold real numbers, but it is {value!r:.80}")
    return np.require(array, np.float64, ["C", "A"])


def as_frequency(function: str, name: str, value: Any) -> float:
    """One number in Hz, above 0."""
    if not 0 < (hertz := float(as_array(function, name, value, "Hz"))) < np.inf:
        raise refusal(function, name, hertz, "finite and > 0")
    return hertz


def refuse_array(function: str, name: str, instead: str) -> NoReturn:
    advice = f"; {instead} takes an array" if instead else ""
    raise ArgumentError(f"eccmodes.{function}: {name} is an array, but it must be one number{advice}")


def refuse_enum(function: str, name: str, value: object, enumeration: str) -> NoReturn:
    raise refusal(function, name, value, f"a member of eccmodes.{enumeration}")

"""The errors and the warning. Every error is a ValueError."""

import math
import warnings
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray


class Cause(IntEnum):
    """Why a source is outside the model. docs/trust.md describes each."""

    unstated = 0
    mass_ratio = 1
    spin = 2
    deformability = 3
    quadrupole = 4
    disruption = 5
    contact = 6
    after_peak = 7
    eccentric_plunge = 8
    after_end = 9
    series = 10
    unmeasurable = 11


class Error(ValueError):
    """The base of this module's errors."""


class InputError(Error):
    """An argument that is wrong in itself, such as a negative mass.

    ``name`` is the argument, ``value`` is what it was, and ``range`` says in words what it must be. They are empty, and
    the value None, for a mistake in the form of a call, such as arrays that do not broadcast.
    """

    name: str = ""
    value: object = None
    range: str = ""


class OutsideModelError(Error):
    """A valid source that the model does not cover. A sampler can give it zero likelihood, and go on.

    ``cause`` is a Cause. ``parameter`` names the argument to change, ``value`` is what it was, and the model takes it
    up to ``limit``, with the others as they are. The last two are None where they are not known.
    """

    cause: Cause = Cause.unstated
    parameter: str = ""
    value: float | None = None
    limit: float | None = None


class LimitError(Error):
    """Work past a stated limit, such as max_harmonics."""


class ModelWarning(UserWarning):
    """A call that works, but perhaps not as its author expects."""


def outside_model(message: str, cause: int, parameter: str, value: float, limit: float) -> OutsideModelError:
    """The compiled module calls this."""
    error = OutsideModelError(message)
    error.cause, error.parameter = Cause(cause), parameter
    error.value, error.limit = (None if math.isnan(x) else x for x in (value, limit))
    return error


def with_fields(error: InputError, name: str, value: object, allowed: str) -> InputError:
    error.name, error.value, error.range = name, value, allowed
    return error


def refusal(function: str, name: str, value: object, allowed: str) -> InputError:
    """In the words of the compiled module's."""
    message = f"eccmodes.{function}: {name} = {value!r:.80}, but it must be {allowed}"
    return with_fields(InputError(message), name, value, allowed)


def refused_input(message: str, name: str, value: str, allowed: str) -> InputError:
    """The compiled module calls this. It writes a number so that it reads back exactly."""
    try:
        return with_fields(InputError(message), name, float(value), allowed)
    except ValueError:
        return with_fields(InputError(message), name, value, allowed)


def retyped(error: Error, outside: type[OutsideModelError], limit: type[LimitError], *first: str) -> Error:
    """As one of the two subclasses by which an outside code knows a sample to skip. `first` precedes its message."""
    if not isinstance(error, OutsideModelError | LimitError):
        return error
    typed = (outside if isinstance(error, OutsideModelError) else limit)(*first, *error.args)
    typed.__dict__.update(error.__dict__)
    return typed


def warn_of_some(function: str, marked: NDArray[np.bool_], text: str, stacklevel: int) -> None:
    """One warning for all the sources of an array that are marked, if any are."""
    if marked.any():
        first = np.argwhere(marked)[0].tolist()
        which = f"in {marked.sum()} of {marked.size} sources, first at {first}, " if marked.ndim else ""
        warnings.warn(f"eccmodes.{function}: {which}{text}", ModelWarning, stacklevel=stacklevel)

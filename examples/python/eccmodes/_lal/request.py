"""One call of a plugin, and its errors in the user's own terms. Its frequencies are twice the orbital one."""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .._amplitudes.sources import mass_in_seconds
from .._errors import Cause, Error, InputError, LimitError, OutsideModelError, with_fields
from .settings import SettingError, Settings

PHI = math.pi / 2
SIDE_VIEW = 1.2  # an inclination at which every mode is heard, for estimates that must not miss one
SUN = float(mass_in_seconds(1.0))

# The library refuses these where a signal has too many cycles for its phase to be held.
_TOO_LONG = {
    *("the mean phase", "the mean phase at the start", "the phase from the source to the merger"),
    *("the phase of the highest harmonic", "the angular frequency times t", "the frequency times t"),
}
_SPIN_SIZES = {f"the size of (chi{body}x, chi{body}y, chi{body})": body for body in "12"}

Kind = TypeVar("Kind", bound=Error)


@dataclass
class Request:
    """One call of a plugin. `names` has the user's name for each keyword, and for "f_ref" and "f_start"."""

    settings: Settings
    names: Mapping[str, str]
    source: dict[str, Any]
    strain: dict[str, Any]
    f_ref: float
    f_start: float
    reference_time: float | None = None  # in place of f_ref
    limits: dict[str, float] = field(default_factory=dict)  # keywords of coalesce that may put off the start
    fixed: Container[str] = ()  # the user's names of those parameters that are settings

    def error(self, kind: type[Kind], reason: str, details: str = "") -> Kind:
        """Its first argument is the whole message. Its `reason` is the part that is the same for every sample."""
        sample = ", ".join(f"{self.names[key]} = {self.source[key]}" for key in ("m1", "m2", "e", "chi1", "chi2"))
        error = kind(f"{self.settings.model}: {reason}. {details or 'The source has'} {sample}")
        error.__dict__["reason"] = reason
        return error

    def named(self, key: str) -> str:
        if key == "f_ref" and self.reference_time is not None:
            return f"reference_time = {self.reference_time:g}"
        return f"{self.names[key]} = {getattr(self, key):g} Hz"

    def in_own_terms(self, error: Error) -> Error:
        """An error of the library, which names its own arguments, in those of the plugin."""
        if hasattr(error, "reason") or isinstance(error, TypeError | SettingError):
            return error
        if isinstance(error, OutsideModelError):
            return self._outside(error)
        if isinstance(error, InputError) and error.name not in _TOO_LONG:
            return self._refused(error)
        reason = f"the signal from {self.named('f_start')} is too long or too eccentric to compute: start it later"
        return self.error(LimitError, reason)

    def _refused(self, error: InputError) -> Error:
        """Whatever is not a parameter of the sample is a setting."""
        if not error.name:
            return SettingError(f"{self.settings.model}: {error}")
        names = {**self.names, "m1 + m2": f"{self.names['m1']} + {self.names['m2']}"}
        names.update({name: f"the spin of body {body}" for name, body in _SPIN_SIZES.items()})
        own = names.get(error.name, error.name)
        if error.name not in names or own in self.fixed:
            return self.settings.refusal_of(own, error.value, error.range)
        reason = f"{own} must be {error.range}{' in size' * (error.name in _SPIN_SIZES)}"
        return with_fields(self.error(InputError, reason, f"It is {error.value}, with"), own, error.value, error.range)

    def _outside(self, error: OutsideModelError) -> Error:
        """It keeps the cause, and has the parameter, its value and its limit as the user knows them."""
        key = {"orbital_frequency": "f_ref", "start_frequency": "f_start"}.get(error.parameter, error.parameter)
        name, at = self.names.get(key, key), self.named("f_start" if key == "f_start" else "f_ref")
        scale, offset = (2, 0) if key in ("f_ref", "f_start") else (1, -1 * key.startswith("kappa"))
        value, limit = (None if x is None else scale * x + offset for x in (error.value, error.limit))
        reason = {
            Cause.mass_ratio: f"the mass ratio is above {limit or 0:g}",
            Cause.spin: f"a spin along the orbit is above {abs(limit or 0):g} in size",
            Cause.deformability: f"{name} is above {limit or 0:g}",
            Cause.quadrupole: f"{name} is so large in size that it stops the inspiral",
            Cause.eccentric_plunge: f"the orbit is too eccentric at {at}: it plunges before it is round",
            Cause.after_end: f"the inspiral ends before {at}, where the source is described",
            Cause.series: f"the post-Newtonian series fail {'on the way to' if key == 'f_start' else 'at'} {at}",
        }.get(error.cause, f"the bodies merge or touch before {at}, where the source is described")
        own = self.error(OutsideModelError, reason, "" if limit is None else f"The limit of {name} is {limit:.6g} for")
        own.__dict__.update(cause=error.cause, parameter=name, value=value, limit=limit)
        return own

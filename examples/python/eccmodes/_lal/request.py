"""One call of a plugin, and its errors in the user's own terms. Its frequencies are twice the orbital one."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._amplitudes.sources import mass_in_seconds
from .._errors import Cause, Error, InputError, LimitError, OutsideModelError
from .settings import Settings

PHI = math.pi / 2
SUN = float(mass_in_seconds(1.0))

_REFUSAL = re.compile(r"eccmodes\.\w+: (?P<name>.+?) = (?P<value>\S+), but it must be (?P<requirement>.*)")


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

    def error(self, kind: type[Error], reason: str, details: str = "") -> Error:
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
        if hasattr(error, "reason") or isinstance(error, TypeError):
            return error
        if isinstance(error, OutsideModelError):
            return self._outside(error)
        name, value, requirement = found.groups() if (found := _REFUSAL.match(str(error))) else ("", "", "")
        if isinstance(error, InputError) and (name in self.names or name in ("reference_time", "m1 + m2")):
            own = " + ".join(self.names.get(part, part) for part in name.split(" + "))
            return self.error(InputError, f"{own} must be {requirement}", f"It is {value}, with")
        if size := re.match(r"the size of \(chi(\d)", name):
            return self.error(InputError, f"the spin of body {size[1]} must be {requirement} in size")
        reason = f"the signal from {self.named('f_start')} is too long or too eccentric to compute: start it later"
        return self.error(LimitError, reason)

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

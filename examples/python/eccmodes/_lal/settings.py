"""The settings that PyCBC and bilby share, as their users write them: in code, or as text in a configuration file."""

import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from enum import IntEnum
from typing import Any, TypeVar

from .._amplitudes.selection import min_tolerance
from .._errors import InputError, ModelWarning, with_fields
from .._types import Mode, TailScale
from . import frames

Member = TypeVar("Member", bound=IntEnum)
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False, "none": False}
_LEAST_TOLERANCE = min_tolerance()


class SettingError(InputError):
    """A mistake in the whole run, and not in one sample."""


class Settings:
    """What a plugin was given. Its errors carry the model's name, and the user's own names."""

    def __init__(self, model: str, given: Mapping[str, Any]) -> None:
        self.model, self.given = model, given

    def refusal(self, name: str, allowed: str, why: str = "") -> InputError:
        return self.refusal_of(name, self.given.get(name), allowed, why)

    def refusal_of(self, name: str, value: object, allowed: str, why: str = "") -> InputError:
        message = f"{self.model}: {name} = {value}, but it must be {allowed}{why and f': {why}'}"
        return with_fields(SettingError(message), name, value, allowed)

    def warn(self, text: str) -> None:
        """Python shows each text once, so it must not change from sample to sample."""
        warnings.warn(f"{self.model}: {text}", ModelWarning, stacklevel=2)

    def number(self, name: str, default: float = 0.0) -> float:
        value = self.given.get(name)
        try:
            return default if value is None else float(value)
        except (TypeError, ValueError):
            raise self.refusal(name, "a number") from None

    def finite(self, name: str) -> float:
        if not math.isfinite(value := self.number(name)):
            raise self.refusal(name, "finite")
        return value

    def maybe(self, name: str) -> float | None:
        return None if self.given.get(name) is None else self.number(name)

    def positive(self, name: str, default: float = 0.0) -> float:
        """As in LALSuite, 0 means the default."""
        if not 0 < (value := self.number(name) or default) < math.inf:
            raise self.refusal(name, "finite and > 0")
        return value

    def flag(self, name: str) -> bool:
        """PyCBC reads a name with no value as True."""
        value = self.given.get(name)
        if not isinstance(value, str):
            return bool(value)
        if (word := value.strip().lower()) in _TRUTH:
            return _TRUTH[word]
        if word not in ("", "0", "1", "0.0", "1.0"):
            raise self.refusal(name, "True or False")
        return word.startswith("1")

    def order(self, name: str, enumeration: type[Member], default: int = -1) -> Member:
        """From twice the post-Newtonian order, or -1 for the highest."""
        highest = len(enumeration) - 1
        if (value := self.number(name, default)) not in range(-1, highest + 1):
            raise self.refusal(name, f"-1, or from 0 to {highest}")
        return enumeration(highest if value == -1 else int(value))

    def require_uncut(self, name: str, needed: int, what: str) -> None:
        """An order that the model cannot set apart. It is taken wherever it would change nothing."""
        if (value := self.number(name, -1)) != -1 and not value >= needed:
            raise self.refusal(name, f"-1, or at least {needed}", f"{what} cannot be cut short")

    def tolerance(self) -> float:
        if not _LEAST_TOLERANCE <= (value := self.number("tolerance", 1e-4)) < 1:
            raise self.refusal("tolerance", f"in [{_LEAST_TOLERANCE:.2g}, 1)")
        return value

    def tail_scale(self) -> TailScale:
        value = self.given.get("tail_scale", TailScale.frequency)
        if not isinstance(value, TailScale) and value not in TailScale.__members__:
            raise self.refusal("tail_scale", f"one of {list(TailScale.__members__)}")
        return value if isinstance(value, TailScale) else TailScale[value]

    def modes(self, present: list[Mode], known: list[Mode]) -> list[Mode] | None:
        """The pairs of mode_array, up to ell_max. Those that are `known` but not `present` vanish under the other
        settings."""
        modes = self._listed_modes(present, known)
        if (highest := self.maybe("ell_max")) is None:
            return modes
        if not (kept := [mode for mode in modes or present if mode[0] <= highest]):
            raise self.refusal("ell_max", "high enough to leave a mode")
        return modes if len(kept) == len(modes or present) else kept

    def _listed_modes(self, present: Iterable[Mode], known: Iterable[Mode]) -> list[Mode] | None:
        if (given := self.given.get("mode_array")) is None:
            return None
        try:
            modes = [(float(degree), float(m)) for degree, m in given]
        except (TypeError, ValueError):
            raise self.refusal("mode_array", "pairs (l, m)") from None
        if not modes and isinstance(given, Iterator):
            raise self.refusal("mode_array", "a list", "an iterator serves only one call")
        asked, present, known = {(degree, abs(m)) for degree, m in modes}, set(present), set(known)
        if asked - known:
            raise self.refusal("mode_array", f"among {sorted(known)}, with either sign of m")
        if asked and not asked & present:
            raise self.refusal("mode_array", f"among {sorted(present)}", "this amplitude order has no other modes")
        if asked - present:
            self.warn(f"mode_array = {given}, but at this amplitude order the only modes are {sorted(present)}")
        if any(m < 0 for _, m in modes) and any((degree, -m) not in modes for degree, m in modes):
            self.warn("each (l, m) in mode_array brings (l, -m) with it")
        return [(int(degree), int(m)) for degree, m in modes]

    def warn_of_phase_marginalisation(self, modes: list[Mode] | None) -> None:
        """The likelihood is on the stack, as it is made or as it is called."""
        if modes and all(abs(m) == 2 for _, m in modes):
            return
        for caller in frames.likelihoods():
            own = getattr(caller, "__dict__", {})
            kind = getattr(type(caller), "name", None)
            if own.get("phase_marginalization") or own.get("marginalize_phase") or kind == "marginalized_phase":
                return self.warn("phase marginalisation is wrong with more than the (2,2) mode: turn it off")
            if kind == "single_template":
                return self.warn(
                    "single_template scales one face-on signal, as phase marginalisation does: it needs (2,2) alone"
                )

"""LALSuite's conventions, which PyCBC and bilby share. Their frequencies are twice the orbital one."""

import math
from enum import IntEnum
from typing import Any, TypeVar

from ._inspiral import Inspiral, evolve
from ._types import TailScale
from ._waveform import highest_frequency

PHI = math.pi / 2

Member = TypeVar("Member", bound=IntEnum)


def member(enumeration: type[Member], name: str, value: int) -> Member:
    """From twice the post-Newtonian order, or -1 for the highest."""
    if value != -1 and value not in list(enumeration):
        raise ValueError(f"EccModes: {name} = {value}, but it must be -1, or from 0 to {int(max(enumeration))}")
    return max(enumeration) if value == -1 else enumeration(value)


def tail_scale(value: str | TailScale) -> TailScale:
    """A configuration file can give only its name."""
    if not isinstance(value, TailScale) and value not in TailScale.__members__:
        raise ValueError(f"EccModes: tail_scale = {value!r}, but it must be one of {list(TailScale.__members__)}")
    return value if isinstance(value, TailScale) else TailScale[value]


def inspiral(*, f_ref: float, f_start: float, **source: Any) -> Inspiral:
    """The source holds at f_ref. The inspiral starts at f_start, and ends at t = 0."""
    whole = evolve(**source, orbital_frequency=f_ref / 2, start_frequency=min(f_start, f_ref) / 2)
    if f_start > f_ref:
        e, _, mean_anomaly, mean_phase = whole(whole.time_of_frequency(f_start / 2))
        later = {**source, "e": e, "mean_anomaly": mean_anomaly, "mean_phase": mean_phase}
        whole = evolve(**later, orbital_frequency=f_start / 2)
    return whole.shifted(-whole.end)


def top_frequency(inspiral: Inspiral, keywords: dict[str, Any]) -> float:
    """The power of 2 that the signal stays below."""
    top = highest_frequency(
        inspiral, **{name: keywords[name] for name in keywords.keys() - {"distance", "theta", "phi"}}
    )
    return 2.0 ** math.ceil(math.log2(max(top, 2 * float(inspiral.orbital_frequency(inspiral.end)))))

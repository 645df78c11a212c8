"""A whole signal: inspiral, merger and ringdown."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arguments import ArgumentError, as_array
from .._core import core
from .._docs import documented
from .._errors import ModelWarning
from .._types import CircularModes, Mode, Origin, Remnant
from .signal import Signal
from .source import Source, completed, takes_source

if TYPE_CHECKING:
    from typing_extensions import Unpack

DISRUPTED = "the black hole would tear its neutron star apart, and the signal's merger ignores that"
STARTS_LATE = "traced back, the orbit becomes too eccentric for its series, and the signal begins there"


class _Parts(NamedTuple):
    """What the compiled module gives for a whole signal."""

    handle: object
    start: float
    end: float
    full_from: float
    source: float
    peak: float
    is_disrupted: bool
    starts_late: bool
    modes: list[Mode]
    remnant: tuple[float, float] | None


class Coalescence(Signal):
    """A binary against time, in seconds, from ``coalesce``. It never changes, and it can be pickled.

    Its strain is zero before ``start``, fades in until ``full_from``, and has died away by ``end``.
    """

    _model = 2

    def __init__(self) -> None:
        raise TypeError("eccmodes.Coalescence is made by eccmodes.coalesce")

    def _make(self, maker: str, keywords: dict[str, Any], was_stored: bool) -> tuple[Any, ...]:
        return core.coalesce(keywords, circular_arrays(keywords["circular"]), was_stored)

    def _keep(self, parts: tuple[Any, ...]) -> None:
        self._parts = _Parts(*parts)

    def __repr__(self) -> str:
        return f"<eccmodes.Coalescence from {self.start:g} s to {self.end:g} s, with its peak at {self.peak:g} s>"

    @property
    def full_from(self) -> float:
        """The time from which the strain has its full size: that of the start frequency."""
        return self._parts.full_from

    @property
    def source(self) -> float:
        """The time at which the binary is as it was described."""
        return self._parts.source

    @property
    def peak(self) -> float:
        """The time of the peak of the (2,2) mode, in the orbit's own frame. For two neutron stars, of their merger."""
        return self._parts.peak

    @property
    def modes(self) -> list[Mode]:
        """With m >= 0. If the orbit precesses, they are in its own frame."""
        return list(self._parts.modes)

    @property
    def remnant(self) -> Remnant | None:
        """The black hole that is left. It is None after two neutron stars, and for your own modes of aligned spins."""
        return self._parts.remnant and Remnant(*self._parts.remnant)

    @property
    def is_disrupted(self) -> bool:
        """True if the black hole would tear its neutron star apart, which the signal ignores."""
        return self._parts.is_disrupted

    @property
    def starts_late(self) -> bool:
        """True if the orbit, traced back, became too eccentric for its series, so that the signal begins there."""
        return self._parts.starts_late


def circular_arrays(given: CircularModes | None) -> Any:
    """As the compiled module takes them."""
    return given and (given.t, [(mode, np.asarray(h).view(float)) for mode, h in given.modes.items()])


def _copied(circular: CircularModes) -> CircularModes:
    if not (isinstance(circular, CircularModes) and isinstance(circular.modes, Mapping)):
        raise ArgumentError("eccmodes.coalesce: circular must be a CircularModes, with a dict of modes")
    t = as_array("coalesce", "circular.t", circular.t, "").copy()
    modes = {}
    for mode, h in circular.modes.items():
        re, im = (
            as_array("coalesce", f"the circular mode {mode}", part(np.asanyarray(h)), "") for part in (np.real, np.imag)
        )
        if t.ndim != 1 or re.ndim != 1:
            raise ArgumentError("eccmodes.coalesce: the times and the modes of circular must have one dimension")
        modes[mode] = np.stack([re, im], axis=-1).view(complex)[:, 0]
    return CircularModes(t, dict(modes))


def made_from(keywords: dict[str, Any]) -> Coalescence:
    """From all the keywords of coalesce, and without its warnings."""
    signal = Coalescence.__new__(Coalescence)
    signal._follow(("coalesce", keywords, ()))
    return signal


@documented
@takes_source
def coalesce(
    *,
    start_frequency: float | None = None,
    circular: CircularModes | None = None,
    origin: Origin = Origin.source,
    reference_time: float | None = None,
    max_duration: float | None = None,
    latest_start_frequency: float | None = None,
    **source: "Unpack[Source]",
) -> Coalescence:
    """The whole signal of a source, through merger and ringdown.

    The source is given at ``orbital_frequency``, or else at ``reference_time``. The strain has its full size from
    ``start_frequency`` on, which may lie before or after the source, and at the latest from 300 M before the peak.
    OutsideModelError is raised for mass ratios above 20 and aligned spins above 0.99, unless ``circular`` is given, and
    for an orbit that is too eccentric at the plunge. A neutron star that would be torn apart brings a ModelWarning, and
    so does a signal that cannot be traced back to its start.

    The built-in circular model is fitted to SEOBNRv5HM (arXiv:2303.18039), and the eccentric terms to SEOBNRv5EHM
    (arXiv:2412.12823) and to simulations of the SXS collaboration (arXiv:2505.13378). Please cite all three.
    """
    keywords = completed("coalesce", source, reference_time is not None)
    keywords.update(start_frequency=start_frequency, origin=origin, reference_time=reference_time)
    keywords.update(max_duration=max_duration, latest_start_frequency=latest_start_frequency)
    keywords["circular"] = None if circular is None else _copied(circular)
    signal = made_from(keywords)
    for applies, text in ((signal.is_disrupted, DISRUPTED), (signal.starts_late, STARTS_LATE)):
        if applies:
            warnings.warn(f"eccmodes: {text}", ModelWarning, stacklevel=2)
    return signal

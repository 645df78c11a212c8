"""An inspiral: evolved from a source, or taken from another model."""

import warnings
from copy import deepcopy
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from .._core import core
from .._docs import documented
from .._errors import ModelWarning
from .._types import Ending, InspiralState, Phasing
from .signal import Signal
from .source import Source, completed, takes_source

if TYPE_CHECKING:
    from typing_extensions import Unpack

_QUIET_ERROR = 5e-3  # the default tolerance is an error of 1e-2, and the estimate may be half of the truth


class _Parts(NamedTuple):
    """What the compiled module gives for an inspiral."""

    handle: object
    start: float
    end: float
    ending: int
    interpolation_error: float


class Inspiral(Signal):
    """The orbit against time, in seconds. It never changes, and it can be pickled. ``evolve`` makes one too."""

    @documented
    def __init__(
        self,
        *,
        m1: float,
        m2: float,
        chi1: float = 0.0,
        chi2: float = 0.0,
        t: ArrayLike,
        e: ArrayLike,
        y: ArrayLike,
        mean_anomaly: ArrayLike,
        mean_phase: ArrayLike,
    ) -> None:
        """Through the nodes of your own model: arrays of one length, with t rising and the phases not wrapped.

        A ModelWarning comes if they are too few for the default tolerance of a strain."""
        nodes = dict(t=t, e=e, y=y, mean_anomaly=mean_anomaly, mean_phase=mean_phase)
        self._follow(("Inspiral", dict(m1=m1, m2=m2, chi1=chi1, chi2=chi2, **deepcopy(nodes)), ()))
        if self.interpolation_error > _QUIET_ERROR:
            text = (
                f"eccmodes.Inspiral: the nodes are too few or too noisy, and leave an error of about "
                f"{self.interpolation_error:.1g} in a strain: give more, evenly in the logarithm of the frequency"
            )
            warnings.warn(text, ModelWarning, stacklevel=2)

    def _keep(self, parts: tuple[Any, ...]) -> None:
        self._parts = _Parts(*parts)

    def __repr__(self) -> str:
        return f"<eccmodes.Inspiral from {self.start:g} s to {self.end:g} s, ending: {self.ending.name}>"

    @property
    def ending(self) -> Ending:
        """Why it ends there."""
        return Ending(self._parts.ending)

    @property
    def interpolation_error(self) -> float:
        """An estimate of the relative error that joining the nodes leaves in a strain. It is 0 after ``evolve``."""
        return self._parts.interpolation_error


@documented
@takes_source
def evolve(
    *,
    phasing: Phasing = Phasing.three_and_half_pn,
    end_y: float | None = None,
    end_frequency: float | None = None,
    end_time: float | None = None,
    start_frequency: float | None = None,
    start_time: float | None = None,
    phase_tolerance: float = 1e-5,
    max_steps: int = 10_000,
    **source: "Unpack[Source]",
) -> Inspiral:
    """The inspiral of a source under radiation reaction. The source's e, frequency and phases hold at t = 0."""
    keywords = dict(locals())
    keywords.update(completed("evolve", keywords.pop("source")))
    inspiral = Inspiral.__new__(Inspiral)
    inspiral._follow(("evolve", keywords, ()))
    return inspiral


@documented
def rates(
    *,
    e: ArrayLike,
    y: ArrayLike,
    q: ArrayLike = 1.0,
    chi1: ArrayLike = 0.0,
    chi2: ArrayLike = 0.0,
    phasing: Phasing = Phasing.three_and_half_pn,
) -> InspiralState:
    """The derivatives of e, y and the two phases by t / M that ``evolve`` integrates."""
    return InspiralState(*core.rates((e, y, q, chi1, chi2), phasing))

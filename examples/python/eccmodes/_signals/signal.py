"""What an inspiral and a whole signal have in common."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import core
from .._docs import documented
from .._errors import ModelWarning
from .._types import InspiralState, Orientation, Reals

if TYPE_CHECKING:
    from typing import Self

Recipe = tuple[str, dict[str, Any], tuple[float, ...]]


class Signal:
    """A subclass makes its parts from a recipe. They start with the compiled module's handle, the start and the end."""

    _parts: Any
    _model = 1  # it rises when the same source gives another signal

    def _make(self, maker: str, keywords: dict[str, Any], was_stored: bool) -> tuple[Any, ...]:
        return getattr(core, maker)(keywords)

    def _keep(self, parts: tuple[Any, ...]) -> None:
        raise NotImplementedError

    # A pickle holds the call that made the signal and its shifts, in the names of the public interface, and the version
    # of the model. Those of releases before 1.3.0 have no version, and are of model 1.
    def __getstate__(self) -> tuple[Any, ...]:
        return (*self._recipe, self._model)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        maker, keywords, shifts = state[:3]
        model = state[3] if len(state) > 3 else 1
        self._follow((maker, keywords, shifts), was_stored=True)
        if model != self._model:
            text = (
                f"eccmodes: this signal was stored with version {model} of the model, and has been made again from its "
                f"source with version {self._model}. The model has been corrected, so its strain differs"
            )
            warnings.warn(text, ModelWarning, stacklevel=2)

    def _follow(self, recipe: Recipe, was_stored: bool = False) -> None:
        maker, keywords, shifts = self._recipe = recipe
        self._keep(self._make(maker, keywords, was_stored))
        for seconds in shifts:
            self._keep(core.shifted(self._parts.handle, seconds))

    @property
    def start(self) -> float:
        """The first time, in seconds."""
        return self._parts.start

    @property
    def end(self) -> float:
        """The last time, in seconds."""
        return self._parts.end

    @documented
    def __call__(self, t: ArrayLike) -> InspiralState:
        """e, y and the two phases, for times from start to end."""
        return InspiralState(*core.state(self._parts.handle, t))

    @documented
    def orbital_frequency(self, t: ArrayLike) -> Reals:
        """omega / 2 pi in Hz, for times from start to end."""
        return core.frequency_at(self._parts.handle, t)

    @documented
    def orientation(self, t: ArrayLike) -> Orientation:
        """The spins and the frame of the orbit, for times from start to end."""
        return Orientation(*np.split(np.stack(core.orientation(self._parts.handle, t), axis=-1), [3, 6, 9], axis=-1))

    @documented
    def source_at(self, t: float) -> dict[str, Any]:
        """The keywords that describe the same binary at one time, up to a whole signal's peak, in the orbit's frame
        there.

        That frame, which ``orientation`` gives, is the inertial one of the new description.
        """
        return core.source_at(self._parts.handle, t)

    @documented
    def time_of_frequency(self, orbital_frequency: ArrayLike) -> Reals:
        """The first time at which the orbit has this frequency."""
        return core.time_of_frequency(self._parts.handle, orbital_frequency)

    @documented
    def shifted(self, seconds: float) -> "Self":
        """The same at other times. ``shifted(-inspiral.end)`` ends at t = 0."""
        later = type(self).__new__(type(self))
        later._keep(core.shifted(self._parts.handle, seconds))
        maker, keywords, shifts = self._recipe
        later._recipe = (maker, keywords, (*shifts, seconds))
        return later


def handle_of(function: str, inspiral: Signal) -> object:
    if not isinstance(inspiral, Signal):
        raise TypeError(
            f"eccmodes.{function}: inspiral must be an Inspiral or a Coalescence, but it is {inspiral!r:.80}"
        )
    return inspiral._parts.handle

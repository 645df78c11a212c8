"""One call of the generator, from gwsignal's parameters."""

import math
from typing import Any

import lal
import lalsimulation
import numpy as np
from astropy import units

from .._errors import Error, InputError, LimitError, OutsideModelError, retyped, with_fields
from .._lal import whole
from .._lal.calls import WholeCall
from .._lal.settings import Settings

_SHORTEST_ROOM = 3.5  # seconds before the peak, which fit the shortest segment in use, of 4 s
_EXTRA_CYCLES = 3  # that LALSuite adds before the start, for its taper
_WORTH_A_WARNING = 2e-2  # the share of the power that a short strain loses, for a mismatch of 1%

# Each parameter's name in PyCBC, and its unit there.
_PARAMETERS = {
    **{name: (name, "solMass") for name in ("mass1", "mass2")},
    **{f"spin{body}{axis}": (f"spin{body}{axis}", "") for body in "12" for axis in "xyz"},
    **{name: (name, "") for name in ("eccentricity", "lambda1", "lambda2", "tolerance", "reference_time")},
    "lmax": ("ell_max", ""),
    "lmax_nyquist": ("lmax_nyquist", ""),  # no sampling is refused, so it has nothing to check
    **{f"dQuadMon{body}": (f"dquad_mon{body}", "") for body in "12"},
    "distance": ("distance", "Mpc"),
    "inclination": ("inclination", "rad"),
    "phi_ref": ("coa_phase", "rad"),
    "meanPerAno": ("mean_per_ano", "rad"),
    "longAscNodes": ("long_asc_nodes", "rad"),
    "f22_start": ("f_lower", "Hz"),
    "f22_ref": ("f_ref", "Hz"),
    "f_start": ("f_start", "Hz"),
    "f_max": ("f_final", "Hz"),
    "deltaF": ("delta_f", "Hz"),
    "deltaT": ("delta_t", "s"),
}


class _DomainError(RuntimeError):
    """As LALSuite's. Its callers compare the first argument with these words, and then skip the sample."""

    WORDS = "Internal function call failed: Input domain error"

    def __str__(self) -> str:
        return ": ".join(self.args)


class OutsideModelDomainError(_DomainError, OutsideModelError):
    """For a source outside the model."""


class LimitDomainError(_DomainError, LimitError):
    """For work past a limit."""


class Call(WholeCall):
    """It needs no PyCBC, and says what the user called each parameter.

    `is_short` keeps a conditioned strain in time to the length of LALSuite's own, if nothing else sets its start."""

    def __init__(self, parameters: dict[str, Any], step: str, in_time: bool, is_short: bool = False) -> None:
        self.fades_in = bool(parameters.pop("condition", 0))
        given = {"mode_array": parameters.pop("ModeArray", None)}
        theirs = Settings(self.model, parameters)
        if missing := {"mass1", "mass2", "distance", "f22_start", step} - parameters.keys():
            raise with_fields(InputError(f"{self.model}: {sorted(missing)} must be given"), min(missing), None, "given")
        for name, value in parameters.items():
            if name in _PARAMETERS and value is not None:
                own, unit = _PARAMETERS[name]
                try:
                    given[own] = float(units.Quantity(value).to_value(unit))
                except (TypeError, ValueError) as error:
                    raise theirs.refusal(name, f"one number in '{unit}'") from error
            elif name not in ("approximant", "object", "module") and np.any(value):
                raise theirs.refusal(name, "0", f"the model takes only {sorted(_PARAMETERS)} and ModeArray")
        super().__init__(given, in_time)
        self.finds_its_start &= self.fades_in
        self.room = math.inf
        if is_short and self.finds_its_start and not self.request.limits:
            self.room = self._room_of_lalsuite()
            self.request.limits = whole.limits_of_length(self.room, self.f_lower)
        if "f22_ref" not in parameters and self.request.reference_time is None and self.f_lower != 20:
            self.settings.warn("no f22_ref is given, so it is f22_start, where gwsignal's own models take 20 Hz")
        self.step = self.settings.positive(_PARAMETERS[step][0])
        names = {own: name for name, (own, _) in _PARAMETERS.items()} | {"f_lower / 2": "f22_start / 2"}
        self.request.names = {key: names.get(name, name) for key, name in self.request.names.items()}

    def typed(self, error: Error) -> Error:
        return retyped(error, OutsideModelDomainError, LimitDomainError, _DomainError.WORDS)

    def _make(self) -> Any:
        signal = super()._make()
        if self.room < math.inf:
            bearable = self.latest_start(_WORTH_A_WARNING)
            start = min(2 * signal.orbital_frequency(signal.full_from), self.f_lower)
            if start > bearable:
                self.settings.warn(
                    "the strain is kept as short as LALSuite's, and may lose over 1% of the match above f22_start. "
                    "Start lower than you analyse, or give deltaF or f_start"
                )
        return signal

    def _room_of_lalsuite(self) -> float:
        """The time that its own conditioned models take at least, before their peak. A caller that names no segment, as
        RIFT does not, has sized one for those."""
        source = self.request.source
        masses = [source["m1"] * lal.MSUN_SI, source["m2"] * lal.MSUN_SI]
        if not all(0 < mass < math.inf for mass in masses):
            return _SHORTEST_ROOM
        spins = (max(source[name], 0) for name in ("chi1", "chi2"))  # the bound would take any spin as a delay
        chirp = lalsimulation.SimInspiralChirpTimeBound(self.f_lower, *masses, *spins)
        return max(_SHORTEST_ROOM, chirp + _EXTRA_CYCLES / self.f_lower)

    def first_time(self, signal: Any) -> float:
        """A fade that does not fit the room is cut short. It lies below f22_start."""
        if not self.fades_in:
            return signal.full_from
        return max(signal.start, min(-self.room, signal.full_from - _EXTRA_CYCLES / self.f_lower))

    def _sampled(self, signal: Any, strain: Any, step: float) -> Any:
        """What is left of such a fade rises from zero again, over as long as was cut, so that nothing jumps."""
        first = self.first_time(signal)
        if not (length := min(first - signal.start, signal.full_from - first)) > 0:
            return super()._sampled(signal, strain, step)

        def tapered(t: Any) -> Any:
            return np.sin(np.pi / 2 * np.minimum((t - first) / length, 1)) ** 2 * np.array(strain(t))

        return super()._sampled(signal, tapered, step)

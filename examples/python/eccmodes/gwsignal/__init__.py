"""EccModesIMR as a generator of LALSuite's ``gwsignal`` interface. This module needs LALSuite, gwpy and astropy."""

import sys
from functools import wraps
from typing import Any

import numpy as np
from astropy import units
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from lalsimulation.gwsignal import models
from lalsimulation.gwsignal.core.waveform import CompactBinaryCoalescenceGenerator

from .._errors import Error, InputError, LimitError, OutsideModelError
from .._lal.calls import WholeCall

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


class _Call(WholeCall):
    """It needs no PyCBC, and says what the user called each parameter."""

    def __init__(self, parameters: dict[str, Any], step: str, in_time: bool) -> None:
        self.fades_in = bool(parameters.pop("condition", 0))
        given = {"mode_array": parameters.pop("ModeArray", None)}
        if missing := {"mass1", "mass2", "distance", "f22_start", step} - parameters.keys():
            raise InputError(f"{self.model}: {sorted(missing)} must be given")
        for name, value in parameters.items():
            if name in _PARAMETERS and value is not None:
                own, unit = _PARAMETERS[name]
                try:
                    given[own] = float(units.Quantity(value).to_value(unit))
                except (TypeError, ValueError) as error:
                    raise InputError(
                        f"{self.model}: {name} = {value}, but it must be one number in '{unit}'"
                    ) from error
            elif name not in ("approximant", "object", "module") and np.any(value):
                raise InputError(
                    f"{self.model}: {name} = {value}, but it takes only {sorted(_PARAMETERS)} and ModeArray"
                )
        super().__init__(given, in_time)
        self.finds_its_start &= self.fades_in
        if "f22_ref" not in parameters and self.request.reference_time is None and self.f_lower != 20:
            self.settings.warn("no f22_ref is given, so it is f22_start, where gwsignal's own models take 20 Hz")
        self.step = self.settings.positive(_PARAMETERS[step][0])
        theirs = {own: name for name, (own, _) in _PARAMETERS.items()} | {"f_lower / 2": "f22_start / 2"}
        self.request.names = {key: theirs.get(name, name) for key, name in self.request.names.items()}

    def typed(self, error: Error) -> Error:
        if not isinstance(error, OutsideModelError | LimitError):
            return error
        kind = OutsideModelDomainError if isinstance(error, OutsideModelError) else LimitDomainError
        typed = kind(_DomainError.WORDS, *error.args)
        typed.__dict__.update(error.__dict__)
        return typed

    def first_time(self, signal: Any) -> float:
        return signal.start if self.fades_in else signal.full_from


class EccModesIMR(CompactBinaryCoalescenceGenerator):
    """Pass one to ``GenerateTDWaveform``, ``GenerateFDWaveform``, ``GenerateTDModes`` or ``GenerateFDModes``.

    The peak is at t = 0. It takes gwsignal's parameters, with component masses and Cartesian spins, and also
    ``reference_time``, ``f_start``, ``tolerance``, ``dQuadMon1`` and ``dQuadMon2``. With ``condition``, a strain in
    time starts smoothly, and early enough to fill the band above ``f22_start``. The spectrum always does.
    """

    def __init__(self) -> None:
        super().__init__()
        self._generation_domain = None
        self._update_domains()

    def _update_domains(self) -> None:
        """Both domains are the model's own, so gwsignal's functions find whichever they ask for."""
        self._implemented_domain = self._generation_domain or "freq"

    @property
    def metadata(self) -> dict[str, Any]:
        """Callers read from the implemented domain whether a spectrum needs a shift in time. This one needs none."""
        return {
            "type": "precessing_spin",
            "f_ref_spin": True,
            "modes": True,
            "polarizations": True,
            "implemented_domain": "freq",
            "generation_domain": self._generation_domain,
            "approximant": "EccModesIMR",
            "implementation": "Python",
            "conditioning_routines": "eccmodes",
        }

    def generate_fd_waveform(self, **parameters: Any) -> tuple[Any, Any]:
        """h+ and hx from 0 to f_max, which are zero below f22_start."""
        call = _Call(parameters, "deltaF", in_time=False)
        plus, cross = (FrequencySeries(h, f0=0, df=call.step, epoch=0, unit="s") for h in call.spectrum(call.step))
        return plus, cross

    def generate_td_waveform(self, **parameters: Any) -> tuple[Any, Any]:
        """h+ and hx, without what lies above the Nyquist frequency."""
        call = _Call(parameters, "deltaT", in_time=True)
        first, (plus, cross) = call.strain(call.step)
        return TimeSeries(plus, t0=first, dt=call.step), TimeSeries(cross, t0=first, dt=call.step)

    def generate_td_modes(self, **parameters: Any) -> dict[Any, Any]:
        """Summed at the azimuth pi/2 - phi_ref they give h+ - i hx."""
        call = _Call(parameters, "deltaT", in_time=True)
        first, modes = call.modes(call.step)
        series = {mode: TimeSeries(re + 1j * im, t0=first, dt=call.step) for mode, (re, im) in modes.items()}
        return {**series, "time_array": first + call.step * np.arange(len(series[min(series)]))}

    def generate_fd_modes(self, **parameters: Any) -> dict[Any, Any]:
        """The Fourier transforms of the modes, from -f_max to f_max, as LALSuite's own models give them."""
        call = _Call(parameters, "deltaF", in_time=False)
        modes = call.spectra_of_modes(call.step)
        size = len(modes[min(modes)])
        f = call.step * (np.arange(size) - size // 2)
        series = {mode: FrequencySeries(h, f0=f[0], df=call.step, epoch=0, unit="s") for mode, h in modes.items()}
        return {"frequency_array": f, **series}


def register() -> None:
    """Makes ``gwsignal_get_waveform_generator("EccModesIMR")`` give this generator, also in modules that have already
    imported that function. RIFT, dingo, pesummary and bilby look a generator up in this way. Call it once in each
    process."""
    plain = models.gwsignal_get_waveform_generator
    if getattr(plain, "knows_eccmodes", False):
        return

    @wraps(plain)
    def look_up(waveform_approximant: str, *more: Any, **keywords: Any) -> Any:
        return EccModesIMR() if waveform_approximant == _Call.model else plain(waveform_approximant, *more, **keywords)

    look_up.__dict__["knows_eccmodes"] = True
    for module in list(sys.modules.values()):
        names = getattr(module, "__dict__", {})
        for name in [name for name, value in list(names.items()) if value is plain]:
            setattr(module, name, look_up)

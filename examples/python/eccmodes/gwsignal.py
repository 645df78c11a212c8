"""EccModesIMR as a generator of LALSuite's ``gwsignal`` interface. This module needs LALSuite, gwpy and astropy."""

from typing import Any

import numpy as np
from astropy import units
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from lalsimulation.gwsignal.core.waveform import CompactBinaryCoalescenceGenerator

from ._errors import Error, InputError
from ._pycbc_calls import WholeCall

# Each parameter's name in PyCBC, and its unit there.
_PARAMETERS = {
    **{name: (name, "solMass") for name in ("mass1", "mass2")},
    **{f"spin{body}{axis}": (f"spin{body}{axis}", "") for body in "12" for axis in "xyz"},
    **{name: (name, "") for name in ("eccentricity", "lambda1", "lambda2", "tolerance")},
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


class _Call(WholeCall):
    """It needs no PyCBC, and says what the user called each parameter."""

    def __init__(self, parameters: dict[str, Any], step: str, in_time: bool) -> None:
        self.fades_in = bool(parameters.pop("condition", 0))
        given = {"mode_array": parameters.pop("ModeArray", None)}
        if missing := {"mass1", "mass2", "distance", "f22_start", step} - parameters.keys():
            raise InputError(f"{self.model}: {sorted(missing)} must be given")
        for name, value in parameters.items():
            if name in _PARAMETERS:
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
        self.step = self.settings.positive(_PARAMETERS[step][0])
        theirs = {own: name for name, (own, _) in _PARAMETERS.items()} | {"f_lower / 2": "f22_start / 2"}
        self.request.names = {key: theirs.get(name, name) for key, name in self.request.names.items()}

    def typed(self, error: Error) -> Error:
        return error

    def first_time(self, signal: Any) -> float:
        return signal.start if self.fades_in else signal.full_from


class EccModesIMR(CompactBinaryCoalescenceGenerator):
    """Pass one to ``GenerateTDWaveform``, ``GenerateFDWaveform`` or ``GenerateTDModes``. The peak is at t = 0.

    It takes gwsignal's parameters, with component masses and Cartesian spins, and also ``f_start``, ``tolerance``,
    ``dQuadMon1`` and ``dQuadMon2``. With ``condition``, a strain in time has the signal's own smooth start before
    ``f22_start``. The spectrum always has it.
    """

    def __init__(self) -> None:
        super().__init__()
        self._generation_domain = None
        self._update_domains()

    @property
    def metadata(self) -> dict[str, Any]:
        """Both domains are the model's own, so gwsignal is told of whichever it asks for."""
        return {
            "type": "precessing_spin",
            "f_ref_spin": True,
            "modes": True,
            "polarizations": True,
            "implemented_domain": self._generation_domain or "freq",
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

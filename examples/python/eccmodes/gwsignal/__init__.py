"""EccModesIMR as a generator of LALSuite's ``gwsignal`` interface. This module needs LALSuite, gwpy and astropy."""

import sys
from functools import wraps
from typing import Any

import numpy as np
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from lalsimulation.gwsignal import models
from lalsimulation.gwsignal.core.waveform import CompactBinaryCoalescenceGenerator

from ._calls import Call, LimitDomainError, OutsideModelDomainError
from ._pesummary import Polarizations

__all__ = ["EccModesIMR", "LimitDomainError", "OutsideModelDomainError", "register"]

# dingo divides by the size of each mode. So one that vanishes gets this size, which is nothing beside any strain.
_EMPTY_MODE = 1e-200


class EccModesIMR(CompactBinaryCoalescenceGenerator):
    """Pass one to ``GenerateTDWaveform``, ``GenerateFDWaveform``, ``GenerateTDModes`` or ``GenerateFDModes``.

    The peak is at t = 0. It takes gwsignal's parameters, with component masses and Cartesian spins, and also
    ``reference_time``, ``f_start``, ``tolerance``, ``dQuadMon1`` and ``dQuadMon2``. A spectrum starts as early as a
    segment of 1 / ``deltaF`` allows, from half of ``f22_start`` to ``f22_start``. So does a strain in time with
    ``condition``, which needs no ``deltaF``.
    """

    _is_short = False  # as in Call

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
        call = Call(parameters, "deltaF", in_time=False)
        plus, cross = (FrequencySeries(h, f0=0, df=call.step, epoch=0, unit="s") for h in call.spectrum(call.step))
        return plus, cross

    def generate_td_waveform(self, **parameters: Any) -> tuple[Any, Any]:
        """h+ and hx, without what lies above the Nyquist frequency."""
        call = Call(parameters, "deltaT", in_time=True, is_short=self._is_short)
        first, (plus, cross) = call.strain(call.step)
        return TimeSeries(plus, t0=first, dt=call.step), TimeSeries(cross, t0=first, dt=call.step)

    def generate_td_modes(self, **parameters: Any) -> dict[Any, Any]:
        """Summed at the azimuth pi/2 - phi_ref they give h+ - i hx."""
        call = Call(parameters, "deltaT", in_time=True, is_short=self._is_short)
        first, modes = call.modes(call.step)
        values = {mode: re + 1j * im for mode, (re, im) in modes.items()}
        series = {
            mode: TimeSeries(h if h.any() else h + _EMPTY_MODE, t0=first, dt=call.step) for mode, h in values.items()
        }
        return {**series, "time_array": first + call.step * np.arange(len(series[min(series)]))}

    def generate_fd_modes(self, **parameters: Any) -> dict[Any, Any]:
        """The Fourier transforms of the modes, from -f_max to f_max, as LALSuite's own models give them."""
        call = Call(parameters, "deltaF", in_time=False)
        modes = call.spectra_of_modes(call.step)
        size = len(modes[min(modes)])
        f = call.step * (np.arange(size) - size // 2)
        series = {mode: FrequencySeries(h, f0=f[0], df=call.step, epoch=0, unit="s") for mode, h in modes.items()}
        return {"frequency_array": f, **series}

    def _generate_waveform_class(self, **parameters: Any) -> Polarizations:
        """pesummary calls this, and not gwsignal's functions."""
        return Polarizations(parameters)


def register() -> None:
    """Makes ``gwsignal_get_waveform_generator("EccModesIMR")`` give this generator, also in modules that have already
    imported that function. RIFT, dingo, pesummary and bilby look a generator up in this way. Call it once in each
    process.

    RIFT sizes its segment for LALSuite's models, and does not pass it on. So without a ``deltaF``, a generator that is
    looked up keeps a conditioned strain in time as short as theirs."""
    plain = models.gwsignal_get_waveform_generator
    if getattr(plain, "knows_eccmodes", False):
        return

    @wraps(plain)
    def look_up(waveform_approximant: str, *more: Any, **keywords: Any) -> Any:
        if waveform_approximant != Call.model:
            return plain(waveform_approximant, *more, **keywords)
        generator = EccModesIMR()
        generator._is_short = True
        return generator

    look_up.__dict__["knows_eccmodes"] = True
    for module in list(sys.modules.values()):
        names = getattr(module, "__dict__", {})
        for name in [name for name, value in list(names.items()) if value is plain]:
            setattr(module, name, look_up)

"""The approximants ``EccModesIMR`` and ``EccModes`` of PyCBC, which finds these functions through entry points.

Both take PyCBC's parameters in LALSuite's conventions, and also ``tolerance``, ``tail_scale``, and ``f_start``, which
says where the signal starts. ``EccModesIMR`` is the whole signal, with its peak at t = 0. ``EccModes`` is the inspiral,
which ends at t = 0. It also takes ``memory``, and its amplitudes are at 2PN order by default, where bilby's model of
the inspiral has 1PN. docs/pycbc.md has the details.
"""

import math
from typing import Any

import numpy as np

from . import _lal
from ._pycbc_calls import Call, InspiralCall, WholeCall
from ._settings import Settings
from ._types import Mode


class _Approximant:
    def __init__(self, call: type[Call]) -> None:
        self._call = call

    def fd_waveform(self, **given: Any) -> tuple[Any, Any]:
        """h+ and hx as FrequencySeries, from 0 to f_final or else to the highest frequency of the signal."""
        from pycbc.types import FrequencySeries

        call = self._call(given)
        step = call.settings.positive("delta_f")
        plus, cross = (FrequencySeries(h, delta_f=step, epoch=-1 / step, copy=False) for h in call.spectrum(step))
        return plus, cross

    def fd_waveform_sequence(self, **given: Any) -> tuple[Any, Any]:
        """h+ and hx at sample_points. PyCBC passes no f_lower here, so give both f_ref and f_start."""
        from pycbc.types import Array

        settings = Settings(self._call.model, given)
        f = np.asarray(given["sample_points"], dtype=float)
        if not np.isfinite(f).all():
            raise settings.refusal("sample_points", "they must be finite")
        lowest = min((x for x in (settings.number("f_ref"), f.min(initial=math.inf)) if 0 < x < math.inf), default=0.0)
        if not lowest:
            raise settings.refusal("f_ref", "it is needed when sample_points reach down to 0")
        if guessed := [name for name in ("f_ref", "f_start") if not settings.number(name)]:
            settings.warn(
                f"PyCBC passes no f_lower with sample_points, so {' and '.join(guessed)} had to be guessed from "
                f"{lowest:g} Hz, and the signal may depend on the points. Give f_ref and f_start"
            )
        plus, cross = self._call(given, guess=lowest).at_frequencies(f)
        return Array(plus, copy=False), Array(cross, copy=False)

    def td_waveform(self, **given: Any) -> tuple[Any, Any]:
        """h+ and hx as TimeSeries, from f_lower on, without what lies above the Nyquist frequency."""
        from pycbc.types import TimeSeries

        call = self._call(given, in_time=True)
        first, h = call.strain(step := call.settings.positive("delta_t"))
        plus, cross = (TimeSeries(part, delta_t=step, epoch=first, copy=False) for part in h)
        return plus, cross

    def td_waveform_modes(self, **given: Any) -> tuple[dict[Mode, Any], dict[Mode, Any]]:
        """The real and the imaginary part of each mode. Summed at the azimuth pi/2 - coa_phase they give h+ - i hx."""
        from pycbc.types import TimeSeries

        call = self._call(given, in_time=True)
        first, modes = call.modes(step := call.settings.positive("delta_t"))
        re, im = ({mode: TimeSeries(h[k], delta_t=step, epoch=first) for mode, h in modes.items()} for k in (0, 1))
        return re, im

    def duration(self, **given: Any) -> float:
        """The seconds that the spectrum's signal lasts, from its start frequency to its end."""
        call = self._call(given)
        with call.signal() as signal:
            return signal.end - call.first_time(signal)

    def end_frequency(self, **given: Any) -> float:
        """Above it the spectrum is zero. A bank may ask with no frequency, and then gets that of a round orbit."""
        if not (f_lower := given.get("f_lower") or given.get("f_ref")):
            f_lower, given["eccentricity"] = 1e-3 / (_lal.SUN * (given["mass1"] + given["mass2"])), 0.0
        call = self._call({**given, "f_lower": f_lower})
        with call.signal() as signal:
            return _lal.top_frequency(signal, call.request)


inspiral, whole = _Approximant(InspiralCall), _Approximant(WholeCall)
fd_waveform, fd_waveform_sequence, td_waveform = (
    inspiral.fd_waveform,
    inspiral.fd_waveform_sequence,
    inspiral.td_waveform,
)

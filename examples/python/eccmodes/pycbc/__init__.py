"""The approximants ``EccModesIMR`` and ``EccModes`` of PyCBC, which finds these functions through entry points.

Both take PyCBC's parameters in LALSuite's conventions, and also ``tolerance``, ``tail_scale``, and ``f_start``, which
says where the signal starts. ``rel_anomaly`` may stand for ``mean_per_ano``.
``EccModesIMR`` takes ``reference_time`` in place of ``f_ref``.
``EccModesIMR`` is the whole signal, with its peak at t = 0. ``EccModes`` is the inspiral,
which ends at t = 0. It also takes ``memory``, and its amplitudes are at 2PN order by default, where bilby's model of
the inspiral has 1PN. docs/pycbc.md has the details.
"""

import math
from collections.abc import ItemsView, KeysView, ValuesView
from typing import Any

import numpy as np

from .._lal import frames
from .._lal.calls import Call, InspiralCall, WholeCall, unset_frequencies
from .._lal.request import SUN
from .._lal.sampling import top_frequency
from .._lal.settings import Settings
from .._types import Mode


class ModeParts(tuple[dict[Mode, Any], dict[Mode, Any]]):
    """The modes in time. As in PyCBC's own models, ``modes[l, m]`` is the pair of the real and the imaginary part, and
    there are ``keys``, ``values`` and ``items``. It is also the pair of two dicts, of the real parts and of the
    imaginary ones."""

    def _pairs(self) -> dict[Mode, tuple[Any, Any]]:
        re, im = self
        return {mode: (re[mode], im[mode]) for mode in re}

    def __getitem__(self, key: Any) -> Any:
        return self._pairs()[key] if isinstance(key, tuple) else super().__getitem__(key)

    def __contains__(self, key: object) -> bool:
        return key in self._pairs() if isinstance(key, tuple) else super().__contains__(key)

    def keys(self) -> KeysView[Mode]:
        return self._pairs().keys()

    def values(self) -> ValuesView[tuple[Any, Any]]:
        return self._pairs().values()

    def items(self) -> ItemsView[Mode, tuple[Any, Any]]:
        return self._pairs().items()


class _Approximant:
    def __init__(self, call: type[Call]) -> None:
        self._kind = call

    def _call(self, given: dict[str, Any], in_time: bool = False, guess: float | None = None) -> Call:
        call = self._kind(given, in_time, guess)
        if call.request.reference_time is not None and call.settings.number("f_ref"):
            call.settings.warn("f_ref is ignored, since reference_time takes its place")
        return call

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

        settings = Settings(self._kind.model, given)
        f = np.asarray(given["sample_points"], dtype=float)
        if not np.isfinite(f).all():
            raise settings.refusal("sample_points", "finite")
        lowest = min((x for x in (settings.number("f_ref"), f.min(initial=math.inf)) if 0 < x < math.inf), default=0.0)
        if not lowest:
            raise settings.refusal("f_ref", "given when sample_points reach down to 0")
        if guessed := unset_frequencies(settings):
            settings.warn(
                f"PyCBC passes no f_lower with sample_points, so {' and '.join(guessed)} had to be guessed from "
                f"{lowest:g} Hz, and the signal may depend on the points. Give f_ref and f_start"
            )
        plus, cross = self._call(given, guess=lowest).at_frequencies(f)
        return Array(plus, copy=False), Array(cross, copy=False)

    def td_waveform(self, **given: Any) -> tuple[Any, Any]:
        """h+ and hx as TimeSeries, from the signal's smooth start on, without what lies above the Nyquist frequency."""
        from pycbc.types import TimeSeries

        call = self._call(given, in_time=True)
        first, h = call.strain(step := call.settings.positive("delta_t"))
        plus, cross = (TimeSeries(part, delta_t=step, epoch=first, copy=False) for part in h)
        return plus, cross

    def td_waveform_modes(self, **given: Any) -> ModeParts | dict[Mode, tuple[Any, Any]]:
        """The real and the imaginary part of each mode. Summed at the azimuth pi/2 - coa_phase they give h+ - i hx."""
        from pycbc.types import TimeSeries

        call = self._call(given, in_time=True)
        first, modes = call.modes(step := call.settings.positive("delta_t"))
        re, im = ({mode: TimeSeries(h[k], delta_t=step, epoch=first) for mode, h in modes.items()} for k in (0, 1))
        parts = ModeParts((re, im))
        return dict(parts.items()) if frames.is_generator_of_pycbc() else parts

    def fd_waveform_modes(self, **given: Any) -> dict[Mode, tuple[Any, Any]]:
        """The Fourier transforms of the real and the imaginary part of each mode, as for fd_waveform."""
        from pycbc.types import FrequencySeries

        call, modes = self._call(given), {}
        step = call.settings.positive("delta_f")
        for mode, h in call.spectra_of_modes(step).items():
            own, mirror = h[len(h) // 2 :], h[len(h) // 2 :: -1].conj()
            re, im = (
                FrequencySeries(x, delta_f=step, epoch=-1 / step, copy=False)
                for x in ((own + mirror) / 2, (own - mirror) / 2j)
            )
            modes[mode] = re, im
        return modes

    def duration(self, **given: Any) -> float:
        """The seconds that the spectrum's signal lasts above f_lower."""
        return self._call(given).duration()

    def end_frequency(self, **given: Any) -> float:
        """Above it the spectrum is zero. A bank may ask with no frequency, and then gets that of a round orbit."""
        settings = Settings(self._kind.model, given)
        if not (f_lower := settings.number("f_lower") or settings.number("f_ref")):
            f_lower, given["eccentricity"] = (
                1e-3 / (SUN * (settings.number("mass1") + settings.number("mass2"))),
                0.0,
            )
        call = self._call({**given, "f_lower": f_lower})
        with call.signal() as signal:
            return top_frequency(signal, call.request)


inspiral, whole = _Approximant(InspiralCall), _Approximant(WholeCall)
fd_waveform, fd_waveform_sequence, td_waveform = (
    inspiral.fd_waveform,
    inspiral.fd_waveform_sequence,
    inspiral.td_waveform,
)

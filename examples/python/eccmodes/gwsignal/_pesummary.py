"""What pesummary expects behind every generator: an object like that of pyseobnr, which gives LAL's series."""

from typing import Any

import lal

from ._calls import Call


def _filled(series: Any, h: Any) -> Any:
    series.data.data = h
    return series


class Polarizations:
    def __init__(self, parameters: dict[str, Any]) -> None:
        self._parameters = {"condition": 1, **parameters}

    def generate_fd_polarizations(self) -> list[Any]:
        """pesummary names no segment: its step is the resolution of a plot, or of a noise curve."""
        call = Call({"f_start": self._parameters["f22_start"] / 2, **self._parameters}, "deltaF", in_time=False)
        make, unit = lal.CreateCOMPLEX16FrequencySeries, lal.StrainUnit * lal.SecondUnit
        return [_filled(make("h", -1 / call.step, 0, call.step, unit, len(h)), h) for h in call.spectrum(call.step)]

    def generate_td_polarizations(self) -> list[Any]:
        call = Call(dict(self._parameters), "deltaT", in_time=True)
        first, both = call.strain(call.step)
        return [_filled(lal.CreateREAL8TimeSeries("h", first, 0, call.step, lal.StrainUnit, len(h)), h) for h in both]

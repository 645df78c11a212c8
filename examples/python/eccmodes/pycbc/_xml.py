"""XML injections. PyCBC has LALSuite spell the name of their model, and LALSuite knows only its own."""

from collections.abc import Container
from functools import wraps
from typing import Any

from pycbc import libutils

from .._lal import frames


class _Speller:
    """Stands for lalsimulation in PyCBC's module of injections, and nowhere else."""

    def __init__(self, lalsimulation: Any, names: Container[str]) -> None:
        self._lalsimulation, self._names = lalsimulation, names

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_lalsimulation"), name)

    def GetOrderFromString(self, waveform: str) -> Any:
        return -1 if waveform in self._names else self._lalsimulation.GetOrderFromString(waveform)

    def GetApproximantFromString(self, waveform: str) -> Any:
        return waveform if waveform in self._names else self._lalsimulation.GetApproximantFromString(waveform)

    def GetStringFromApproximant(self, approximant: Any) -> Any:
        return approximant if approximant in self._names else self._lalsimulation.GetStringFromApproximant(approximant)


def teach_names(names: Container[str]) -> None:
    """That module asks PyCBC for lalsimulation after it has imported the waveforms, and with them this plugin."""
    plain = libutils.import_optional

    @wraps(plain)
    def import_optional(library_name: str) -> Any:
        if library_name != "lalsimulation" or not frames.is_import_of_pycbc_injections():
            return plain(library_name)
        libutils.import_optional = plain
        return _Speller(plain(library_name), names)

    libutils.import_optional = import_optional

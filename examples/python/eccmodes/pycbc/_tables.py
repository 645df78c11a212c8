"""Enters the approximants into those tables of PyCBC that no entry point serves well.

PyCBC imports this module for the end frequencies. The modes have no entry point, and that for durations would replace
the time domain by the inverse transform of the spectrum.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

import lalsimulation
from pycbc.waveform import waveform, waveform_modes

from .._lal.settings import callers
from . import inspiral, whole

_APPROXIMANTS = {"EccModes": inspiral, "EccModesIMR": whole}


def _answering_for_xml(function: Callable[..., Any], answer: Callable[[str], Any]) -> Callable[..., Any]:
    """PyCBC has LALSuite spell the name of an XML injection's model, and LALSuite knows only its own. Its injection
    module cannot be changed from here, as it may be what is importing this one. Every other call goes through as it
    is."""

    @wraps(function)
    def wrapper(name: Any) -> Any:
        is_ours = isinstance(name, str) and name in _APPROXIMANTS and any(callers(["legacy_approximant_name"]))
        return answer(name) if is_ours else function(name)

    return wrapper


lalsimulation.GetOrderFromString = _answering_for_xml(lalsimulation.GetOrderFromString, lambda _: -1)
lalsimulation.GetApproximantFromString = _answering_for_xml(lalsimulation.GetApproximantFromString, str)
lalsimulation.GetStringFromApproximant = _answering_for_xml(lalsimulation.GetStringFromApproximant, str)

for _name, _approximant in _APPROXIMANTS.items():
    # A later PyCBC without these tables must still import.
    getattr(waveform, "_filter_time_lengths", {})[_name] = _approximant.duration
    getattr(waveform_modes, "_mode_waveform_td", {})[_name] = _approximant.td_waveform_modes
    getattr(waveform_modes, "_mode_waveform_fd", {})[_name] = _approximant.fd_waveform_modes

"""Enters the approximants into those tables of PyCBC that no entry point serves well.

PyCBC imports this module for the end frequencies, which it loads after all other entry points.
"""

from pycbc.waveform import waveform_modes
from pycbc.waveform.plugin import add_custom_waveform, add_length_estimator

from . import inspiral, whole
from ._xml import teach_names

_APPROXIMANTS = {"EccModes": inspiral, "EccModesIMR": whole}

for _name, _approximant in _APPROXIMANTS.items():
    # A duration replaces the time domain by the inverse transform of the spectrum, so ours is put back.
    add_length_estimator(_name, _approximant.duration)
    add_custom_waveform(_name, _approximant.td_waveform, "time", force=True)
    # The modes have no hook. A later PyCBC without these tables must still import.
    getattr(waveform_modes, "_mode_waveform_td", {})[_name] = _approximant.td_waveform_modes
    getattr(waveform_modes, "_mode_waveform_fd", {})[_name] = _approximant.fd_waveform_modes

teach_names(_APPROXIMANTS)

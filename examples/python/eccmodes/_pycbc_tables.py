"""Enters the approximants into those tables of PyCBC that no entry point serves well.

PyCBC imports this module for the end frequencies. The modes have no entry point, and that for durations would replace
the time domain by the inverse transform of the spectrum.
"""

from pycbc.waveform import waveform, waveform_modes

from .pycbc import inspiral, whole

for _name, _approximant in {"EccModes": inspiral, "EccModesIMR": whole}.items():
    # A later PyCBC without these tables must still import.
    getattr(waveform, "_filter_time_lengths", {})[_name] = _approximant.duration
    getattr(waveform_modes, "_mode_waveform_td", {})[_name] = _approximant.td_waveform_modes

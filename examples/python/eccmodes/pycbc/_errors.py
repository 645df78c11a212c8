"""The errors of the PyCBC plugin. They are imported late, since PyCBC loads the plugin while it is itself imported."""

from pycbc.waveform import NoWaveformError

from .._errors import Error, LimitError, OutsideModelError, retyped


class OutsideModelNoWaveformError(OutsideModelError, NoWaveformError):
    """PyCBC's models give such a sample zero likelihood."""


class LimitNoWaveformError(LimitError, NoWaveformError):
    """The same, for work past a limit."""


def for_pycbc(error: Error) -> Error:
    return retyped(error, OutsideModelNoWaveformError, LimitNoWaveformError)

"""The errors of the PyCBC plugin. They are imported late, since PyCBC loads the plugin while it is itself imported."""

from pycbc.waveform import NoWaveformError

from .._errors import Error, LimitError, OutsideModelError


class OutsideModelNoWaveformError(OutsideModelError, NoWaveformError):
    """PyCBC's models give such a sample zero likelihood."""


class LimitNoWaveformError(LimitError, NoWaveformError):
    """The same, for work past a limit."""


def for_pycbc(error: Error) -> Error:
    if not isinstance(error, OutsideModelError | LimitError):
        return error
    typed = (OutsideModelNoWaveformError if isinstance(error, OutsideModelError) else LimitNoWaveformError)(*error.args)
    typed.__dict__.update(error.__dict__)
    return typed

"""All that the plugins learn from their callers' stack frames. Each serves released behaviour that the outside code
has no hook for. Each rests on that code's private names, so add no more."""

import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any


def _callers(*names: str) -> Iterator[FrameType]:
    """The frames of the functions with these names that are calling, the nearest first."""
    frame: FrameType | None = sys._getframe()
    while frame := frame and frame.f_back:
        if frame.f_code.co_name in names:
            yield frame


def likelihoods() -> list[Any]:
    """The objects that are being made, or asked for a likelihood. Neither PyCBC nor bilby tells a model that its phase
    is marginalised over, which deserves a warning."""
    return [frame.f_locals.get("self") for frame in _callers("log_likelihood_ratio", "_loglr", "__init__")]


def waveform_generator() -> tuple[Any, Any]:
    """bilby's generator that is calling, and the parameters of that call, or None for either. It hands a model only the
    parameters that it names, and fails if one is missing, so a model cannot name tides that are optional."""
    names = next((frame.f_locals for frame in _callers("frequency_domain_strain", "time_domain_strain")), {})
    return names["self"] if hasattr(names.get("self"), "parameter_conversion") else None, names.get("parameters")


def is_plot_of_bilby() -> bool:
    """That plot passes on the frequencies that a fast likelihood left among the settings, but wants its own."""
    return any(_callers("plot_interferometer_waveform_posterior"))


def is_generator_of_pycbc() -> bool:
    """Those loop over the modes in time, and assign to them, while other callers unpack them as a pair."""
    return any(frame.f_globals["__name__"] == "pycbc.waveform.generator" for frame in _callers("generate"))


def is_import_of_pycbc_injections() -> bool:
    """That module has LALSuite spell the name of an XML injection's model, so it alone must be taught ours. It cannot
    be imported and changed from the plugin, since it may be what is importing the plugin."""
    return next((frame.f_globals["__name__"] for frame in _callers("<module>")), "") == "pycbc.inject.inject"

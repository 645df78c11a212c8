"""Modules that have moved, and whose old names stand in pickles. Each is imported only when a pickle asks for it."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "_pycbc_calls": (".pycbc", ["InspiralCall", "WholeCall"]),
    "_pycbc_errors": (".pycbc._errors", ["OutsideModelNoWaveformError", "LimitNoWaveformError"]),
    "_relative_binning": (".bilby._relative_binning", ["RelativeBinningByHarmonic", "_Summary"]),
}


class _FormerModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        home, names = _MOVED[self.__name__.rpartition(".")[2]]
        if name not in names:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(home, __package__), name)


def keep_former_names() -> None:
    for name in _MOVED:
        sys.modules[f"{__package__}.{name}"] = _FormerModule(f"{__package__}.{name}")

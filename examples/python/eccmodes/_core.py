"""Loads the build of the compiled module that suits this processor."""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ._docs import documented

_cpu = import_module("._cpu", __package__)


@documented
def cpu_levels() -> list[str]:
    """The builds that are installed and that this processor can run, the fastest last."""
    runnable = {"baseline": True, "avx2": _cpu.avx2, "avx512": _cpu.avx512}
    return [level for level, runs in runnable.items() if runs and find_spec(f"._{level}", __package__)]


_level = os.environ.get("ECCMODES_CPU") or "".join(cpu_levels()[-1:])
if _level not in cpu_levels():
    raise ImportError(f"eccmodes: ECCMODES_CPU = {_level!r}, but here it must be one of {cpu_levels()}")

core: Any = import_module(f"._{_level}", __package__)
gradient: Any = import_module("._gradient", __package__)


@documented
def cpu_level() -> str:
    """The build in use. It is the fastest, unless the environment variable ECCMODES_CPU named another on import."""
    return _level

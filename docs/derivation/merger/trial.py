"""The library under trial values of its fitted numbers. It needs a C++ compiler."""

import ctypes
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matching import Array

HERE = Path(__file__).resolve().parent


class Trial:
    def __init__(self, folder: Path) -> None:
        """Compiles trial.cpp into the folder."""
        flags = ["-std=c++20", "-O2", "-march=native", "-shared", "-fPIC", f"-I{HERE.parents[2] / 'include'}"]
        subprocess.run(["c++", *flags, HERE / "trial.cpp", "-o", folder / "trial.so"], check=True)
        self.library = ctypes.CDLL(str(folder / "trial.so"))
        self.library.trial_modes.restype = ctypes.c_double

    def modes(self, terms: Array, source: Sequence[float], modes: Array, t: Array) -> tuple[Array, float]:
        """The rows of trial_modes(), or None outside the model, and e at the plunge."""
        terms, given, pairs = np.array(terms, float), np.array(source, float), np.array(modes, np.intc)
        h, sizes = np.empty((len(pairs), len(t)), complex), [ctypes.c_size_t(len(x)) for x in (pairs, t)]
        e = self.library.trial_modes(terms.ctypes, given.ctypes, pairs.ctypes, sizes[0], t.ctypes, sizes[1], h.ctypes)
        return (h if e >= 0 else None), e

    def spectra(self, terms: Sequence[float], source: Sequence[float], views: Array, f: Array) -> Array:
        """Those of trial_spectra(), by view and then by polarization."""
        whole, given, views = np.rint(terms).astype(np.intc), np.array(source, float), np.array(views, float)
        h, sizes = np.empty((len(views), len(f), 2), complex), [ctypes.c_size_t(len(x)) for x in (views, f)]
        self.library.trial_spectra(whole.ctypes, given.ctypes, views.ctypes, sizes[0], f.ctypes, sizes[1], h.ctypes)
        return h.transpose(0, 2, 1)

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def amplitudes(
    mode: tuple[int, int],
    p: NDArray[np.intc],
    rows: NDArray[np.float64],
    which: NDArray[np.uintp],
    across_binaries: bool,
    order: int,
    /,
) -> NDArray[np.complex128]: ...
def norms(rows: NDArray[np.float64], order: int, mode: tuple[int, int] | None, /) -> NDArray[np.float64]: ...
def select(
    e: float,
    y: float,
    q: float,
    chi1: float,
    chi2: float,
    tolerance: float,
    order: int,
    modes: Sequence[tuple[int, int]],
    max_harmonics: int,
    /,
) -> tuple[NDArray[np.intc], NDArray[np.intc], NDArray[np.intc], NDArray[np.complex128], float]: ...

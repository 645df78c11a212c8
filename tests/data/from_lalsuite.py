"""Write the circular waveforms of LALSuite 8.0.2 that the tests compare with. Usage: from_lalsuite.py FOLDER"""

import sys
from pathlib import Path

import lal
import lalsimulation as sim
import numpy as np

M1, M2, DISTANCE, INCLINATION, PHASE, F_REF = 5.0, 10.0, 400, 0.8, 0.3, 20.0


def arguments(chi1: float, chi2: float) -> tuple[float, ...]:
    masses = M1 * lal.MSUN_SI, M2 * lal.MSUN_SI
    return *masses, 0, 0, chi1, 0, 0, chi2, DISTANCE * 1e6 * lal.PC_SI, INCLINATION, PHASE, 0, 0, 0


def orders(phase: int, amplitude: int) -> lal.Dict:
    settings = lal.CreateDict()
    sim.SimInspiralWaveformParamsInsertPNPhaseOrder(settings, phase)
    sim.SimInspiralWaveformParamsInsertPNSpinOrder(settings, phase)
    sim.SimInspiralWaveformParamsInsertPNAmplitudeOrder(settings, amplitude)
    return settings


def main(folder: Path) -> None:
    def write(name: str, head: str, *columns: object) -> None:
        np.savetxt(folder / name, np.transpose(np.array(columns)), "%.15g", ",", header=head, comments="")

    step = 1 / 16384
    plus, cross = sim.SimInspiralChooseTDWaveform(
        *arguments(0.4, -0.3), step, F_REF, F_REF, orders(6, 2), sim.SpinTaylorT4
    )
    k = np.linspace(0, 0.995 * plus.data.length, 40).astype(int)
    write("lalsuite-spin-taylor-t4.csv", "t,plus,cross", k * step, plus.data.data[k], cross.data.data[k])

    plus, cross = sim.SimInspiralChooseFDWaveform(*arguments(0, 0), 1, F_REF, 512, F_REF, orders(0, 0), sim.TaylorF2)
    f = np.arange(21, 280, 13)
    plus, cross = plus.data.data[f], cross.data.data[f]
    head = "f,plus_re,plus_im,cross_re,cross_im"
    write("lalsuite-taylor-f2.csv", head, f, plus.real, plus.imag, cross.real, cross.imag)

    # The 3.5PN phase is the sum of (c_n + l_n log v) v^(n-5). Its second derivative by f gives dt/dv.
    series = sim.SimInspiralTaylorF2AlignedPhasing(M1, M2, 0, 0, lal.CreateDict())
    v, k = np.array([[0.02], [0.04], [0.08], [0.16]]), np.arange(8) - 5
    terms = (series.v[:8] + series.vlogv[:8] * np.log(v)) * k * (k - 3) + series.vlogv[:8] * (2 * k - 3)
    write("lalsuite-taylor-f2-rate.csv", "y,dt_by_dy", v[:, 0], np.sum(terms * v ** (k - 4.0), axis=1) / 6)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Mismatches of EccModesIMR at e = 0 with the models of LALSuite, under aLIGO's design noise from 20 Hz.

The tests take a few of each draw. As a script it prints the figures of docs/trust.md. Usage: fidelity.py [COUNT]
"""

import sys
from importlib.util import find_spec

import lalsimulation
import numpy as np
from pycbc.waveform import get_fd_waveform, get_td_waveform
from scipy.fft import ifft
from scipy.optimize import minimize_scalar
from support import ramp, transform

_F = np.geomspace(10, 8192, 4000)
_NOISE = np.sqrt([lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(f) for f in _F])


def whitened(h, f):
    h = h[: len(f)] * (f >= 20) / np.interp(f, _F, _NOISE)
    return h / np.linalg.norm(h)


def peak_of(values):
    """From the parabola through the largest and its neighbours."""
    a, b, c = np.take(values, np.argmax(values) + np.array([-1, 0, 1]), mode="wrap")
    return b + (c - a) ** 2 / (8 * (2 * b - a - c))


def match_over_polarization(signal, plus, cross):
    """At the best time, for the best real combination of the two."""
    cross = cross - plus * np.vdot(plus, cross).real
    size = 8 * (len(signal) - 1)
    parts = [(ifft(signal * h.conj(), size) * size).real for h in (plus, cross / np.linalg.norm(cross))]
    return peak_of(np.hypot(*parts))


def precessing(k):
    random = np.random.default_rng([11, k])
    q, mass = random.uniform([1, 30], [6, 100])
    spins = random.normal(size=(2, 3))
    spins *= random.uniform(0, 0.8, (2, 1)) / np.linalg.norm(spins, axis=1, keepdims=True)
    source = {f"spin{i + 1}{axis}": spins[i, j] for i in range(2) for j, axis in enumerate("xyz")}
    return {**source, "mass1": mass * q / (1 + q), "mass2": mass / (1 + q), "inclination": 1, "f_ref": 20}


def phenom_tphm(source, f):
    h = get_td_waveform(approximant="IMRPhenomTPHM", **source, coa_phase=0.4, f_lower=9, delta_t=1 / 4096)[0]
    return whitened(
        transform(h.numpy() * ramp(np.arange(len(h)) / (0.2 * len(h))), float(h.start_time), 1 / 4096, f)[0], f
    )


def seobnr_v5phm(source, f):
    from pyseobnr.generate_waveform import GenerateWaveform

    given = {
        **source,
        "phi_ref": 0.4,
        "f22_start": 9.0,
        "deltaT": 1 / 8192,
        "distance": 1.0,
        "approximant": "SEOBNRv5PHM",
    }
    h = GenerateWaveform({**given, "f_ref": 20.0, "inclination": 1.0}).generate_td_polarizations()[0]
    tapered = h.data.data * ramp(np.arange(h.data.length) / (0.2 * h.data.length))
    return whitened(transform(tapered, float(h.epoch), 1 / 8192, f)[0], f)


def precessing_mismatch(source, reference, approximant):
    """Of h+ of the reference, at the model's best time, orbital phase and polarization angle."""
    f = np.arange(8193) / 8
    signal = reference(source, f)

    def mismatch(phase):
        h = get_fd_waveform(approximant=approximant, **source, coa_phase=phase, f_lower=20, delta_f=1 / 8, f_final=1024)
        return 1 - match_over_polarization(signal, *(whitened(part.numpy(), f) for part in h))

    first = min(0.4 + np.arange(12) * np.pi / 6, key=mismatch)
    return minimize_scalar(mismatch, bounds=(first - 0.4, first + 0.4), method="bounded", options={"xatol": 0.02}).fun


def neutron_stars(k):
    """Lambda falls as the sixth power of the mass, and is at most 2000."""
    m1, m2, chi1, chi2, size = np.random.default_rng([12, k]).uniform(
        [1.1, 1.1, -0.05, -0.05, 0.1], [2, 2, 0.05, 0.05, 1]
    )
    m1, m2 = max(m1, m2), min(m1, m2)
    lambda2 = size * min(2000, 1200 * (1.4 / m2) ** 6)
    return {
        "mass1": m1,
        "mass2": m2,
        "spin1z": chi1,
        "spin2z": chi2,
        "lambda1": lambda2 * (m2 / m1) ** 6,
        "lambda2": lambda2,
    }


def aligned_mismatch(source, approximant):
    """Face-on, at the best time and phase. The chirp cancels in the product, so steps of 1 Hz are fine enough."""
    f = np.arange(4097.0)
    given = {**source, "f_lower": 20, "delta_f": 1, "f_final": 4096}
    ours, theirs = (
        whitened(get_fd_waveform(approximant=name, **given)[0].numpy(), f) for name in ("EccModesIMR", approximant)
    )
    return 1 - peak_of(abs(ifft(ours * theirs.conj(), 1 << 16)) * (1 << 16))


def tidal_mismatch(source, approximant):
    """With TEOBResumS, face-on and from 100 Hz, where the tides matter."""
    f = np.arange(2049.0)
    h = get_td_waveform(approximant="TEOBResumS", **source, f_lower=80, delta_t=1 / 16384)[0]
    theirs = transform(h.numpy() * ramp(np.arange(len(h)) / (0.3 * len(h))), float(h.start_time), 1 / 16384, f)[0]
    ours = get_fd_waveform(approximant=approximant, **source, f_lower=100, delta_f=1, f_final=2048)[0].numpy()
    return 1 - peak_of(abs(ifft(whitened(ours, f) * whitened(theirs * (f >= 100), f).conj(), 1 << 16)) * (1 << 16))


def main(count):
    def show(name, values):
        print(f"{name}: median, 90%, worst:", *(f"{x:.1e}" for x in np.percentile(values, [50, 90, 100])), flush=True)

    stars = [neutron_stars(k) for k in range(count)]
    show("IMRPhenomXAS_NRTidalv3", [aligned_mismatch(source, "IMRPhenomXAS_NRTidalv3") for source in stars])
    show(
        "The same with no tides",
        [aligned_mismatch({**source, "lambda1": 0, "lambda2": 0}, "IMRPhenomXAS") for source in stars],
    )
    for model in ("EccModesIMR", "IMRPhenomXAS_NRTidalv3"):
        show(f"{model} from TEOBResumS", [tidal_mismatch(source, model) for source in stars])
    for reference in [phenom_tphm, *[seobnr_v5phm] * bool(find_spec("pyseobnr"))]:
        for model in ("EccModesIMR", "IMRPhenomXPHM"):
            show(
                f"{model} from {reference.__name__}",
                [precessing_mismatch(precessing(k), reference, model) for k in range(count)],
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)

"""What the tests of the plugins share."""

import numpy as np


def error(h, reference):
    """The power of the difference, over that of the reference. It is at least twice the mismatch."""
    return np.linalg.norm(np.subtract(h, reference)) ** 2 / np.linalg.norm(reference) ** 2


def ramp(x):
    """Rises smoothly from 0 at x = 0 to 1 at x = 1."""
    x = np.clip(x, 1e-3, 1 - 1e-3)
    return (1 - np.tanh((1 / x - 1 / (1 - x)) / 2)) / 2


def transform(h, first_time, step, f):
    """The Fourier transform of even samples, at multiples of f[1] - f[0], which must divide 1 / step."""
    size = round(1 / (step * (f[1] - f[0])))
    h = np.atleast_2d(h)
    folded = np.pad(h, ((0, 0), (0, -h.shape[1] % size))).reshape(len(h), -1, size).sum(axis=1)
    return np.fft.rfft(folded)[:, np.rint(f * size * step).astype(int)] * step * np.exp(-2j * np.pi * f * first_time)

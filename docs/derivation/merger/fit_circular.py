"""Fit the built-in circular model to SEOBNRv5HM, and write formulas/merger/circular_table.hpp.

Usage: fit_circular.py FOLDER HEADER, with the set "circular" of references.py in FOLDER. It needs pyseobnr and the
module. formulas/merger/circular_model.hpp has the ansatz. Each signal is reduced to the coefficients of that ansatz,
and each coefficient is then fitted over the masses and spins. A later stage takes the earlier ones' fitted values.
"""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import eccmodes
import numpy as np
from headers import array, constants, write_header
from numpy.polynomial.chebyshev import chebfit, chebval, chebvander
from pyseobnr.eob.fits.EOB_fits import compute_QNM
from pyseobnr.eob.waveform.compute_hlms import (
    bbh_final_mass_non_precessing_UIB2016,
    bbh_final_spin_non_precessing_HBR2016,
)
from references import LARGEST_SPIN, MODES
from scipy.integrate import cumulative_simpson
from scipy.interpolate import make_interp_spline

JOIN = -300
TERMS = {"plunge": 16, "inspiral": 12, "ringdown": 8}
ENVELOPE_TERMS = {"plunge": 12, "inspiral": 5, "ringdown": 10}
PHASE_DEGREE, ENVELOPE_DEGREE, RINGING_TERMS = 40, 27, 12
SLOWNESS_UNIT, RATE_UNIT, ENVELOPE_UNIT = 10**3, 10**7, 2000
Array = Any


def basis(bodies: Array, degree: int, odd: bool) -> tuple[Array, Array]:
    """As mass_and_spin_basis(), and the degree of each function."""
    q, chi1, chi2 = bodies
    nu, delta = q / (1 + q) ** 2, (q - 1) / (q + 1)
    mass = chebvander(1 + 2 * np.log(4 * nu) / np.log(441 / 80), degree)
    spin = chebvander((q * chi1 + chi2) / (1 + q) / LARGEST_SPIN, degree)
    difference = chebvander((chi1 - chi2) / (2 * LARGEST_SPIN), degree)
    powers = [(i, j, k) for k in range(degree) for j in range(degree) for i in range(degree)]
    powers = [(i, j, k) for i, j, k in powers if 3 * i + 2 * j + 6 * k <= degree]
    columns = [mass[:, i] * spin[:, j] * difference[:, k] * delta ** ((k + odd) % 2) for i, j, k in powers]
    return np.transpose(columns), np.dot(powers, [3, 2, 6])


def regress(functions: tuple[Array, Array], values: Array, weight: Array, unit: int) -> tuple[Array, Array]:
    """The table, with a row for each function, and its values. The ridge tames the corners that no binary reaches."""
    columns, degrees = functions
    scaled = columns * (weight / weight.mean())[:, None]
    ridge = np.diag(1e-4 * 10 ** (3 * degrees / degrees.max()))
    table = np.linalg.solve(scaled.T @ scaled + ridge**2, scaled.T @ (values * (weight / weight.mean())[:, None]))
    table = np.rint(table * unit).astype(int)
    return table, columns @ table / unit


def solve(columns: Array, values: Array, ridge: float = 1e-12) -> Array:
    damping = ridge * np.abs(columns).max() * np.diag(np.arange(columns.shape[1]) ** 2.0)
    return np.linalg.lstsq(np.vstack([columns, damping]), np.append(values, np.zeros(len(damping))), rcond=None)[0]


@dataclass
class Signal:
    q: float
    chi1: float
    chi2: float
    phase: Any  # Lambda(tau)
    envelopes: Any  # H_lm(tau), in the library's units and sign
    early: Array  # the times of the samples before the join

    @property
    def nu(self) -> float:
        return self.q / (1 + self.q) ** 2

    def y(self, tau: Array) -> Array:
        return np.cbrt(self.phase(tau, 1))


def loaded(path: Path) -> Signal:
    data = np.load(path)
    q, t, m = float(data["q"]), data["t"], np.array(MODES)[:, 1:]
    kept = data["early_t"] < t[0] - 1
    orbit = data["early_phase"][kept]
    early_phase = orbit - np.angle(-data["early"][0, kept] * np.exp(2j * orbit)) / 2
    late_phase = -np.unwrap(np.angle(-data["modes"][0])) / 2
    joint = make_interp_spline(data["early_t"], data["early_phase"])(t[0])
    late_phase += np.pi * np.rint((joint - late_phase[0]) / np.pi)
    t, phase = np.append(data["early_t"][kept], t), np.append(early_phase, late_phase)
    modes = np.hstack([data["early"][:, kept], data["modes"]])
    envelopes = -modes * np.exp(1j * m * phase) / (4 * np.sqrt(np.pi / 5) * q / (1 + q) ** 2)
    splines = make_interp_spline(t, phase), make_interp_spline(t, envelopes.T)
    return Signal(q, float(data["chi1"]), float(data["chi2"]), *splines, t[t < JOIN])


PLUNGE = np.linspace(-1, 1, 300)  # the variable of the plunge's series
PLUNGE_TAU = 15 * (1 - 21 ** ((1 - PLUNGE) / 2))


def plunge_rate(signal: Signal) -> Array:
    terms = chebvander(PLUNGE, TERMS["plunge"] - 1)
    integrals = cumulative_simpson(terms, x=PLUNGE_TAU, axis=0, initial=0)
    return solve(np.column_stack([np.ones(len(PLUNGE)), integrals]), signal.phase(PLUNGE_TAU), 1e-9)[1:]


def slowness(signal: Signal, y: Array) -> Array:
    """As post_newtonian_slowness()."""
    given = {"e": 0, "y": y, "q": 1 / signal.q, "chi1": signal.chi1, "chi2": signal.chi2}
    sums = np.array([eccmodes.rates(**given, phasing=order).y for order in eccmodes.Phasing])
    terms, inverse = np.diff(sums / sums[0], axis=0), [np.ones_like(y)]
    for _ in terms:
        inverse.append(-sum(a * b for a, b in zip(terms, reversed(inverse), strict=False)))
    return np.sum(inverse, axis=0)


def inspiral_samples(signal: Signal) -> Array:
    return -np.geomspace(-signal.early[4], -JOIN, 200)


def inspiral_rate(signal: Signal, last_y: float) -> Array:
    """Fits Lambda - Omega tau as a function of y. That is the phase of the spectrum, and is linear in the ansatz."""
    tau = inspiral_samples(signal)
    y = signal.y(tau)
    grid = np.geomspace(last_y, min(y) * 0.999, 1500)
    x = (grid / last_y)[:, None]
    terms = np.column_stack([slowness(signal, grid), x**7 * chebvander(2 * x[:, 0] - 1, TERMS["inspiral"] - 1)])
    times, phases = (
        make_interp_spline(-grid, terms * (5 / (32 * signal.nu) * grid**n)[:, None], 5).antiderivative()
        for n in (-9, -6)
    )
    model = y[:, None] ** 3 * times(-y) - phases(-y)
    wanted = signal.phase(tau) - signal.phase(JOIN) - y**3 * (tau - JOIN)
    return solve(model[:, 1:], wanted - model[:, 0], 2e-7)


def ringdown_samples(ringing: complex) -> tuple[Array, Array, Array]:
    """tau, z, and the weight of a mode's error there."""
    sigma = np.linspace(0, 8, 120)
    return sigma / -ringing.imag, 1 - np.exp(-sigma / 2), np.exp(-sigma / 2)


def ringdown_rate(signal: Signal, peak_rate: float, ringing: complex) -> Array:
    tau, z, weight = ringdown_samples(ringing)
    plain = ringing.real / 2 + (peak_rate - ringing.real / 2) * (1 - z)
    terms = np.column_stack([plain, (z * (1 - z))[:, None] * chebvander(2 * z - 1, TERMS["ringdown"] - 1)])
    integrals = cumulative_simpson(terms, x=tau, axis=0, initial=0) * weight[:, None]
    return solve(integrals[:, 1:], (signal.phase(tau) - signal.phase(0)) * weight - integrals[:, 0], 1e-5)


def leading_order(mode: tuple[int, int]) -> int:
    return mode[0] - 2 + sum(mode) % 2


def envelope(signal: Signal, k: int, last_y: float, ringing: Array) -> Array:
    """Of mode k: the coefficients of the three regions, the real parts first."""
    mode, order = MODES[k], leading_order(MODES[k])

    def reduced(tau: Array) -> Array:
        return signal.envelopes(tau)[:, k] / signal.y(np.minimum(tau, 0)) ** (2 + order)

    plunge = chebfit(PLUNGE, reduced(PLUNGE_TAU), ENVELOPE_TERMS["plunge"] - 1)

    tau = inspiral_samples(signal)
    x, first = signal.y(tau) / last_y, 2 if mode[0] == mode[1] else 1
    leading = eccmodes.amplitude(mode, mode[1], e=0, y=1e-9, q=1 / signal.q, order=eccmodes.Order(order)) / 1e-9**order
    terms = (x**first * (1 - x))[:, None] * chebvander(2 * x - 1, ENVELOPE_TERMS["inspiral"] - 1)
    inspiral = solve(terms, reduced(tau) - leading - x**first * (chebval(-1, plunge) - leading), 1e-3)

    # A mode that is mixed with another beats, and the series would pay for that with a kink at the peak. So the samples
    # crowd there, and the error of the slope counts too.
    sigma = 8 * np.linspace(0, 1, 160) ** 2
    tau, z = sigma / -ringing[0].imag, 1 - np.exp(-sigma / 2)
    weight = np.exp(-sigma) * np.sqrt(np.gradient(sigma)) * (1 + 8 / (tau + 0.2))
    decay = np.exp(-1j * (ringing[k] - mode[1] * ringing[0].real / 2) * tau)
    terms = (z * weight)[:, None] * chebvander(2 * z - 1, ENVELOPE_TERMS["ringdown"] - 1)
    ringdown = solve(terms, (reduced(tau) / decay - chebval(1, plunge)) * weight, 1e-3)
    return np.concatenate([part(c) for part in (np.real, np.imag) for c in (plunge, inspiral, ringdown)])


def ringing_variable(spin: Array) -> Array:
    return np.clip((np.sqrt(1 - spin) - 0.1) * 1.6 - 1, -1, 1)


def ringing_table() -> Array:
    """M omega of each mode's fundamental quasinormal mode, for spins from -0.8225 to 0.99."""
    spins = 1 - ((np.cos(np.pi * (np.arange(60) + 0.5) / 60) + 1) / 1.6 + 0.1) ** 2
    frequencies = np.array([[compute_QNM(*mode, 0, spin, 1) for mode in MODES] for spin in spins])
    return np.rint(chebfit(ringing_variable(spins), frequencies.view(float), RINGING_TERMS - 1) * RATE_UNIT).astype(int)


def remnant(signal: Signal) -> list[float]:
    bodies = signal.q / (1 + signal.q), 1 / (1 + signal.q), signal.chi1, signal.chi2
    mass, spin = bbh_final_mass_non_precessing_UIB2016(*bodies), bbh_final_spin_non_precessing_HBR2016(*bodies, "M3J4")
    return [float(np.squeeze(mass)), float(np.squeeze(spin))]


def main(folder: Path, header: Path) -> None:
    signals = [loaded(path) for path in sorted((folder / "circular").glob("*.npz"))]
    bodies = np.array([(signal.q, signal.chi1, signal.chi2) for signal in signals]).T
    even, nu = np.ones(len(signals)), bodies[0] / (1 + bodies[0]) ** 2
    fine, coarse = basis(bodies, PHASE_DEGREE, False), [basis(bodies, ENVELOPE_DEGREE, odd) for odd in (False, True)]

    def stage(name: str, functions: Any, values: Any, weight: Array, unit: int) -> tuple[str, Array]:
        table, fitted = regress(functions, np.array(values), weight, unit)
        print(name, "residuals, median and worst:", *np.percentile(abs(fitted - values).sum(axis=1), [50, 100]))
        return array(f"{name}_table", table), fitted

    frequencies = ringing_table()
    remnants, fitted = stage("remnant", coarse[0], [remnant(signal) for signal in signals], even, RATE_UNIT)
    ringing = chebval(ringing_variable(fitted[:, 1]), frequencies / RATE_UNIT).T.copy().view(complex) / fitted[:, :1]
    plunges, fitted = stage("plunge", fine, [plunge_rate(signal) for signal in signals], even, RATE_UNIT)
    last_y, peak_rate = np.cbrt(chebval(-1, fitted.T)), chebval(1, fitted.T)
    values = [inspiral_rate(*given) / given[1] ** 7 for given in zip(signals, last_y, strict=True)]
    inspirals, _ = stage("inspiral", fine, values, last_y**2 / nu, SLOWNESS_UNIT)
    values = [ringdown_rate(*given) for given in zip(signals, peak_rate, ringing[:, 0], strict=True)]
    ringdowns, _ = stage("ringdown", coarse[0], values, even, RATE_UNIT)
    sizes = {f"{name}_terms": count for name, count in TERMS.items()}
    sizes.update({f"{name}_envelope_terms": count for name, count in ENVELOPE_TERMS.items()})
    sizes.update(phase_degree=PHASE_DEGREE, envelope_degree=ENVELOPE_DEGREE, ringing_terms=RINGING_TERMS)
    units = constants("int", slowness_unit=SLOWNESS_UNIT, rate_unit=RATE_UNIT, envelope_unit=ENVELOPE_UNIT)
    parts = [
        constants("std::size_t", **sizes),
        units,
        remnants,
        array("ringing_table", frequencies),
        plunges,
        inspirals,
        ringdowns,
    ]
    for k, (ell, m) in enumerate(MODES):
        values = [envelope(signal, k, y, own) for signal, y, own in zip(signals, last_y, ringing, strict=True)]
        parts.append(stage(f"envelope_{ell}{m}", coarse[m % 2], values, even, ENVELOPE_UNIT)[0])
    write_header(
        header,
        "The numbers of circular_model.hpp, fitted to SEOBNRv5HM (Pompili et al., arXiv:2303.18039).",
        "fit_circular.py",
        parts,
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))

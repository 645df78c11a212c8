"""The scripts of docs/derivation give what the library holds."""

import re
from pathlib import Path

import amplitudes as first
import eccmodes
import numpy as np
import pytest
import second_order as second
import sympy as sp
import tails
from eccmodes import Order

ROOT = Path(__file__).parents[2]
BINARY = {"e": 0.6, "y": 0.3, "q": 0.4, "chi1": 0.7, "chi2": -0.5}
E, Y, X1, X2 = 0.6, 0.3, 1 / 1.4, 0.4 / 1.4
S, DMU, CHI, DCHI = 0.8, X1 - X2, X1 * 0.7 - X2 * 0.5, X1 * 0.7 + X2 * 0.5
SYMBOLS = dict(e=E, s=S, nu=X1 * X2, chi=CHI, chi_eff=CHI, D=DMU * DCHI, dmu_dchi=DMU * DCHI, dmu=DMU, dchi=DCHI)
SYMBOLS["dmu_chi"] = DMU * CHI
ROUNDING = 1e-11  # of a difference of two orders, and of the quadrature


def value(formula, m, p):
    """With each Hansen coefficient from its definition, by the trapezoidal rule."""
    u = np.linspace(-np.pi, np.pi, 512, endpoint=False)
    r, v = 1 - E * np.cos(u), np.arctan2(S * np.sin(u), np.cos(u) - E)
    wave = r * np.exp(1j * (p * (u - E * np.sin(u)) - m * v))
    turn = 1j * np.angle(np.exp(1j * (v - u)))
    hansen = {
        term: (p ** float(n) * np.mean(r ** float(n) * turn ** "XLM".index(term.name) * wave)).real
        for term in formula.atoms(sp.Function)
        for n in term.args
    }
    formula = formula.xreplace(hansen)
    return complex(formula.subs({x: {**SYMBOLS, "p": p}[x.name] for x in formula.free_symbols}))


def added(mode, p, order):
    """What an order adds to the one before, without the tail."""
    terms = [eccmodes.amplitude(mode, p, **BINARY, order=Order(k)) for k in (order, order - 1)]
    leading = mode[0] - 2 + sum(mode) % 2
    return terms[0] - terms[1] - (eccmodes.tail_amplitude(mode, p, **BINARY) if order == leading + 3 else 0)


@pytest.mark.parametrize("mode", [(2, 2), (2, 1), (3, 1), (3, 3)])
def test_first_corrections(mode):
    correction, leading = first.correction(*mode), mode[0] - 2 + sum(mode) % 2
    for p in (-1, 3):
        factor = complex(first.prefactor(*mode)) * (-DMU * S * Y if leading else 1) * (S * p if sum(mode) % 2 else 1)
        plain = {**BINARY, "chi1": 0, "chi2": 0}
        orders = [eccmodes.amplitude(mode, p, **plain, order=Order(leading + k)) for k in (2, 1)]
        assert orders[0] - orders[1] == pytest.approx(factor * Y**2 * value(correction, mode[1], p), rel=ROUNDING)


def test_spin_orbit_term():
    formula = first.spin_orbit_22()
    for p in (-1, 3):
        assert added((2, 2), p, 3) == pytest.approx(Y**3 * value(formula, 2, p), rel=ROUNDING)


@pytest.mark.parametrize("mode", second.CORRECTED)
def test_second_order(mode):
    formula = second.second_order(*mode)
    factor = complex(first.prefactor(*mode)) * (-1) ** mode[1] * S ** (mode[0] - 2 + sum(mode) % 2) * Y**4
    for p in (1, 4):
        assert added(mode, p, 4) == pytest.approx(factor * value(formula, mode[1], p), rel=ROUNDING)


@pytest.mark.parametrize("mode", [(4, 1), (4, 3), (5, 1), (5, 3), (5, 5), *second.NEW])
def test_norms(mode):
    leading, nu = mode[0] - 2 + sum(mode) % 2, X1 * X2
    masses = DMU * (1 - 2 * nu) if leading == 3 else 1 - 5 * nu + 5 * nu**2
    norm = eccmodes.norm_squared(mode, e=E, y=Y, q=0.4, order=Order(leading))
    assert norm == pytest.approx(value(first.norm(*mode), 0, 1).real / S * (masses * Y**leading) ** 2, rel=ROUNDING)


def test_the_table_of_the_tails(capsys):
    def table(text):
        return np.array(re.findall(r"\{(-?\d+), (-?\d+), (-?\d+), (-?\d+)\}", text), dtype=float)

    tails.main()
    held = table((ROOT / "include/eccmodes/formulas/rates/tail_sums.hpp").read_text())
    made = table(capsys.readouterr().out)
    assert held.shape == made.shape == (tails.TERMS, 4)
    assert (abs(made - held) < 1e-14 * abs(held).sum(axis=0)).all()  # the error that the header states

"""Derive the y^4 terms of the amplitudes from the 2PN orbit and multipole moments, as sums of Hansen coefficients.

Run it with no arguments; it needs SymPy. It prints the formulas of formulas/amplitudes/second_order.hpp, and the
coefficients and norms of the modes that start at y^4. docs/formulas.md has the notation and the sources.

Every quantity is a series in y whose terms are polynomials in r = 1 - e cos u, 1/r, e sin u and W = v - u of the
Kepler orbit. Lengths are in units of 1/x and speeds in units of sqrt(x), with x = (s y)^2.
"""

from collections.abc import Callable
from functools import reduce
from math import comb

import sympy as sp
from amplitudes import I, e, norm, nu, p, prefactor, r, rank, s
from sympy import Rational as Q

y, t, sine, W = sp.symbols("y t sine W", real=True)  # sine is e sin u
chi, D, dmu, dchi, dmu_chi = sp.symbols("chi D dmu dchi dmu_chi", real=True)
X, L, M = (sp.Function(name) for name in "XLM")  # with the weights 1, iW and (iW)^2

x, g, A = s**2 * y**2, 5 - 2 * nu, 7 * chi + D
S, SIGMA, SIGMA4, SIGMA6 = (chi + D) / 2, -dchi, 1 - 3 * nu, 1 - 5 * nu + 5 * nu**2
XI = dmu * S + SIGMA4 * SIGMA


class Series:
    """Arithmetic on series in y, through y^order."""

    def __init__(self, order: int) -> None:
        self.order = order

    def cut(self, f: sp.Expr) -> sp.Expr:
        return self.product(f, sp.S.One)

    def product(self, *factors: sp.Expr) -> sp.Expr:
        def times(a: sp.Expr, b: sp.Expr) -> sp.Expr:
            a, b = sp.expand(a), sp.expand(b)
            left, right = ([f.coeff(y, k) for k in range(self.order + 1)] for f in (a, b))
            pairs = (left[j] * right[k - j] * y**k for k in range(self.order + 1) for j in range(k + 1))
            f = sp.expand(sp.Add(*pairs))
            return sp.expand(f.replace(lambda q: q.is_Pow and q.base == sine, lambda q: reduced_sine(q.exp)))

        return reduce(times, factors)

    def function(self, coefficient: Callable[[int], sp.Expr], small: sp.Expr) -> sp.Expr:
        """The sum of coefficient(k) small^k, for a small of order y^2."""
        return sp.Add(*(coefficient(k) * self.product(sp.S.One, *[small] * k) for k in range(self.order // 2 + 1)))

    def power(self, f: sp.Expr, n: int) -> sp.Expr:
        first = sp.expand(f).coeff(y, 0)
        return sp.expand(first**n * self.function(lambda k: sp.binomial(n, k), sp.expand(f / first - 1)))


def reduced_sine(n: int) -> sp.Expr:
    return (2 * r - r**2 - s**2) ** (n // 2) * sine ** (n % 2)


def by_u(f: sp.Expr) -> sp.Expr:
    return f.diff(r) * sine + f.diff(sine) * (1 - r) + f.diff(W) * (s / r - 1)


def by_log_e(f: sp.Expr) -> sp.Expr:
    return f.diff(r) * (r - 1) + f.diff(sine) * sine - f.diff(s) * (1 - s**2) / s


class Orbit:
    """The quasi-Keplerian orbit of Memmesheimer, Gopakumar and Schaefer, with the spin terms of Henry and Khalil."""

    def __init__(self, series: Series) -> None:
        a = 1 + y**2 * (2 - (9 - nu) * s**2 / 3) + y**3 * ((3 * chi + D) * s**2 / 2 - A / 3)
        a += y**4 * (Q(33, 2) - 9 * nu + chi**2 - (75 - 68 * nu + 3 * chi**2) * s**2 / 6 - g * s**3)
        a += y**4 * (36 + 15 * nu + 4 * nu**2) * s**4 / 36
        radial = y**2 * (4 - 3 * nu / 2) - y**3 * (3 * chi + D) / 2  # (e_r / e - 1) / s^2
        radial += y**4 * (chi**2 / 2 - 4 - 4 * nu + 3 * g * s / 2 + (288 - 227 * nu + 21 * nu**2) * s**2 / 24)
        angular = y**2 * (4 - nu) - 2 * chi * y**3 + y**4 * (chi**2 + 1 + (197 * nu - 15 * nu**2) / 32)
        angular += y**4 * (3 * g * s / 2 + (1152 - 659 * nu + 41 * nu**2) * s**2 / 96)
        self.k = 3 * y**2 - A * y**3 / 2 + y**4 * ((54 - 28 * nu + (51 - 26 * nu) * (1 - s**2)) / 4 + 3 * chi**2 / 2)

        e_sin_v, e_cos_v = s * sine / r, s**2 / r - 1
        self.delay = series.cut(y**4 * s**3 * (3 * g * W / 2 + nu * (15 - nu) * e_sin_v / 8))  # in Kepler's equation
        slope = sine / (s * r)  # of v against log e
        ahead = s**2 * angular * slope + (s**2 * angular) ** 2 * (by_log_e(slope) - slope) / 2
        ahead += y**4 * (1 + 19 * nu - 3 * nu**2) * e_sin_v * e_cos_v / 4
        ahead += y**4 * nu * SIGMA4 * e_sin_v * (3 * e_cos_v**2 - e_sin_v**2) / 32
        self.phase = series.product(1 + self.k, ahead) + series.product(self.k, W + sine)  # phi - k ell - v
        self.radius = series.product(a, r - s**2 * radial * (1 - r))
        self.ell_by_u = series.cut(r + by_u(self.delay))
        per_time = series.power(self.ell_by_u, -1)
        self.rdot = series.product(by_u(self.radius), per_time, series.power(1 + self.k, -1))
        self.w = series.product(self.radius, s / r + by_u(series.cut(ahead)), per_time)


def moment(ell: int, m: int, orbit: Orbit, series: Series) -> sp.Expr:
    """The moment over nu, contracted with the harmonic, without exp(-im phi) and the factors of its leading term."""
    radius, rdot, w, over_r, v2, rdot2 = sp.symbols("radius rdot w over_r v2 rdot2", real=True)
    n, v = rank(ell, m), rdot + I * w

    def stf(*vectors: sp.Expr) -> sp.Expr:
        """The trace-free product of these and of as many radii as fill the indices."""
        factors = [t * vector + sp.conjugate(vector) for vector in (*vectors, *[radius] * (n - len(vectors)))]
        return sp.expand(sp.Mul(*factors)).coeff(t, (n - m) // 2) / comb(n, (n - m) // 2)

    plain, one, two = stf(), radius * rdot * stf(v), radius**2 * stf(v, v) if n > 1 else 0
    root, spin, orbital = s * y, (s * y) ** 3, radius * w
    if (n, ell) == (2, 2):
        f = plain * (1 + x * (29 * SIGMA4 * v2 / 42 - (5 - 8 * nu) * over_r / 7))
        f += x * SIGMA4 * (11 * two - 12 * one) / 21 + spin * (S - D) * (8 * stf(-I * v) - 4 * stf(v, -I * radius)) / 3
        second = plain * (
            (253 - 1835 * nu + 3545 * nu**2) * v2**2 / 504 - (355 + 1906 * nu - 337 * nu**2) * over_r**2 / 252
        )
        second += (
            plain * ((2021 - 5947 * nu - 4883 * nu**2) * v2 - (131 - 907 * nu + 1273 * nu**2) * rdot2) * over_r / 756
        )
        second -= one * ((26 - 202 * nu + 418 * nu**2) * v2 / 63 + (1085 - 4057 * nu - 1463 * nu**2) * over_r / 378)
        second += two * ((41 - 337 * nu + 733 * nu**2) * v2 / 126 + 5 * SIGMA6 * rdot2 / 63)
        f += x**2 * (second + two * (742 - 335 * nu - 985 * nu**2) * over_r / 189)
    elif (n, ell) == (3, 3):
        f = -dmu * (
            plain * (1 + x * ((5 - 19 * nu) * v2 - (5 - 13 * nu) * over_r) / 6) + x * (1 - 2 * nu) * (two - one)
        )
        f += spin * (3 * XI * stf(v, -I * radius) - 3 * (3 * dmu * S + (3 - 11 * nu) * SIGMA) * stf(-I * v) / 2)
    elif (n, ell) == (4, 4):
        f = plain * (
            SIGMA4 + x * ((103 - 735 * nu + 1395 * nu**2) * v2 / 110 - (10 - 61 * nu + 105 * nu**2) * over_r / 11)
        )
        f += x * SIGMA6 * (78 * two - 72 * one) / 55
    elif n == 1:
        f = (
            plain * (1 + x * ((27 + 30 * nu) * over_r / 14 + (13 - 68 * nu) * v2 / 28))
            + x * 5 * (1 - 2 * nu) * one / 28
        )
        f = -dmu * orbital * f - 3 * root * SIGMA * plain / 2 + spin * (3 * dmu * S + (3 - 16 * nu) * SIGMA) * one / 7
        f += (
            spin
            * plain
            * ((40 * dmu * S + (61 - 71 * nu) * SIGMA) * over_r - (8 * dmu * S + (29 - 143 * nu) * SIGMA) * v2)
            / 28
        )
    elif n == 2:
        f = plain * (SIGMA4 + x * ((41 - 385 * nu + 925 * nu**2) * v2 / 90 + (14 - 16 * nu - 86 * nu**2) * over_r / 9))
        f = orbital * (f + x * SIGMA6 * (7 * two + 10 * one) / 45) + 2 * root * (S - D) * plain
    else:
        f = (-dmu * (1 - 2 * nu) * orbital - 5 * root * XI / 2) * plain

    variables = radius, rdot, w, over_r
    values = orbit.radius, orbit.rdot, orbit.w, series.power(orbit.radius, -1)
    f, total = sp.expand(f.subs({v2: rdot**2 + w**2, rdot2: rdot**2})), sp.S.Zero
    for k in range(series.order + 1):
        rest = Series(series.order - k)
        for powers, c in sp.Poly(f.coeff(y, k), *variables).terms():
            factors = [value for value, count in zip(values, powers, strict=True) for _ in range(count)]
            total += y**k * c * rest.product(sp.S.One, *factors) if c else 0
    return total


def average(f: sp.Expr, m: int) -> sp.Expr:
    """The average over the Kepler orbit's mean anomaly of f exp(-imv + ip ell). Terms in sine go by parts."""

    def even(n: int, k: int) -> sp.Expr:
        return (X, L, M)[k](n) / (I**k * p**n)

    total = sp.S.Zero
    for (odd, k), part in sp.Poly(f, sine, W).terms():
        for c, n in (term.as_coeff_exponent(r) for term in sp.Add.make_args(sp.expand(part))):
            if not odd:
                total += c * even(n, k)
                continue
            if n == -2:  # the rule below would divide by 0. Here d(sine exp(-imv + ip ell)) / d ell averages to 0.
                total += c * average((1 - r) / r + I * p * sine, m) / (I * m * s)
                continue
            lower = k * (s * even(n, k - 1) - even(n + 1, k - 1)) if k else 0
            total -= c * (I * p * even(n + 2, k) - I * m * s * even(n, k) + lower) / (n + 2)
    return sp.expand(total)


def without_inverse_powers(f: sp.Expr, m: int) -> sp.Expr:
    """Remove X(-2) and X(-1), which are no finite Bessel sums, with two derivatives whose averages vanish."""
    if m == 0:
        return f.subs(X(0), 0)
    turning = I * p - I * m * s / r**2
    for n, derivative in ((-2, turning), (-1, 1 - r + reduced_sine(2) / r + r * sine * turning)):
        if f.has(X(n)):
            f = sp.expand(f.subs(X(n), sp.solve(average(sp.expand(derivative), m), X(n))[0]))
    return f


def second_order(ell: int, m: int) -> sp.Expr:
    """The coefficient of y^4 in N, over prefactor(l, m) s^(leading order)."""
    n = rank(ell, m)
    series = Series(4 - (ell - 2 if n == ell else ell - 1))
    orbit = Orbit(series)
    turn = series.function(lambda k: 1 / sp.factorial(k), -I * m * orbit.phase + I * p * orbit.delay)
    frequency = series.product(series.power(1 + m * orbit.k / p, ell), series.power(1 + orbit.k, -ell))
    f = series.product(moment(ell, m, orbit, series), turn, orbit.ell_by_u / r, frequency).coeff(y, series.order)
    result = without_inverse_powers(sp.expand(p**ell * average(f, m)), m)
    if m % 2 != 0:  # dmu^2 = 1 - 4 nu, and the code gives these modes the factor dmu in place of -dmu
        result = -sp.expand(result.subs(D, dmu * dchi)).subs(dmu**2, 1 - 4 * nu).subs(dmu * chi, dmu_chi)
    return sp.expand(result)


def show(name: str, f: sp.Expr) -> None:
    print(name)
    for term in sorted(f.atoms(X, L, M), key=lambda term: ("XLM".index(term.name), term.args[0])):
        for k in range(3, -3, -1):
            if part := f.coeff(term).coeff(p, k):
                print(f"    {term} p^{k}:", sp.collect(part, s))


CORRECTED = [(2, 0), (2, 1), (2, 2), (3, 0), (3, 1), (3, 2), (3, 3), (4, 0), (4, 1), (4, 2), (4, 3), (4, 4)]
NEW = [(5, 0), (5, 2), (5, 4), (6, 0), (6, 2), (6, 4), (6, 6)]


def main() -> None:
    for ell, m in CORRECTED:
        show(f"({ell},{m}), with the prefactor {prefactor(ell, m)}", second_order(ell, m))
    for ell, m in NEW:
        f = norm(ell, m)
        odd = sp.expand((f - f.subs(s, -s)) / 2)
        even = sp.expand((f - odd).subs(s, sp.sqrt(1 - e**2)))
        print(f"({ell},{m}): prefactor {prefactor(ell, m)}, s norm {even} + {odd}")


if __name__ == "__main__":
    main()

"""Derive the amplitudes N^{lm}_p from the multipole moments, as sums of Hansen coefficients.

Run it with no arguments; it needs SymPy. It prints what formulas/amplitudes/fourier_amplitudes.hpp and the last five
norms of formulas/amplitudes/closed_norms.hpp hold, in the notation of docs/formulas.md. Lengths are in units of the
semi-major axis, a dot is d/d(mean anomaly), and s = sqrt(1 - e^2).
"""

import sympy as sp
from sympy import I, Rational, pi, sqrt

r, s, e, z = sp.symbols("r s e z", positive=True)
p, nu, rdot, chi, delta = sp.symbols("p nu rdot chi_eff dmu_dchi", real=True)
J, dJ, f_beta = sp.symbols("J dJ f_beta")
X, L = sp.Function("X"), sp.Function("L")

V2 = 2 / r - 1  # the speed squared
RDOT2 = V2 - s**2 / r**2
RDDOT = s**2 / r**3 - 1 / r**2
RATE = rdot / r - I * s / r**2  # the logarithmic derivative of r exp(-iv)


def on_orbit(f: sp.Expr) -> sp.Expr:
    """Reduce f to first degree in rdot with the energy equation."""
    return sp.expand(sum(c * RDOT2 ** (k // 2) * rdot ** (k % 2) for (k,), c in sp.Poly(f, rdot).terms()))


def powers_of_r(f: sp.Expr) -> list[tuple[sp.Expr, int]]:
    return [term.as_coeff_exponent(r) for term in sp.Add.make_args(sp.expand(f))]


def fourier(f: sp.Expr, m: int) -> sp.Expr:
    """Harmonic p of f(r, rdot) exp(-imv). Terms in rdot are integrated by parts."""
    f = on_orbit(f)
    total = sum(c * X(n) / p**n for c, n in powers_of_r(f.coeff(rdot, 0)))
    for c, n in powers_of_r(f.coeff(rdot, 1)):
        total += -I * c * (X(n + 1) / p**n - m * s * X(n - 1) / p ** (n - 1)) / (n + 1)
    return total


def rank(ell: int, m: int) -> int:
    """The power of r in the leading moment: l for a mass moment, l - 1 for a current one."""
    return ell - (ell + m) % 2


def prefactor(ell: int, m: int) -> sp.Expr:
    """N^{lm}_p = prefactor (s y)^(l-2) sigma_l X^{l,m}, or (s y)^(l-1) s sigma_(l+1) p X^{l-1,m}."""
    theta = sp.Symbol("theta", positive=True)
    harmonic = sp.Ynm(ell, m, theta, 0).expand(func=True)
    scale = (-I) ** ell / sp.factorial2(2 * ell + 1) / (-sqrt(2) * 4 * sqrt(pi / 5))
    if rank(ell, m) == ell:
        weight = 16 * pi * sqrt(Rational((ell + 1) * (ell + 2), 2 * ell * (ell - 1)))
        return sp.simplify(scale * weight * harmonic.subs(theta, pi / 2))
    weight = -32 * pi * sqrt(Rational(ell + 2, 2 * ell * (ell + 1) * (ell - 1)))
    return sp.simplify(-I * scale * weight * -harmonic.diff(theta).subs(theta, pi / 2))


def moment_correction(ell: int, m: int) -> sp.Expr:
    """The 1PN part of I_ij, I_ijk or J_ij, relative to the leading part, in units of x."""
    n = rank(ell, m)
    a, b, back = (n + m) // 2, (n - m) // 2, sp.conjugate(RATE)
    one_v = r * rdot * (a * RATE + b * back) / n  # one position replaced by a velocity
    two_v = r**2 * (a * (a - 1) * RATE**2 + 2 * a * b * RATE * back + b * (b - 1) * back**2)
    if n == 1:
        return (27 + 30 * nu) / (14 * r) + (13 - 68 * nu) * V2 / 28 + 5 * (1 - 2 * nu) * one_v / 28
    if n == 2:
        return (1 - 3 * nu) * (29 * V2 + 11 * two_v - 24 * one_v) / 42 - (5 - 8 * nu) / (7 * r)
    return ((5 - 19 * nu) * V2 - (5 - 13 * nu) / r) / 6 + (1 - 2 * nu) * (two_v / 6 - one_v)


def correction(ell: int, m: int) -> sp.Expr:
    """What y^2 times this adds to X^{rank,m}: from the moment, the orbit of Eq. (2), the frequency."""
    n = rank(ell, m)
    radius = -1 + nu / 3 + (3 - nu / 3) * (1 - s**2) - s**2 * (4 - 3 * nu / 2) * (1 - r) / r
    phase = 3 * r * rdot + s * (4 - nu) * rdot  # 3 (v - u) becomes L below
    relative = s**2 * moment_correction(ell, m) + n * radius - I * m * phase + 3 * ell * (m / p - 1)
    if n < ell:  # a current moment also holds r^2 d(phi)/dt
        relative += 2 * radius + (4 - nu) * r**2 * RDDOT
    return sp.expand(p**n * fourier(r**n * relative, m) - 3 * m * L(n))


def bessel(n: int) -> sp.Expr:
    """J_{p+n}(pe) in terms of J = J_p(pe) and its derivative dJ."""
    step = 1 if n > 0 else -1
    if abs(n) < 2:
        return J / e - n * dJ if n else J
    return 2 * (p + n - step) / (p * e) * bessel(n - step) - bessel(n - 2 * step)


def in_bessel(f: sp.Expr, m: int) -> sp.Expr:
    """Write each X(n) of f with Eq. (22), and leave only even powers of e, as 1 - s^2."""
    cos, isin = (z + 1 / z) / 2, (z - 1 / z) / 2
    for x in f.atoms(X):
        n = x.args[0]
        terms = sp.expand((1 - e * cos) ** (n - m + 1) * (cos - e - s * isin) ** m)
        f = f.subs(x, p**n * sum(terms.coeff(z, k) * bessel(k) for k in range(-n - 1, n + 2)))
    return sp.expand(sp.expand(f.subs(dJ, dJ / e) * e**m).subs(e, sqrt(1 - s**2)))


def spin_orbit_22() -> sp.Expr:
    """Eq. (F3) in Hansen coefficients. Eq. (C2c) supplies f_beta, and checks correction(2, 2)."""
    c0, c1, c2 = (bessel(n) + bessel(-n) for n in range(3))
    s1, s2 = (bessel(n) - bessel(-n) for n in (1, 2))
    c2c = e * ((117 * nu - 333 + e**2 * (17 * nu - 57)) * c1 + s * (222 - 50 * nu) * s1) / 84
    c2c += p * s * (-345 - 57 * nu + e**2 * (712 - 22 * nu)) * c0 / 84 + p * f_beta
    c2c += p * e * (65 * nu - 262 + e**2 * (23 + 8 * nu)) * s1 / 42 + p * (111 - 67 * nu) * (s2 - s * c2) / 84
    c2c -= p**2 * (1 - 3 * nu) * ((5 - 6 * e**2 + 2 * e**4) * c0 - 2 * e * s * (2 - e**2) * s1 - c2 + s * s2) / 42
    (f_value,) = sp.solve(in_bessel(c2c - prefactor(2, 2) * correction(2, 2), 2), f_beta)
    assert not sp.cancel(f_value).has(nu), "the derived (2,2) mode differs from Eq. (C2c)"

    f3 = e * ((7 * chi + delta) * c1 - 2 * s * (4 * chi + delta) * s1) / 3
    f3 += p * s**3 * ((57 * chi + 5 * delta) * c0 - 2 * (chi + delta) * c2) / 6
    f3 += p * s**2 * (e * (3 * chi + delta) * s1 / 4 + (chi + delta) * s2 / 3)
    f3 -= p * (7 * chi + delta) * (s * c0 - e * s1 + f_beta / 3) / 2
    f3 += p**2 * s**4 * (chi - delta) * (c0 - c2 + s * s2) / 12
    basis = [p * X(1), X(2), p * X(2), X(2) / p, X(3) / p, X(4) / p, L(2)]
    unknown = sp.symbols(f"c:{len(basis)}")
    ansatz = sp.Add(*(c * b for c, b in zip(unknown, basis, strict=True)))
    rest = sp.together(in_bessel(f3 - ansatz, 2).subs(f_beta, f_value)).as_numer_denom()[0]
    return ansatz.subs(sp.solve(sp.Poly(rest, p, J, dJ, L(2)).coeffs(), unknown))


def norm(ell: int, m: int) -> sp.Expr:
    """s times the orbit average of |H^{lm}|^2 at leading order, without its masses and y."""
    f = r ** rank(ell, m)
    for _ in range(ell):
        f = on_orbit(f.diff(r) * rdot + f.diff(rdot) * RDDOT - I * m * s / r**2 * f)
    total = sp.Integer(0)
    for c, n in powers_of_r(on_orbit(f * sp.conjugate(f))):
        total += c * (s ** (n + 1) * sp.legendre(-n - 2, 1 / s) if n < -1 else 1)  # <r^n>, n <= 0
    power = 2 * (ell - 2) + 4 * (ell - rank(ell, m))
    return sp.expand(s ** (power + 1) * abs(prefactor(ell, m)) ** 2 * total)


def show(name: str, f: sp.Expr) -> None:
    f = sp.expand(f)
    print(name)
    for x in sorted(f.atoms(X, L), key=str):
        print(f"    {x}:", sp.collect(f.coeff(x), p, sp.factor))


def main() -> None:
    for ell in range(2, 6):
        for m in range(1, ell + 1):
            print(f"prefactor ({ell},{m}):", prefactor(ell, m))
    for ell, m in [(2, 2), (2, 1), (3, 1), (3, 3)]:
        show(f"correction ({ell},{m})", correction(ell, m))
    show("spin-orbit (2,2)", spin_orbit_22())
    for ell, m in [(4, 1), (4, 3), (5, 1), (5, 3), (5, 5)]:
        f = norm(ell, m)
        odd = sp.expand((f - f.subs(s, -s)) / 2)
        print(f"s norm ({ell},{m}):", sp.expand((f - odd).subs(s, sqrt(1 - e**2))), "+", odd)


if __name__ == "__main__":
    main()

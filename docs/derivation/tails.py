"""Fit the four tail sums of the radiation reaction, and print the table of formulas/rates/tail_sums.hpp.

It needs the eccmodes module. With N the Newtonian (2,0) and (2,2) amplitudes and s = sqrt(1 - e^2):

    Ft = (pi/8) s^10 sum |p|^3 |N|^2           Gt = (pi/8) s^7 sum m p |p| |N|^2
    Fl = (1/16) s^13 sum p^4 |N|^2 L           Gl = (1/16) s^10 sum m p^3 |N|^2 L,       L = log(s^3 |p| / 2)
"""

import eccmodes
import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy.special import erfc

TERMS, BITS = 20, 52


def comb(last: float) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Points and weights for a sum over p > 0 of a smooth function: every p at first, then ever longer strides.

    Smooth windows hand over from one stride to the next, so each part is a trapezoidal rule with no end.
    """
    points, weights = [], []
    for level in range(int(np.log2(max(last, 64) / 64)) + 3):
        p = 2**level * np.arange(1, 800)
        below = erfc(np.log2(p / (128 * 2**level)) * 3) / 2
        earlier = erfc(np.log2(p / (64 * 2**level)) * 3) / 2 if level else 0
        points.append(p[p <= last])
        weights.append((2**level * (below - earlier))[p <= last])
    return np.concatenate(points), np.concatenate(weights)


def sums(e: float) -> NDArray[np.float64]:
    """Gt, (Ft - s^2 Gt) / e^2, Gl and (Fl - s^2 Gl) / e^2."""
    s = np.sqrt((1 - e) * (1 + e))
    points, weights = comb(12 + 32 / (np.arctanh(s) - s))
    total = np.zeros(4)
    for m, sign in [(0, 1), (2, 1), (2, -1)]:
        p = sign * points.astype(float)
        power = weights * abs(eccmodes.amplitude((2, m), p, e=e, y=0, order=eccmodes.Order.newtonian)) ** 2
        excess = np.where(p == m, -m / (1 + s), (s * p - m) / e**2)  # (s p - m) / e^2, which cancels at p = m
        tail, log = np.pi / 8 * s**7 * p * abs(p) * power, s**10 / 16 * p**3 * power * np.log(s**3 * abs(p) / 2)
        total += [np.sum(term) for term in (m * tail, s**2 * excess * tail, m * log, s**2 * excess * log)]
    return total


def main() -> None:
    s = 0.004 + 0.996 * np.sin(np.pi / 2 * (np.arange(160) + 0.5) / 160) ** 2
    e = np.sqrt((1 - s) * (1 + s))
    x = 2 * np.sqrt((1 - e) * (1 + e)) - 1
    values = np.array([sums(one) for one in e])
    fit = chebyshev.chebfit(x, values, TERMS - 1)
    print("// The largest residuals:", abs(chebyshev.chebval(x, fit).T - values).max(axis=0))
    for row in np.rint(fit * 2.0**BITS).astype(np.int64):
        print("{" + ", ".join(map(str, row)) + "},")


if __name__ == "__main__":
    main()

"""The functions beyond single amplitudes, each against another route to the same number."""

import astropy.constants as constants
import astropy.units as u
import eccmodes
import numpy as np
import pytest
from eccmodes import Order
from scipy.special import jv, jvp

EPS = np.finfo(float).eps
BINARY = {"e": 0.5, "y": 0.2, "q": 0.25, "chi1": 0.3, "chi2": -0.1}


def close(value, expected, error=256 * EPS):
    np.testing.assert_allclose(value, expected, rtol=0, atol=error * np.max(np.abs(expected)))


def test_amplitudes_have_a_row_for_each_harmonic():
    harmonics, e, y = [(2, 2, 3), (3, -3, -3), (2, 0, 0)], np.linspace(0, 0.8, 5), np.array([[0.1], [0.2]])
    expected = [eccmodes.amplitude(h[:2], h[2], e=e, y=y, q=0.25) for h in harmonics]
    assert eccmodes.amplitudes(harmonics, e=e, y=y, q=0.25).shape == (3, 2, 5)
    close(eccmodes.amplitudes(np.array(harmonics), e=e, y=y, q=0.25), expected)
    selection = eccmodes.select_harmonics(1e-4, **BINARY)
    close(eccmodes.amplitudes(selection, **BINARY), selection.amplitude)
    assert eccmodes.amplitudes([], e=e, y=0.1).shape == (0, 5)
    parts = eccmodes.tail_amplitude((2, 2), 3, **BINARY) + eccmodes.spin_orbit_amplitude((2, 2), 3, **BINARY)
    whole = [eccmodes.amplitude((2, 2), 3, **BINARY, order=order) for order in (Order.one_pn, Order.one_and_half_pn)]
    close(whole[0] + parts, whole[1])
    close(eccmodes.tail_amplitude((2, 2), 3, **BINARY, x0=0.03), eccmodes.tail_amplitude((2, 2), 3, **BINARY))


def by_sorting(weight, tolerance):
    harmonics = np.array([(*mode, p) for mode in eccmodes.modes_at() for p in range(-150 if mode[1] else 1, 150)])
    power = np.abs(eccmodes.amplitudes(harmonics, **BINARY)) ** 2 * weight(*harmonics.T)
    order = np.argsort(power)
    return sorted(map(tuple, harmonics[order[np.cumsum(power[order]) > tolerance * power.sum()]]))


def test_weighted_selections_are_optimal():
    def curve(f):
        return 1e-46 * (f / 100) ** -4

    def by_hand(l, m, p):  # noqa: E741
        f = np.array(
            [eccmodes.harmonic_frequency(h[:2], h[2], total_mass=20, **BINARY) for h in zip(l, m, p, strict=True)]
        )
        return np.where((abs(f) >= 10) & (abs(f) <= 300), abs(f) ** 4, 0)

    f = np.geomspace(10, 300, 7)
    tables = [(f, curve(f)), np.column_stack([f, curve(f)]), (f / 1000 * u.kHz, curve(f) / u.Hz)]
    for noise in [lambda x: np.where((x >= 10) & (x <= 300), curve(x + 1e-30), np.inf), *tables]:
        weight = eccmodes.noise_weight(noise, total_mass=20, **BINARY)
        selection = eccmodes.select_harmonics(1e-4, **BINARY, weight=weight)
        assert list(zip(*selection[:3], strict=True)) == by_sorting(by_hand, 1e-4)
        close(eccmodes.strain_error(selection, **BINARY, weight=weight), selection.strain_error, 1e-4)
    both = weight * eccmodes.direction_weight(0)
    assert set(eccmodes.select_harmonics(1e-4, **BINARY, weight=both).m) == {2}
    with pytest.raises(ZeroDivisionError):
        eccmodes.select_harmonics(1e-4, **BINARY, weight=lambda *_: 1 / 0)
    with pytest.raises(ValueError, match="must be > 0"):
        eccmodes.select_harmonics(1e-4, **BINARY, weight=eccmodes.noise_weight(lambda f: -f, total_mass=20, **BINARY))


def test_a_track_holds_the_selection_of_each_node():
    e = np.linspace(0.6, 0.1, 6)
    weights = [eccmodes.direction_weight(theta) for theta in e]
    track = eccmodes.select_along(1e-4, e=e, y=0.2, q=0.3, weight=weights)
    nodes = [eccmodes.select_harmonics(1e-4, e=one, y=0.2, q=0.3, weight=w) for one, w in zip(e, weights, strict=True)]
    sets = [set(zip(*node[:3], strict=True)) for node in nodes]
    assert set(zip(*track[:3], strict=True)) == set.union(*sets)
    assert all(tuple(row[:3]) in sets[row[3]] & sets[row[4]] for row in zip(*track, strict=True))


def test_the_modes_in_time_are_the_sums_of_their_harmonics():
    ell, lam = np.linspace(-3, 9, 200), np.linspace(0, 14, 200)
    selection = eccmodes.select_harmonics(eccmodes.min_tolerance(), **BINARY)
    for theta in (0.7, np.linspace(0, 3, 200)):
        direct = eccmodes.polarizations(ell, lam, theta=theta, phi=2, **BINARY)
        close(
            eccmodes.sum_harmonics(selection, ell, lam, theta=theta, phi=2), direct, 1e-6
        )  # the root of the tolerance
    mode = eccmodes.h_mode((2, 2), ell, lam, **BINARY)
    close(eccmodes.sum_mode(selection, (2, 2), ell, lam), mode, 1e-6)
    close(eccmodes.f_mode((2, 2), ell, **BINARY) * np.exp(-2j * (lam - ell)), mode)
    state = eccmodes.orbit_state(ell, **BINARY)
    close(state.u - 0.5 * np.sin(state.u), ell)
    close(eccmodes.eccentric_anomaly(0.5, ell), state.u)
    elements = eccmodes.orbital_elements(**BINARY)
    close(elements.a * (1 - elements.e_r * np.cos(state.u)), state.r)
    exact = eccmodes.h_mode((2, 2), ell, state.mean_phase, **BINARY, form=eccmodes.PhaseFactor.exact)
    close(eccmodes.k_mode((2, 2), state.u, **BINARY) * np.exp(-2j * state.phi), exact)
    close(
        eccmodes.spin_weighted_harmonic((2, 2), ell, 1), np.sqrt(5 / 64 / np.pi) * (1 + np.cos(ell)) ** 2 * np.exp(2j)
    )


def test_moments_estimates_and_asymptotics():
    p = np.arange(-200, 200)
    power = np.abs(eccmodes.amplitude((3, 3), p, **BINARY)) ** 2
    close(eccmodes.moments((3, 3), **BINARY).mean, np.sum(p * power) / power.sum())
    assert list(eccmodes.estimate_counts(1e-4, **BINARY)) == eccmodes.modes_at()
    window, selection = eccmodes.estimate_p_range(0.5, 1e-4), eccmodes.select_harmonics(1e-4, **BINARY)
    assert window.min < 0 < selection.p.max() / 2 < window.max
    alpha = eccmodes.decay_exponent(0.5)
    close(alpha, np.arctanh(np.sqrt(0.75)) - np.sqrt(0.75))
    assert eccmodes.estimate_tail_sum(1, alpha, eccmodes.estimate_tail_start(1, alpha, [1e-4, 1e-8])).argmin() == 1
    series = eccmodes.debye_expansion(0.5, 200)
    close([series.value, series.derivative], [jv(200, 100), jvp(200, 100)], 200.0**-5 * 100)
    close(eccmodes.debye_ratio(0.5, 200, 2, 1), jv(202, 100) / jv(201, 100), 1e-4)
    exact = eccmodes.amplitude((2, 0), 600, **BINARY)
    close(eccmodes.asymptotic_amplitude((2, 0), 600, **BINARY), exact, 1e-6)
    close(eccmodes.leading_asymptotic_amplitude((2, 0), 600, **BINARY), exact, 600**-0.5)
    law = eccmodes.asymptotic_form((2, 0), **BINARY).positive
    close(law.prefactor * 600.0 ** (law.exponent - 0.5) * np.exp(-600 * alpha), exact, 600**-0.5)


def test_other_parameters_lead_back_to_the_binary():
    other = eccmodes.parameters_of(**BINARY)._asdict()
    close(list(other.values())[:5], [0.25, 0.16, 0.22, 0.26, 0.03])
    speeds = {name: other.pop(name) for name in ("x", "mean_motion", "orbital_frequency")}
    for name, value in speeds.items():
        close(eccmodes.binary_from(**other, **{name: value}), list(BINARY.values()))
    seconds = eccmodes.mass_in_seconds(25)
    close(seconds, (25 * constants.GM_sun / constants.c**3).to_value(u.s))
    hertz = eccmodes.orbital_frequency(total_mass=25, **BINARY)
    close(hertz * seconds, speeds["orbital_frequency"])
    close(eccmodes.binary_from(**other, orbital_frequency=hertz * u.Hz, total_mass=25).y, 0.2)
    close(eccmodes.make_binary(m1=20, m2=5, e=0.5, orbital_frequency=hertz).y, 0.2)
    close([eccmodes.mass_ratio_from_nu(0.16), eccmodes.tolerance_for_snr(10, 2)], [0.25, 0.02])


def test_a_population_radiates_as_peters_and_mathews_say():
    e, n = np.array([0.1, 0.6]), np.arange(1, 9)[:, None]
    source = {"m1": 0.6, "m2": 0.3, "e": e, "orbital_frequency": 1e-3, "distance": 0.008, "order": Order.newtonian}
    harmonics = [(2, m, sign * k) for k in n[:, 0] for m, sign in ((0, 1), (2, 1), (2, -1))]
    j = {k: jv(n + k, n * e) for k in range(-2, 3)}
    g = (j[-2] - 2 * e * j[-1] + 2 / n * j[0] + 2 * e * j[1] - j[2]) ** 2 + (1 - e**2) * (j[-2] - 2 * j[0] + j[2]) ** 2
    g = n**4 / 32 * (g + 4 / (3 * n**2) * j[0] ** 2)
    chirp_mass = eccmodes.mass_in_seconds(0.18**0.6 / 0.9**0.2)
    power = eccmodes.harmonic_signals(harmonics, **source).power.reshape(8, 3, 2).sum(axis=1)
    close(power, 32 / 5 * (2e-3 * np.pi * chirp_mass) ** (10 / 3) * g)
    snr = eccmodes.harmonic_snrs(harmonics, **source, duration=4 * u.yr, noise=lambda f: 1e-43 / f)
    distance = (0.008 * u.Mpc / constants.c).to_value(u.s)
    square = 2 ** (28 / 3) / 5 * chirp_mass ** (10 / 3) * (1e-3 * np.pi) ** (4 / 3) / distance**2 * g / n**2
    close((snr**2).reshape(8, 3, 2).sum(axis=1), square * (4 * u.yr).to_value(u.s) * n * 1e40)


def test_the_strains_follow_the_track():
    inspiral = eccmodes.evolve(m1=10, m2=5, e=0.4, orbital_frequency=10, chi1=0.3, start_frequency=9)
    assert inspiral.start < 0 and inspiral.ending is eccmodes.Ending.reached_y
    close(inspiral.orbital_frequency(inspiral.time_of_frequency([9, 20])), [9, 20])
    t = np.linspace(inspiral.start, 0.9 * inspiral.end, 600).reshape(2, 300)
    e, y, ell, lam = inspiral(t)
    binary = {"e": e, "y": y, "q": 0.5, "chi1": 0.3}
    close(eccmodes.rates(**binary).mean_phase, (1 - e**2) ** 1.5 * y**3)
    scale = eccmodes.strain_scale(total_mass=15, distance=400, **binary)
    options = {"distance": 400, "theta": 0.8, "phi": 1, "tolerance": 1e-12}
    own = eccmodes.Inspiral(m1=10, m2=5, chi1=0.3, t=t.ravel(), **inspiral(t.ravel())._asdict())
    for one in (inspiral, own):
        h = eccmodes.time_domain_strain(one, t, **options)
        close(h, scale * np.array(eccmodes.polarizations(ell, lam, theta=0.8, phi=1, **binary)), 4e-6)
    mode = eccmodes.time_domain_mode(inspiral, (3, -3), t, distance=400, tolerance=1e-12)
    close(mode, scale * eccmodes.h_mode((3, -3), ell, lam, **binary), 4e-6)
    assert h.plus.flags.c_contiguous and h.cross.flags.c_contiguous

    top = eccmodes.highest_frequency(inspiral, harmonics=[(2, 2, 2)])
    close(top, 2 * inspiral.orbital_frequency(inspiral.end), 1e-9)
    f = np.array([17.9, 18, top, top * 1.001])
    plus, _ = eccmodes.frequency_domain_strain(inspiral, f, distance=400, harmonics=[(2, 2, 2)])
    assert list(plus != 0) == [False, True, True, False]
    with pytest.raises(ValueError, match=r"frequency_domain_strain: frequencies\[1, 0\] = nan"):
        eccmodes.frequency_domain_strain(inspiral, [[1], [np.nan]], distance=400)
    with pytest.raises(ValueError, match=r"Inspiral: t\[1\] = 0"):
        eccmodes.Inspiral(m1=1, m2=1, t=[0, 0], e=[0, 0], y=[0.1, 0.1], mean_anomaly=[0, 1], mean_phase=[0, 1])


def test_second_order_memory_and_the_scale_of_the_tails():
    at = {"e": 0.5, "y": 0.2, "order": Order.two_pn}
    effects = {"memory": True, "tail_scale": eccmodes.TailScale.periastron}
    close(eccmodes.amplitude((2, 2), 0, **at), 45 * 0.25 * 0.2**4)
    close(eccmodes.amplitude((2, 2), 0, **at, **effects).imag, -0.25 / 0.75 * 0.25 * 13.5 * 0.2**3 / 126)
    shift = eccmodes.tail_amplitude((2, 2), 3, e=0.5, y=0.2, x0=[0.04, 0.03]) @ [1, -1]
    close(eccmodes.amplitude((2, 2), 3, **at, **effects), eccmodes.amplitude((2, 2), 3, **at) + shift)
    assert len(eccmodes.modes_at(Order.two_pn)) == 22
    selection = eccmodes.select_harmonics(1e-12, **at, **effects, weight=lambda *lmp: np.ones(len(lmp[0])))
    assert list(selection.m[selection.p == 0]) == [2, 2]  # of (2,2) and (4,2)
    close(eccmodes.amplitudes(selection, **at, **effects), selection.amplitude)
    close(2 * np.sum(np.abs(selection.amplitude) ** 2), eccmodes.norm_squared(**at, **effects), 2e-12)
    inspiral = eccmodes.evolve(m1=10, m2=5, e=0.4, orbital_frequency=10)
    h = eccmodes.time_domain_mode(inspiral, (2, 0), [0, inspiral.end], distance=1, harmonics=[(2, 0, 0)], memory=True)
    assert h[0] == pytest.approx(0, abs=1e-30) and h[1].real < -1e-21


def test_the_gradient_equals_differences():
    harmonics, step = [(2, 2, 3), (2, -1, -1), (3, 3, 2)], 1e-3
    at = {"e": np.array([0.01, 0.5]), "y": 0.2, "q": np.array([[1.0], [0.3]]), "chi1": 0.0, "chi2": 0.0}
    gradient = eccmodes.amplitudes_gradient(harmonics, **at, order=Order.two_pn)
    close(gradient.value, eccmodes.amplitudes(harmonics, **at, order=Order.two_pn))
    for name, value in at.items():
        f = [
            eccmodes.amplitudes(harmonics, **{**at, name: value + k * step}, order=Order.two_pn) for k in (-2, -1, 1, 2)
        ]
        close(getattr(gradient, name), (f[0] - 8 * f[1] + 8 * f[2] - f[3]) / (12 * step), 1000 * step**4)
    with pytest.raises(ValueError, match=r"amplitudes_gradient: e\[1\] = 2"):
        eccmodes.amplitudes_gradient(harmonics, e=[0, 2], y=0.1)

"""The default calls of both plugins, over whole priors. No result may depend on where a step or an edge falls."""

import eccmodes
import numpy as np
import pytest
from eccmodes.bilby import eccentric_binary_black_hole
from pycbc.waveform import get_fd_waveform
from support import error, ramp, transform

TOLERANCE = 1e-4
F = np.arange(0, 512.25, 0.5)
pytestmark = pytest.mark.filterwarnings("ignore::eccmodes.ModelWarning")


def draws(seed, count, lightest=1.2, heaviest=50):
    random = np.random.default_rng(seed)
    for k in range(count):
        m1, m2 = np.exp(random.uniform(np.log(lightest), np.log(heaviest), 2))
        chi1, chi2 = random.uniform(-0.8, 0.8, 2)
        anomaly, phase, theta = random.uniform(0, [2 * np.pi, 2 * np.pi, np.pi])
        e = random.uniform(0, 0.4) if k % 10 else 0.0
        yield dict(m1=m1, m2=m2, chi1=chi1, chi2=chi2, e=e, mean_anomaly=anomaly, mean_phase=phase, theta=theta)


def by_pycbc(m1, m2, chi1, chi2, e, mean_anomaly, mean_phase, theta, f_ref=0, f_start=0):
    given = dict(mass1=m1, mass2=m2, spin1z=chi1, spin2z=chi2, eccentricity=e, mean_per_ano=mean_anomaly, f_ref=f_ref)
    given.update(coa_phase=mean_phase, inclination=theta, f_lower=20, delta_f=0.5, f_final=512, f_start=f_start)
    return np.array([h.numpy() for h in get_fd_waveform(approximant="EccModes", **given)])


def by_bilby(m1, m2, chi1, chi2, e, mean_anomaly, mean_phase, theta, f_ref=0, f_start=0):
    spins = (abs(chi1), np.pi * (chi1 < 0), abs(chi2), np.pi * (chi2 < 0))
    settings = {name: f for name, f in (("reference_frequency", f_ref), ("start_frequency", f_start)) if f}
    h = eccentric_binary_black_hole(F, m1, m2, 1, *spins, e, mean_anomaly, theta, mean_phase, **settings)
    return np.array([h["plus"], h["cross"]])


PLUGINS = pytest.mark.parametrize("plugin, order", [(by_pycbc, 4), (by_bilby, 2)], ids=["pycbc", "bilby"])


def evolved(source):
    return eccmodes.evolve(**{name: source[name] for name in source.keys() - {"theta"}}, orbital_frequency=10)


def seen(source, order):
    return dict(distance=1, theta=source["theta"], phi=np.pi / 2, order=eccmodes.Order(order))


@PLUGINS
def test_two_descriptions_of_an_inspiral_give_one_spectrum(plugin, order):
    for k, source in enumerate(draws(1, 10_000)):
        inspiral = evolved(source)
        if k % 2:  # the same source, with no plugin and no start
            other = eccmodes.frequency_domain_strain(inspiral.shifted(-inspiral.end), F, **seen(source, order))
            other = np.array(other) * (F >= 20)
        else:  # the same inspiral, traced back from a later time
            t = inspiral.end * 0.9 * 10.0 ** -(k % 17)
            state = inspiral(t)
            later = {**source, "e": state.e, "mean_anomaly": state.mean_anomaly, "mean_phase": state.mean_phase}
            other = plugin(**later, f_ref=2 * float(inspiral.orbital_frequency(t)))
        assert error(plugin(**source), other) < TOLERANCE, source


@PLUGINS
def test_the_spectrum_is_continuous_in_every_parameter(plugin, order):
    for k, source in enumerate(draws(2, 3000)):
        source.update(f_ref=[20.0, 20.0, 22.0][k % 3], f_start=20.0)
        name = list(source)[k // 3 % len(source)]
        step = 10.0 ** -(11 + k % 5) * (-1 if k % 2 and source[name] else 1)
        moved = {**source, name: source[name] + step * (source[name] or 1)}
        assert error(plugin(**moved), plugin(**source)) < TOLERANCE, (source, name)


@PLUGINS
def test_the_spectrum_is_the_transform_of_the_strain(plugin, order):
    """From a start so early that the first taper takes little of the band, and up to where the last one begins."""
    skipped = 0
    for source in draws(3, 1000, 4, 12):
        source["e"] /= 4
        keywords = {name: source[name] for name in source.keys() - {"theta"}}
        inspiral = eccmodes.evolve(**keywords, orbital_frequency=10, start_frequency=8)
        inspiral = inspiral.shifted(-inspiral.end)
        last = float(inspiral.orbital_frequency(0))
        t = np.arange(inspiral.start, 0, 1 / 2048)
        window = ramp((t - t[0]) / (-0.4 * t[0])) * ramp(t / inspiral.time_of_frequency(0.6 * last))
        h = np.array(eccmodes.time_domain_strain(inspiral, t, **seen(source, order))) * window
        band = (F >= 42) & (F < 0.55 * last)
        if band.sum() <= 8:
            skipped += 1
            continue
        # Stationary phase is good to 1e-3 for these masses: docs/waveform.md.
        assert error(plugin(**source, f_start=16)[:, band], transform(h, t[0], 1 / 2048, F[band])) < 1e-3, source
    assert skipped < 50  # the heaviest, with spins against the orbit, end below the band


@pytest.mark.parametrize("m1, m2, e", [(16.1, 6.5, 0.28), (48.9, 47.9, 0.37), (1.4, 1.2, 0)])
def test_a_start_at_or_just_below_the_source_changes_nothing(m1, m2, e):
    def spectrum(**options):
        inspiral = eccmodes.evolve(m1=m1, m2=m2, e=e, orbital_frequency=10, **options)
        return eccmodes.frequency_domain_strain(inspiral, F[1:], distance=1, theta=0.8)

    for gap in [0, *10.0 ** np.arange(-16, -7)]:
        assert error(spectrum(start_frequency=10 * (1 - gap)), spectrum()) < TOLERANCE
        assert error(spectrum(start_time=-gap), spectrum()) < TOLERANCE


def test_the_first_bin_is_filled_after_tracing_back():
    h = by_pycbc(37.5, 28.8, 0, 0, 0.33, 0, 0, 0.8, f_ref=50)
    circular = by_pycbc(37.5, 28.8, 0, 0, 0, 0, 0, 0, f_ref=50)
    assert h[0, 40] != 0
    assert abs(circular[0, 40]) == pytest.approx(abs(circular[0, 41]), rel=0.1)

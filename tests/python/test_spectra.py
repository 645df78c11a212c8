"""Derivatives, modes, moving detectors, banks and samples at a frequency, from Python."""

import warnings

import bilby
import eccmodes
import numpy as np
import pytest
from eccmodes import InputError, ModelWarning, Origin
from eccmodes._lal import whole
from eccmodes.bilby import _calls, eccentric_compact_binary
from support import error, transform

SOURCE = {"m1": 20.0, "m2": 12.0, "e": 0.15, "orbital_frequency": 10.0, "chi1": 0.3, "chi1x": 0.4, "mean_anomaly": 1.0}
SEEN = {"distance": 400.0, "theta": 0.8, "phi": 0.3}
F = np.arange(20, 512, 0.25)


@pytest.mark.parametrize("name", ["m1", "e", "chi2y", "mean_anomaly", "reference_time", "theta", "time"])
@pytest.mark.parametrize("origin", list(Origin))
def test_a_derivative_is_the_difference_of_spectra(name, origin):
    point = {**SOURCE, **SEEN, "orbital_frequency": None, "reference_time": -3000.0, "chi2y": 0.0, "time": 0.25}

    def call(function, step=0.0, *more):
        given = {**point, name: point[name] + step}
        seen, time = {key: given.pop(key) for key in SEEN}, given.pop("time")
        return function(eccmodes.coalesce(**given, origin=origin).shifted(time), F, *more, **seen, tolerance=1e-12)

    step = 1e-7 if name == "time" else 3e-6 * max(abs(point[name]), 1)
    difference = np.subtract(*(call(eccmodes.frequency_domain_strain, x) for x in (step, -step))) / (2 * step)
    assert error(call(eccmodes.frequency_domain_derivatives, 0.0, [name])[name], difference) < 1e-4**2


@pytest.mark.parametrize("name", ["m2", "e", "chi1x", "lambda2", "mean_phase"])
def test_a_derivative_of_an_inspiral_is_the_difference_away_from_its_edges(name):
    point = {**SOURCE, "m1": 6.0, "m2": 1.5, "lambda2": 300.0, "mean_phase": 0.0}
    seen = {**SEEN, "harmonics": [(2, 2, 1), (2, 2, 2), (2, 2, 3), (3, 3, 3)], "tolerance": 1e-12}
    f, step = np.arange(35, 200, 0.5), {"lambda2": 1, "m2": 1e-7, "e": 1e-7}.get(name, 1e-6)
    above, below = (
        np.array(eccmodes.frequency_domain_strain(eccmodes.evolve(**{**point, name: point[name] + x}), f, **seen))
        for x in (step, -step)
    )
    slope = eccmodes.frequency_domain_derivatives(eccmodes.evolve(**point), f, [name], **seen)[name]
    assert error(slope, (above - below) / (2 * step)) < 1e-4**2


def test_the_fisher_matrix_is_the_curvature_of_the_likelihood_of_bilby():
    bilby.core.utils.logger.setLevel("ERROR")
    true = {"mass_1": 20.0, "mass_2": 12.0, "chi_1": 0.3, "chi_2": 0.1, "eccentricity": 0.15, "mean_per_ano": 1.0}
    true |= {"luminosity_distance": 400.0, "theta_jn": 0.8, "phase": 0.3, "ra": 1.0, "dec": 0.5, "psi": 0.2}
    true |= {"geocent_time": 1000.0}
    names = {"m1": "mass_1", "m2": "mass_2", "chi1": "chi_1", "e": "eccentricity", "mean_anomaly": "mean_per_ano"}
    names |= {"mean_phase": "phase", "distance": "luminosity_distance", "theta": "theta_jn", "time": "geocent_time"}
    names |= {"ra": "ra"}
    arguments = {"minimum_frequency": 20, "reference_frequency": 20, "start_frequency": 16, "tolerance": 1e-7}
    generator = bilby.gw.WaveformGenerator(
        16, 2048, frequency_domain_source_model=eccentric_compact_binary, waveform_arguments=arguments
    )
    network = bilby.gw.detector.InterferometerList(["H1", "V1"])
    network.set_strain_data_from_zero_noise(2048, 16, 986)
    network.inject_signal(waveform_generator=generator, parameters=true, raise_error=False)
    likelihood = bilby.gw.GravitationalWaveTransient(network, generator)

    def detector(one):
        def place(ra):
            patterns = [one.antenna_response(ra, 0.5, 1000, 0.2, name) for name in ("plus", "cross")]
            return np.array([*patterns, one.time_delay_from_geocenter(ra, 0.5, 1000)])

        slopes = {"ra": tuple((place(1 + 1e-5) - place(1 - 1e-5)) / 2e-5)}
        return eccmodes.Detector(one.power_spectral_density.power_spectral_density_interpolated, *place(1)[:2], slopes)

    source = {"m1": 20, "m2": 12, "chi1": 0.3, "chi2": 0.1, "e": 0.15, "mean_anomaly": 1, "mean_phase": 0.3}
    signal = eccmodes.coalesce(**source, orbital_frequency=10, start_frequency=8, origin=Origin.peak)
    seen = {"distance": 400, "theta": 0.8, "phi": np.pi / 2, "tolerance": 1e-7}
    matrix = eccmodes.fisher_matrix(signal, np.arange(20, 1024, 1 / 16), names, list(map(detector, network)), **seen)
    peak, random = likelihood.log_likelihood_ratio(true), np.random.default_rng(1)
    for step in 0.02 * random.normal(size=(20, len(names))) / np.sqrt(np.diag(matrix)):
        sides = [
            {**true, **{x: true[x] + sign * d for x, d in zip(names.values(), step, strict=True)}} for sign in (1, -1)
        ]
        curvature = 2 * peak - sum(map(likelihood.log_likelihood_ratio, sides))
        assert curvature == pytest.approx(step @ matrix @ step, rel=2e-3)  # bilby counts the first bin in full


def information(names, detectors, **options):
    return eccmodes.fisher_matrix(eccmodes.coalesce(**SOURCE), F, names, detectors, **SEEN, **options)


def white(f):
    return 1e-47 + 0 * f


def test_a_fisher_matrix_takes_iterators_and_refuses_used_ones():
    network, modes = [eccmodes.Detector(white, 0.6, 0.4, {"ra": (0.1, 0.2, 1e-3)})], [(2, 2), (3, 3)]
    expected, used = information(["e", "ra"], network, modes=modes), iter(modes)
    assert np.array_equal(information(iter(["e", "ra"]), iter(network), modes=used), expected)
    for call in (
        lambda: information(["e"], network, modes=used),
        lambda: information(["e"], iter([])),
        lambda: eccmodes.frequency_domain_strain(eccmodes.coalesce(**SOURCE), F, **SEEN, modes=used),
    ):
        with pytest.raises(InputError, match="yields nothing"):
            call()


@pytest.mark.parametrize(
    "wrong", [{"plus": np.nan}, {"cross": np.inf}, {"slopes": {"ra": (0, np.nan, 0)}}, {"slopes": {"ra": (0, 1)}}]
)
def test_a_detector_that_is_not_finite_is_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        information(["e"], [eccmodes.Detector(white, **wrong)])


def test_a_parameter_acts_through_the_signal_and_through_the_detector():
    """This detector's patterns grow as the distance does, so what it records does not change."""
    slopes = {"distance": (0.6 / SEEN["distance"], 0.4 / SEEN["distance"], 0), "time": (0, 0, 1.0)}
    still, moving = (information(list(slopes), [eccmodes.Detector(white, 0.6, 0.4, x)]) for x in (None, slopes))
    assert np.diag(moving) / np.diag(still) == pytest.approx([0, 4], abs=1e-4)  # the tolerance
    with pytest.warns(ModelWarning, match="other names"):
        information(["phi"], [eccmodes.Detector(white, slopes={"phi": (1, 0, 0)})])


def test_a_detector_at_rest_records_the_spectrum():
    inspiral = eccmodes.evolve(**SOURCE)
    t, h = [inspiral.start, inspiral.end], eccmodes.frequency_domain_strain(inspiral, F, **SEEN)
    recorded = eccmodes.frequency_domain_response(inspiral, F, eccmodes.Response(t, 0.6, -0.3, 0.01), **SEEN)
    assert error(recorded, (0.6 * h.plus - 0.3 * h.cross) * np.exp(-0.02j * np.pi * F)) < 1e-4 / 64  # interpolation
    with pytest.raises(InputError, match="cover"):
        eccmodes.frequency_domain_response(inspiral, F, eccmodes.Response([0, inspiral.end / 2], 1, 0), **SEEN)


def test_four_years_in_the_orbit_of_lisa_are_the_transform_of_what_is_recorded():
    """These masses keep the samples few, with a delay of hundreds of seconds and many cycles of it."""
    year = 3.156e7
    signal = eccmodes.coalesce(m1=3e4, m2=1e4, e=0.3, orbital_frequency=1.6e-4, chi1x=0.3, origin=Origin.peak)
    assert 1.5 * year < -signal.start < 6 * year

    def orbit(t):
        return np.cos(4 * np.pi * t / year), 0.5 * np.sin(2 * np.pi * t / year), 499 * np.cos(2 * np.pi * t / year)

    nodes, f, step = np.linspace(signal.start, signal.end, 400), np.arange(2**16, 2**19) / 2**28, 64
    recorded = eccmodes.frequency_domain_response(signal, f, eccmodes.Response(nodes, *orbit(nodes)), **SEEN)
    t = np.arange(signal.start, -1e4, step)
    plus, cross, delay = orbit(t)
    h = eccmodes.time_domain_strain(signal, t - delay, **SEEN)
    cut = signal.time_of_frequency(1.5e-3)  # the end would alias, and has no part in this band
    taper = (1 - np.tanh(8 * (t - cut) / -cut)) / 2
    band = f < 1e-3
    assert (
        error(recorded[band], transform((plus * h.plus + cross * h.cross) * taper, t[0], step, f[band])[0]) / 2 < 1e-4
    )


def test_a_bank_fills_the_callers_memory_and_marks_what_it_refuses():
    masses, out = np.array([[10.0], [30.0], [300.0]]), np.ones((2, 3, 2, len(F)), complex)
    sources = {**SOURCE, **SEEN, "m1": masses, "e": [0.0, 0.2]}
    bank = eccmodes.frequency_domain_bank(F, **sources, threads=2, out=out)
    assert bank.refused.tolist() == [[False, False], [False, False], [True, True]] and not out[:, 2].any()
    assert np.array_equal(bank.plus, eccmodes.frequency_domain_bank(F, **sources, threads=1).plus)
    one = eccmodes.frequency_domain_strain(eccmodes.coalesce(**{**SOURCE, "m1": 30, "e": 0.2}), F, **SEEN)
    assert np.array_equal(out[:, 1, 1], one)
    with pytest.raises(InputError, match="e = 2"):
        eccmodes.frequency_domain_bank(F, **{**sources, "e": [0.1, 2]}, out=out)
    assert np.array_equal(out[:, 1, 1], one)


def test_a_bank_may_be_written_over_its_input():
    out = np.zeros((2, 3, len(F)), complex)
    f, masses = out.view(float)[0, 0, : len(F)], out.view(float)[0, 0, -3:]
    f[:], masses[:] = F, [20, 25, 30]
    expected = eccmodes.frequency_domain_bank(F, **{**SOURCE, "m1": masses.copy()}, **SEEN)
    eccmodes.frequency_domain_bank(f, **{**SOURCE, "m1": masses}, **SEEN, out=out, threads=1)
    assert np.array_equal(out, expected[:2])


def test_a_bank_warns_where_coalesce_does():
    star = {"m2": 1.4, "lambda2": 800, "chi1": 0.9, "e": 0.1, "orbital_frequency": 20, "distance": 100}
    with pytest.warns(ModelWarning, match=r"1 of 2 sources, first at \[1\], the black hole would tear"):
        assert not eccmodes.frequency_domain_bank(F, m1=[25, 4], **star).refused.any()
    with pytest.warns(ModelWarning, match="1 of 2 sources.*begins there"):
        late = {"m1": 57, "m2": 3, "chi1": 0.9, "e": 0.38, "reference_time": -200, "distance": 100}
        eccmodes.frequency_domain_bank([100.0], **late, start_frequency=[0.01, 50], tolerance=0.1)


def test_an_inspiral_through_too_few_nodes_warns():
    true, f = eccmodes.evolve(m1=9, m2=4, e=0.35, orbital_frequency=11), F + 0.01

    def through(t):
        own = eccmodes.Inspiral(m1=9, m2=4, t=t, **true(t)._asdict())
        return own, error(*(eccmodes.frequency_domain_strain(one, f, distance=1) for one in (own, true))) ** 0.5

    with pytest.warns(ModelWarning, match="too few"):
        own, wrong = through(np.linspace(true.start, true.end, 40))
    assert own.interpolation_error == pytest.approx(wrong, rel=0.5)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert through(true.time_of_frequency(np.geomspace(11, true.orbital_frequency(true.end), 200)))[1] < 1e-3


def test_sources_at_a_frequency_give_the_same_signals():
    late = {"m1": np.array([36.0, 20.0]), "m2": 15.0, "e": [0.1, 0.05], "chi1x": 0.5, "chi2": -0.3, "mean_anomaly": 1.0}
    there = eccmodes.sources_at_frequency(10, **late, reference_time=-500, theta=0.8, phi=0.3)
    for k in range(2):
        first = {name: np.broadcast_to(x, 2)[k] for name, x in late.items()}
        second = {name: x[k] for name, x in there.items() if not name.startswith("measured")}
        seen = {name: second.pop(name) for name in ("theta", "phi")}
        assert second["orbital_frequency"] == pytest.approx(10, rel=1e-8) and second["e"] > first["e"]
        assert there["measured_e"][k] == pytest.approx(second["e"], rel=0.3)
        powers = [
            np.sum(np.abs(eccmodes.frequency_domain_strain(signal, F, distance=1, **view)) ** 2, axis=0)
            for signal, view in [
                (eccmodes.coalesce(**first, reference_time=-500, start_frequency=10), {"theta": 0.8, "phi": 0.3}),
                (eccmodes.coalesce(**second), seen),
            ]
        ]
        assert error(*powers) < 1e-5  # each is within its tolerance


def test_a_refusal_carries_its_cause_and_a_limit_that_works():
    source = {"m1": 30, "m2": 20, "e": 0.5, "orbital_frequency": 40}
    with pytest.raises(eccmodes.OutsideModelError) as caught:
        eccmodes.coalesce(**source)
    found = caught.value
    assert (found.cause, found.parameter, found.value) == (eccmodes.Cause.eccentric_plunge, "orbital_frequency", 40)
    assert eccmodes.coalesce(**{**source, found.parameter: found.limit}).peak > 0
    with pytest.raises(eccmodes.OutsideModelError):
        eccmodes.coalesce(**{**source, found.parameter: 1.05 * found.limit})


@pytest.mark.parametrize("make", [eccmodes.coalesce, eccmodes.evolve])
def test_the_rows_by_m_turn_the_bodies_and_leave_the_spins(make):
    d, f = 0.7, F[:1000].reshape(2, -1)
    rows = eccmodes.frequency_domain_strain_by_m(make(**SOURCE), f, **SEEN)
    assert set(range(5)) < rows.keys() and rows[2].cross.shape == f.shape
    spin = SOURCE["chi1x"] * np.exp(-1j * d)
    further = make(**{**SOURCE, "mean_phase": d, "chi1x": spin.real, "chi1y": spin.imag})
    turned = sum(np.array(row) * np.exp(1j * m * d) for m, row in rows.items())
    assert error(turned, eccmodes.frequency_domain_strain(further, f, **SEEN)) < 1e-4 / 64
    positive = eccmodes.frequency_domain_strain_by_m(make(**SOURCE), f, **SEEN, negative_m=False)
    assert list(positive) == [m for m in rows if m >= 0] and error(positive[3], rows[3]) < np.finfo("f").eps
    with pytest.raises(InputError, match="frequency_domain_strain_by_m.*distance"):
        eccmodes.frequency_domain_strain_by_m(further, f, distance=-1)


def test_turning_the_rows_by_m_adds_to_the_phase_of_bilby():
    point = dict(mass_1=36, mass_2=20, luminosity_distance=400, a_1=0.5, tilt_1=1, phi_12=1, a_2=0.4, tilt_2=2)
    point.update(phi_jl=2, theta_jn=0.8, phase=0.3, eccentricity=0.2, mean_per_ano=1)
    settings = {"minimum_frequency": 20, "reference_frequency": 20}
    f = np.arange(0, 512.25, 0.25)
    request = _calls.whole_request(f, {**point, "lambda_1": 0, "lambda_2": 0}, settings)
    heard = f >= 20
    rows = eccmodes.frequency_domain_strain_by_m(whole.coalescence(request), f[heard], **request.strain)
    further = eccentric_compact_binary(f, **{**point, "phase": 1.0}, **settings)
    turned = sum(np.array(row) * np.exp(0.7j * m) for m, row in rows.items())
    assert error(turned, [further[name][heard] for name in ("plus", "cross")]) < 1e-4 / 64

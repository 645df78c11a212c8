"""Samples to publish."""

import warnings

import bilby
import eccmodes
import numpy as np
import pytest
from eccmodes import InputError, ModelWarning
from eccmodes.bilby import samples_at_frequency
from runs import HOLES, generator
from support import error


def drawn(random, k):
    """Some have aligned spins, of which a large one may point against a small orbital momentum."""
    sample = {name: x for name, x in HOLES.items() if not name.startswith("chi_")}
    sample |= {name: random.uniform(0, 2 * np.pi) for name in ("phi_12", "phi_jl", "phase", "mean_per_ano")}
    sample |= {name: np.arccos(random.uniform(-1, 1)) for name in ("tilt_1", "tilt_2", "theta_jn")}
    sample |= {"a_1": random.uniform(0, 0.9), "a_2": random.uniform(0, 0.9), "psi": random.uniform(0, np.pi)}
    sample |= {"mass_2": random.uniform(4, 36), "eccentricity": random.uniform(0, 0.08)}
    return sample | ({"tilt_1": np.pi, "tilt_2": 0.0, "a_1": 0.9, "mass_2": 3.0} if k % 5 == 0 else {})


def test_converted_rows_of_a_posterior_give_the_same_strain_in_a_detector():
    random, detector = np.random.default_rng(6), bilby.gw.detector.get_empty_interferometer("H1")
    detector.set_strain_data_from_zero_noise(1024, 8, 994)
    late, early = generator(8, reference_time=-500, reference_frequency=50), generator(8)
    for k in range(40):
        sample = drawn(random, k)
        row = sample if k % 2 else bilby.gw.conversion.generate_all_bbh_parameters(dict(sample))
        there = row | {name: x[0] for name, x in samples_at_frequency(row, 20, late.waveform_arguments).items()}
        h = [detector.get_detector_response(g.frequency_domain_strain(x), x) for g, x in ((early, there), (late, row))]
        assert error(*h) < 1e-4, k  # each is within its tolerance


def test_a_sample_that_cannot_be_converted_is_marked_and_the_rest_are_converted():
    heavy = {"mass_1": np.array([36.0, 150, 900, 36]), "mass_2": np.array([29.0, 120, 800, 1])}
    samples, arguments = drawn(np.random.default_rng(1), 1), {"reference_time": -500}
    with pytest.warns(ModelWarning) as caught:
        there = samples_at_frequency(samples | heavy | {"a_1": 0.1}, 20, arguments)
    assert ["2 of 4" in str(caught[0].message), "1 of 4" in str(caught[1].message)] == [True, True]
    assert np.isnan(there["measured_eccentricity"]).tolist() == [False, True, True, True]
    assert np.isnan(there["tilt_1"]).tolist() == [False, False, True, True]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        alone = samples_at_frequency(samples | {"mass_1": 36.0, "mass_2": 29.0, "a_1": 0.1}, 20, arguments)
    assert all(there[name][0] == x[0] for name, x in alone.items())
    for wrong in ({"mass_1": -1.0}, {"lambda_tilde": 300.0}):
        with pytest.raises(InputError):
            samples_at_frequency(samples | wrong, 20, arguments)


def test_a_measured_eccentricity_warns_wherever_no_period_of_the_radius_is_left():
    random, late = np.random.default_rng(8), 0
    for _ in range(300):
        mass, q, chi = random.uniform(60, 170), np.exp(random.uniform(0, 2.9)), random.uniform(-0.99, 0.99)
        source = {"m1": mass * q / (1 + q), "m2": mass / (1 + q), "chi1": chi, "chi2": chi, "orbital_frequency": 10}
        signal = eccmodes.coalesce(**source, e=(e := random.uniform(0.01, 0.15)))
        periods = np.ptp(signal([0, signal.peak]).mean_anomaly) / (2 * np.pi)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            eccmodes.model_eccentricity(**source, **eccmodes.measured_eccentricity(**source, e=e)._asdict())
        assert len(caught) == 2 * (periods < 1), (source, e)
        assert eccmodes.is_measurable(**source, e=e) == (periods >= 1)
        late += periods < 1
    assert 50 < late < 250


def test_the_warning_counts_the_sources_that_are_not_measurable():
    sources = {"m1": [[30, 100, 100], [100, 30, 100]], "m2": [25, 80, 80], "e": [0.1, 0.1, 0], "orbital_frequency": 10}
    assert eccmodes.is_measurable(**sources).tolist() == [[True, False, True], [True, True, True]]
    with pytest.warns(eccmodes.ModelWarning, match=r"in 1 of 6 sources, first at \[0, 1\]") as caught:
        eccmodes.measured_eccentricity(**sources)
    assert caught[0].filename == __file__

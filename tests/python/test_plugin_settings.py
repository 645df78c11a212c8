"""What a new user gives the plugins, and what they are told."""

import pickle
import subprocess
import sys
import warnings

import bilby
import eccmodes
import numpy as np
import pytest
from eccmodes import InputError, LimitError, ModelWarning, OutsideModelError
from eccmodes.bilby import eccentric_binary_black_hole, eccentric_compact_binary
from pycbc.inference.models import GaussianNoise, MarginalizedPhaseGaussianNoise
from pycbc.types import FrequencySeries
from pycbc.waveform import NoWaveformError, get_fd_waveform, get_fd_waveform_sequence, get_td_waveform
from runs import HOLES, STARS, generator
from support import error, transform

CALL = {"approximant": "EccModes", "mass1": 10, "mass2": 5, "eccentricity": 0.2, "inclination": 0.8, "f_lower": 20}
F = np.arange(0, 256, 0.5)


def fd(**given):
    return np.array([h.numpy() for h in get_fd_waveform(**{**CALL, "delta_f": 0.5, "f_final": 255.5, **given})])


def model(mass_1=10.0, a_1=0.0, e=0.2, **settings):
    h = eccentric_binary_black_hole(
        F, mass_1, 5, 1, a_1, 0, 0, 0, e, 0, 0.8, 0, **{"reference_frequency": 20, **settings}
    )
    return h and np.array([h["plus"], h["cross"]])


def test_errors_have_types():
    for kind, call in [
        (InputError, lambda: eccmodes.evolve(m1=-1, m2=1, e=0, orbital_frequency=10)),
        (InputError, lambda: eccmodes.evolve(m1="one", m2=1, e=0, orbital_frequency=10)),
        (OutsideModelError, lambda: eccmodes.evolve(m1=170, m2=60, e=0.3, orbital_frequency=10)),
        (LimitError, lambda: eccmodes.select_harmonics(1e-4, e=0.99999, y=0.2)),
    ]:
        with pytest.raises(ValueError) as caught:
            call()
        assert isinstance(pickle.loads(pickle.dumps(caught.value)), kind)
    for keywords, name in [({"m1": 1, "m2": 1, "e": 0}, "orbital_frequency"), ({"spin": 0}, "spin")]:
        with pytest.raises(TypeError, match=name):
            eccmodes.evolve(**keywords)


def pycbc_model(kind, variables):
    data = {"H1": FrequencySeries(np.zeros(1025, complex), delta_f=0.25)}
    static = {**CALL, "ra": 1, "dec": 1, "polarization": 0, "tc": 3, "distance": 1e-20, "coa_phase": 0}
    return kind(variables, data, {"H1": 20}, static_params={k: static[k] for k in static.keys() - set(variables)})


def test_pycbc_inference_goes_on_past_a_sample_outside_the_model():
    likelihood = pycbc_model(GaussianNoise, ["mass1", "mass2"])
    likelihood.update(mass1=170, mass2=60)
    assert likelihood.loglr == -np.inf
    likelihood.update(mass1=10, mass2=5)
    assert np.isfinite(likelihood.loglr)


@pytest.mark.parametrize(
    "given, kind, words",
    [
        ({"mass1": 50, "mass2": 40, "f_ref": 50}, NoWaveformError, "before f_ref = 50 Hz.*mass1 = 50"),
        ({"mass1": 150, "mass2": 100}, NoWaveformError, "before f_lower = 20 Hz.*mass1 = 150"),
        ({"mass1": 150, "mass2": 100, "f_ref": 5}, NoWaveformError, "before f_lower = 20 Hz.*ends at 17.5"),
        ({"f_final": 10}, NoWaveformError, "f_final = 10 lies below f_lower = 20"),
        ({"eccentricity": 0.9995, "f_lower": 1e-4}, NoWaveformError, "f_lower = 0.0001 Hz is too long or too ecc"),
        ({"eccentricity": 0.999, "f_lower": 0.01}, NoWaveformError, "series fail at f_lower = 0.01 Hz"),
        ({"mass2": -1}, InputError, "mass2 must be finite and > 0"),
        ({"spin1z": 1.1}, InputError, "spin1z must be in"),
        ({"spin1z": 0.1, "spin_order": 0}, InputError, "spin_order = 0"),
        ({"eccentricity_order": 2}, InputError, "eccentricity_order = 2"),
        ({"long_asc_nodes": np.nan}, InputError, "long_asc_nodes = nan"),
        ({"rel_anomaly": np.inf}, InputError, "rel_anomaly = inf"),
        ({"memory": "perhaps"}, InputError, "memory = perhaps"),
        ({"mode_array": [(5, 5)], "amplitude_order": 2}, InputError, "mode_array"),
    ],
)
def test_refusals_name_what_the_user_gave(given, kind, words):
    with pytest.raises(ValueError, match=words) as caught:
        fd(**given)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), kind)
    assert not any(word in str(caught.value) for word in ("evolve", "orbital_frequency", "source's y"))


def test_settings_that_lalsuite_takes_are_taken():
    for given in [{"phase_order": "7"}, {"eccentricity_order": 7}, {"spin_order": 0}, {"memory": "False"}]:
        assert np.array_equal(fd(**given), fd())
    on, off, as_text = (get_td_waveform(**CALL, delta_t=1 / 4096, memory=x)[0] for x in (True, "False", "True"))
    assert np.array_equal(on.numpy(), as_text.numpy()) and not np.array_equal(on.numpy(), off.numpy())
    from_bilby_pipe = {"pn_spin_order": -1, "pn_tidal_order": -1, "pn_phase_order": -1, "mode_array": None}
    for given in [from_bilby_pipe, {"reference_frequency": 0}, {"memory": "False"}]:
        assert np.array_equal(model(a_1=0.3, **given), model(a_1=0.3))
    assert np.array_equal(model(mode_array=[["2", "2"]]), model(mode_array=[[2, 2]]))
    for given in [{"mode_array": [[5, 5]]}, {"mode_array": [[7, 1]]}, {"maximum_frequency": 10}, {"pn_spin_order": 2}]:
        with pytest.raises(InputError, match=next(iter(given))):
            model(a_1=0.3, **given)


def test_a_source_far_from_its_end_has_the_spectrum_of_taylor_f2():
    given = {"mass1": 36, "mass2": 29, "eccentricity": 0, "f_lower": 1e-3, "f_final": 1, "delta_f": 1e-3}
    ours = fd(**given, mode_array=[(2, 2)])
    theirs = fd(**given, approximant="TaylorF2")
    assert np.allclose(abs(ours[:, 1:-1]), abs(theirs[:, 1:1000]), rtol=0.02, atol=0)  # its amplitude is Newtonian


def test_the_points_of_a_sequence_do_not_matter_once_both_frequencies_are_given():
    whole = fd(f_ref=50, f_start=20)
    for first in (0, 40, 48, 200):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            h = get_fd_waveform_sequence(**CALL, sample_points=F[first:], f_ref=50, f_start=20)
        kept = max(first, 40)
        assert error([part.numpy()[kept - first :] for part in h], whole[:, kept:]) < np.finfo(np.float32).eps ** 2
    for given, name in [
        ({}, "so f_ref and f_start had"),
        ({"f_ref": 50}, "so f_start had"),
        ({"f_start": 20}, "f_ref had"),
    ]:
        with pytest.warns(ModelWarning, match=name):
            get_fd_waveform_sequence(**CALL, sample_points=F[48:], **given)


def test_the_strain_in_time_does_not_alias():
    given = {**CALL, "mass1": 1.4, "mass2": 1.4, "eccentricity": 0.1, "f_lower": 60}
    coarse, fine = (get_td_waveform(**given, delta_t=1 / rate)[0] for rate in (1024, 32768))
    f = np.arange(60, 512, 0.125)
    spectra = [transform(h.numpy(), float(h.start_time), h.delta_t, f) for h in (coarse, fine)]
    plain = transform(fine.numpy()[::32], float(fine.start_time), 1 / 1024, f)
    assert error(*spectra) < 1e-3 < 2e-2 < error(plain, spectra[1])  # what is left is the cut at the two ends


def test_a_signal_of_under_one_orbit_has_its_true_spectrum():
    given = {**CALL, "mass1": 60, "mass2": 50, "eccentricity": 0.5}
    h = get_td_waveform(**given, delta_t=2.0**-20)
    expected = transform([part.numpy() for part in h], float(h[0].start_time), 2.0**-20, F[40:])
    assert error(fd(**given)[:, 40:], expected) < 1e-4


def test_traps_bring_warnings():
    with pytest.warns(ModelWarning, match="zero likelihood: the inspiral ends before reference_frequency = 20 Hz"):
        assert model(mass_1=500.0) is None
    with pytest.warns(ModelWarning, match="zero likelihood: eccentricity must be in"):
        assert model(e=-0.1) is None
    with pytest.warns(ModelWarning, match="assume 50 Hz"):
        model(reference_frequency=None)
    with pytest.warns(ModelWarning, match=r"brings \(l, -m\)"):
        model(mode_array=[[2, -2]])
    with pytest.warns(ModelWarning, match="the only modes"):
        model(mode_array=[[2, 2], [5, 5]])
    with pytest.warns(ModelWarning, match="restarts"):
        fd(approximant="multiband", base_approximant="EccModes", bands=[60], lengths=[2], overlap=4, f_final=256)
    likelihood = pycbc_model(MarginalizedPhaseGaussianNoise, ["mass1"])
    likelihood.update(mass1=10)
    with pytest.warns(ModelWarning, match="phase marginalisation"):
        assert np.isfinite(likelihood.loglr)

    detectors = bilby.gw.detector.InterferometerList(["H1"])
    detectors.set_strain_data_from_zero_noise(512, 4, 0)
    generator = bilby.gw.WaveformGenerator(
        duration=4,
        sampling_frequency=512,
        frequency_domain_source_model=eccentric_binary_black_hole,
        waveform_arguments={"reference_frequency": 20},
    )
    priors = bilby.gw.prior.PriorDict({"phase": bilby.prior.Uniform(0, 2 * np.pi)})
    likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator, priors=priors, phase_marginalization=True)
    point = dict(mass_1=20, mass_2=10, chi_1=0, chi_2=0, luminosity_distance=400, eccentricity=0.1, mean_per_ano=0)
    with pytest.warns(ModelWarning, match="phase marginalisation"):
        likelihood.log_likelihood_ratio({**point, **dict(theta_jn=1, phase=0.0, ra=0, dec=0, psi=0, geocent_time=3)})


@pytest.mark.parametrize(
    "given, name",
    [
        ({"reference_time": 500}, "reference_time"),
        ({"reference_time": np.nan}, "reference_time"),
        ({"reference_time": -1e20}, "reference_time"),
        ({"frequencies": np.array([20, np.nan]), "minimum_frequency": 20}, "frequencies"),
        ({"minimum_frequency": np.nan}, "minimum_frequency"),
        ({"dQuadMon1": np.inf}, "dQuadMon1"),
        ({"mode_array": iter([])}, "mode_array"),
    ],
)
def test_a_setting_that_is_wrong_for_every_sample_is_raised(given, name):
    with pytest.raises(InputError, match=name) as caught:
        generator(**given).frequency_domain_strain(HOLES)
    assert caught.value.name == name and caught.value.range and "too long" not in str(caught.value)


def test_an_input_error_has_its_parts_as_fields():
    for call, fields in [
        (lambda: eccmodes.evolve(m1=-0.1, m2=1, e=0, orbital_frequency=10), ("m1", -0.1, "finite and > 0")),
        (lambda: eccmodes.amplitude((2, 2), 2, e=[0.1, 1.5], y=0.1), ("e", 1.5, "in [0, 1)")),
        (lambda: eccmodes.modes_at(2), ("order", 2, "a member of eccmodes.Order")),
        (lambda: fd(mass2=-1), ("mass2", -1, "finite and > 0")),
        (lambda: fd(f_final=np.inf), ("f_final", np.inf, "finite and > 0")),
    ]:
        with pytest.raises(InputError) as caught:
            call()
        stored = pickle.loads(pickle.dumps(caught.value))
        assert (stored.name, stored.value, stored.range) == fields


def test_a_signal_with_too_many_cycles_is_past_a_limit():
    with pytest.warns(ModelWarning, match="zero likelihood: the signal from start_frequency = 1e-09 Hz is too long"):
        assert generator(start_frequency=1e-9).frequency_domain_strain({**HOLES, "eccentricity": 0}) is None


def test_a_reference_time_after_two_stars_have_touched_gives_zero_likelihood():
    with pytest.warns(ModelWarning, match="touch before reference_time = -50"):
        assert (
            generator(reference_time=-50).frequency_domain_strain({**STARS, "lambda_1": 800, "lambda_2": 900}) is None
        )


@pytest.mark.parametrize("name", ["EccModes", "EccModesIMR"])
def test_the_anomalies_of_other_plugins_are_converted_or_named(name):
    newtonian = eccmodes.orbit_state(1.3, e=0.2, y=0.1, order=eccmodes.Order.newtonian)
    assert error(fd(approximant=name, rel_anomaly=float(newtonian.v)), fd(approximant=name, mean_per_ano=1.3)) < 1e-20
    for given, words in [
        ({"rel_anomaly": 1, "mean_per_ano": 2}, "rel_anomaly is ignored"),
        ({"anomaly": 1}, "anomaly is ignored"),
        ({"lambda_tilde": 300}, "lambda_tilde is ignored"),
    ]:
        with pytest.warns(ModelWarning, match=words):
            fd(approximant=name, **given)


def test_a_model_of_the_users_gets_only_the_tides_that_it_passes():
    def bare(f, mass_1, mass_2, **settings):
        return eccentric_compact_binary(f, mass_1, mass_2, 100, *[0] * 6, 1, 0, 0.01, 1, **settings)

    def knowing(f, mass_1, mass_2, lambda_1, lambda_2, **settings):
        return bare(f, mass_1, mass_2, **settings)

    stars = {**STARS, "lambda_1": 400.0, "lambda_2": 600.0}
    expected = generator(model=bare).frequency_domain_strain(STARS)["plus"]
    assert np.array_equal(generator(model=knowing).frequency_domain_strain(stars)["plus"], expected)
    with pytest.warns(ModelWarning, match="tides are ignored"):
        assert np.array_equal(generator(model=bare).frequency_domain_strain(stars)["plus"], expected)


@pytest.mark.parametrize("first", ["pycbc.inject", "pycbc.waveform"])
def test_lalsuite_is_left_as_it_is_and_xml_injections_know_the_names_whatever_is_imported_first(first):
    program = f"""
import lalsimulation
before = dict(vars(lalsimulation))
import {first}, pycbc.inject
assert all(getattr(lalsimulation, name) is thing for name, thing in before.items())
assert pycbc.inject.legacy_approximant_name("EccModesIMR") == ("EccModesIMR", -1)
assert pycbc.inject.legacy_approximant_name("TaylorF2twoPN") == ("TaylorF2", 4)
assert pycbc.libutils.import_optional("lalsimulation") is lalsimulation
"""
    subprocess.run([sys.executable, "-c", program], check=True)

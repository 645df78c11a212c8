"""EccModes inside the real PyCBC and bilby."""

import bilby
import numpy as np
import pytest
from eccmodes.bilby import eccentric_binary_black_hole
from pycbc.waveform import get_fd_waveform, get_fd_waveform_sequence, get_td_waveform
from support import error

SOURCE = {"mass1": 3, "mass2": 6, "spin1z": 0.4, "spin2z": -0.3, "inclination": 0.8, "coa_phase": 0.3, "distance": 400}
OURS = {**SOURCE, "approximant": "EccModes", "f_lower": 20}


@pytest.mark.parametrize("nodes", [0, 0.4])
def test_a_circular_source_is_spin_taylor_t4(nodes):
    given = {**OURS, "delta_t": 1 / 4096, "phase_order": 6, "spin_order": 6, "amplitude_order": 2, "f_ref": 20}
    given["long_asc_nodes"] = nodes
    ours = get_td_waveform(**given, tolerance=1e-12)
    # LALSuite lowers its start for the higher modes. From f_ref on, both are sampled alike.
    theirs = get_td_waveform(**{**given, "approximant": "SpinTaylorT4"})
    size = len(ours[0]) - 100
    first = min(range(len(theirs[0]) - size), key=lambda k: error(theirs[0].numpy()[k : k + 50], ours[0].numpy()[:50]))
    assert error([h.numpy()[:size] for h in ours], [h.numpy()[first : first + size] for h in theirs]) < 1e-9
    assert -1 / 4096 < float(ours[0].sample_times[-1]) <= 0


# At the default tolerance the faint harmonics are summed in float, in an order that depends on the samples.
@pytest.mark.parametrize(("options", "rounding"), [({"tolerance": 1e-7}, 1e-10), ({}, np.finfo(np.float32).eps)])
def test_the_three_entry_points_agree(options, rounding):
    given = {**OURS, "eccentricity": 0.1, "mean_per_ano": 1, "f_ref": 25, "f_start": 12, **options}
    plus, cross = get_fd_waveform(**given, delta_f=1 / 128, f_final=1024)
    assert len(plus) == 131073 and not plus.numpy()[:2560].any() and plus[2560] != 0
    f = plus.sample_frequencies.numpy()[2560::97]
    sequence = get_fd_waveform_sequence(**given, sample_points=f)
    assert error([h.numpy() for h in sequence], [h.numpy()[2560::97] for h in (plus, cross)]) < rounding**2
    h = get_td_waveform(**given, delta_t=1 / 4096)[0]
    t = h.sample_times.numpy()
    tapered = (
        h.numpy()
        * np.sin(np.pi / 2 * np.clip((t - t[0]) / 10, 0, 1)) ** 2
        * np.sin(np.pi / 2 * np.clip(-t / 0.02, 0, 1)) ** 2
    )
    band = slice(45 * 128, 150 * 128)
    spectrum = (
        np.fft.rfft(tapered, 128 * 4096)[band]
        / 4096
        * np.exp(-2j * np.pi * plus.sample_frequencies.numpy()[band] * t[0])
    )
    assert error(plus.numpy()[band], spectrum) < 2e-4  # stationary phase, at these masses


def test_the_reference_frequency_only_names_the_source():
    early = get_td_waveform(**{**OURS, "f_lower": 15}, eccentricity=0.3, f_ref=18, delta_t=1 / 64)[0]
    late = get_fd_waveform(**OURS, eccentricity=0.3, f_ref=18, delta_f=1, f_final=100, mode_array=[(2, 2)])[0]
    same = get_fd_waveform(**OURS, eccentricity=0.3, f_ref=18, delta_f=1, f_final=100, mode_array=[(2, 2)], f_start=15)[
        0
    ]
    assert early.duration > 10
    assert error(late.numpy()[90:], same.numpy()[90:]) < 1e-3  # only harmonics above p = 9 differ there
    assert len(get_fd_waveform(**OURS, delta_f=1)[0]) == 2049


@pytest.mark.parametrize(
    "name, value",
    [
        ("spin1x", 0.1),
        ("spin2y", -0.1),
        ("lambda2", 300),
        ("dquad_mon1", 1),
        ("dchi3", 1),
        ("phase_order", 8),
        ("amplitude_order", 6),
        ("spin_order", 3),
    ],
)
def test_what_the_model_lacks_is_refused(name, value):
    for make, more in (
        (get_fd_waveform, {"delta_f": 1}),
        (get_td_waveform, {"delta_t": 0.01}),
        (get_fd_waveform_sequence, {"sample_points": np.array([30.0])}),
    ):
        with pytest.raises(ValueError, match=name):
            make(**OURS, **more, **{name: value})


POINT = {
    "mass_1": 6.0,
    "mass_2": 3.0,
    "chi_1": 0.4,
    "chi_2": -0.3,
    "luminosity_distance": 300.0,
    "theta_jn": 0.8,
    "phase": 0.3,
    "eccentricity": 0.05,
    "mean_per_ano": 1.0,
    "ra": 1.0,
    "dec": 0.5,
    "psi": 0.2,
    "geocent_time": 1e9,
}


def generator(**settings):
    return bilby.gw.WaveformGenerator(
        duration=32,
        sampling_frequency=1024,
        frequency_domain_source_model=eccentric_binary_black_hole,
        parameter_conversion=bilby.gw.conversion.convert_to_lal_binary_black_hole_parameters,
        waveform_arguments={"minimum_frequency": 20, **settings},
    )


def test_bilby_gets_the_waveform_of_pycbc():
    h = generator().frequency_domain_strain(POINT)
    expected = get_fd_waveform(
        **{**OURS, "mass1": 6, "mass2": 3, "distance": 300},
        eccentricity=0.05,
        mean_per_ano=1,
        amplitude_order=2,
        delta_f=1 / 32,
        f_final=512,
    )
    assert error([h["plus"], h["cross"]], [part.numpy() for part in expected]) < 1e-20
    with pytest.raises(ValueError, match="unknown waveform arguments"):
        generator(refrence_frequency=20).frequency_domain_strain(POINT)
    with pytest.raises(ValueError, match="tolerance"):
        generator(tolerance=2).frequency_domain_strain(POINT)
    with pytest.raises(ValueError, match="aligned"):
        eccentric_binary_black_hole(np.array([30.0]), 6, 3, 300, 0.5, 1, 0, 0, 0.1, 0, 0, 0)


def test_the_likelihoods_of_bilby_agree():
    detectors = bilby.gw.detector.InterferometerList(["H1"])
    detectors.set_strain_data_from_zero_noise(1024, 32, 1e9 - 30)
    detectors.inject_signal(waveform_generator=generator(), parameters=POINT, raise_error=False)
    priors = bilby.gw.prior.PriorDict({"geocent_time": bilby.prior.Uniform(1e9 - 0.1, 1e9 + 0.1)})
    likelihoods = bilby.gw.likelihood
    plain = likelihoods.GravitationalWaveTransient(detectors, generator())
    banded = likelihoods.MBGravitationalWaveTransient(
        detectors, generator(), reference_chirp_mass=3.5, highest_mode=5, priors=priors
    )
    binned = likelihoods.RelativeBinningGravitationalWaveTransient(
        detectors, generator(), fiducial_parameters=POINT, priors=priors, epsilon=0.02
    )
    peak = plain.log_likelihood_ratio(POINT)
    assert peak == pytest.approx(detectors[0].meta_data["optimal_SNR"] ** 2 / 2)
    near = {**POINT, "eccentricity": 0.0503}
    assert plain.log_likelihood_ratio(near) < peak
    for likelihood in (plain, banded, binned):
        assert likelihood.log_likelihood_ratio(near) == pytest.approx(plain.log_likelihood_ratio(near), abs=0.1)
        for outside in ({"mass_1": 500.0}, {"eccentricity": 0.999}, {"eccentricity": -0.1}):
            assert likelihood.log_likelihood_ratio({**POINT, **outside}) < -1e300

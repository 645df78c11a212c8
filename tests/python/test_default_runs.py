"""Default runs of bilby, PyCBC and gwsignal, through their own callers: each is right, or says why not."""

import bilby
import eccmodes
import eccmodes.bilby
import eccmodes.gwsignal
import lalsimulation.gwsignal
import numpy as np
import pytest
from astropy import units
from eccmodes import ModelWarning
from eccmodes.bilby import eccentric_binary_neutron_star, eccentric_compact_binary
from pycbc import waveform
from pycbc.distributions import JointDistribution, Uniform
from pycbc.filter import match
from pycbc.inference import models
from pycbc.inject import InjectionSet
from pycbc.io import FieldArray
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.types import FrequencySeries, TimeSeries
from runs import CALL, HOLES, STARS, TILTED, generator, injected
from support import error, transform


def test_the_multiband_likelihood_needs_no_minimum_frequency(tmp_path):
    true = {**HOLES, "luminosity_distance": 4000.0, "eccentricity": 0.0}
    network = injected("CE", generator(32, minimum_frequency=10), true, 10)
    priors = bilby.gw.prior.PriorDict({"geocent_time": bilby.prior.Uniform(999.9, 1000.1)})
    plain = bilby.gw.GravitationalWaveTransient(network, generator(32, minimum_frequency=10))
    banded = bilby.gw.likelihood.MBGravitationalWaveTransient(network, generator(32), 25, highest_mode=5, priors=priors)
    assert banded.log_likelihood_ratio(true) == pytest.approx(plain.log_likelihood_ratio(true), abs=0.1)

    import pandas

    result = bilby.gw.result.CBCResult(label="banded", outdir=str(tmp_path), posterior=pandas.DataFrame([true] * 3))
    result.meta_data = {"likelihood": banded.meta_data}
    result.plot_interferometer_waveform_posterior(network[0], n_samples=3)
    assert list(tmp_path.glob("*waveform*"))


def test_tides_arrive_however_they_are_made():
    def from_eos(parameters):
        converted, added = bilby.gw.conversion.convert_to_lal_binary_black_hole_parameters(parameters)
        return {**converted, "lambda_1": 0.0, "lambda_2": 100.0 * converted["EOS"]}, [*added, "lambda_1", "lambda_2"]

    def spectrum(made_by, **more):
        return made_by.frequency_domain_strain({**STARS, "mass_1": 9.0, **more})["plus"]

    expected = spectrum(generator(model=eccentric_binary_neutron_star), lambda_1=0.0, lambda_2=400.0)
    assert error(spectrum(generator()), expected) > 1e-4
    assert np.array_equal(spectrum(generator(conversion=from_eos), EOS=4), expected)
    assert np.array_equal(spectrum(generator(lambda_1=0), lambda_2=400.0), expected)
    assert np.array_equal(spectrum(generator(), lambda_1=-7e-15, lambda_2=400.0), expected)


def test_the_default_template_fits_its_segment_and_stays_continuous():
    true = {**HOLES, "mass_1": 11.5, "mass_2": 1.5, "eccentricity": 0.145}
    for duration, start in [(256, 10), (32, 20)]:
        given = (
            generator(duration, **more).frequency_domain_strain(true)["plus"]
            for more in ({}, {"start_frequency": start})
        )
        assert error(*given) < 1e-12
    h = np.fft.irfft(
        generator(64).frequency_domain_strain(true)["plus"] * np.exp(-((np.arange(32769) / 64 - 60) ** 2) / 200)
    )
    assert (
        abs(h[512:2048]).max() < 1e-3 * abs(h[2048 * 5 : 2048 * 10]).max()
    )  # the two seconds after the peak are empty
    for mass in np.linspace(5, 40, 30):
        pair = [
            generator(32).frequency_domain_strain({**true, "mass_1": mass * x, "mass_2": 2.0})["plus"]
            for x in (1 - 1e-9, 1 - 2e-9)
        ]
        assert error(*pair) < 1e-9


@pytest.mark.parametrize(
    "more", [{}, {"eccentricity": 0.3}, {"mass1": 250.0, "mass2": 200.0}, {**TILTED, "mass2": 6.0}]
)
def test_the_default_injection_of_pycbc_is_its_default_template(more):
    h = waveform.get_td_waveform(**{**CALL, **more}, delta_t=1 / 4096)[0]
    template = waveform.get_fd_waveform(**{**CALL, **more}, delta_f=1 / 64, f_final=2048)[0]
    injection = FrequencySeries(
        transform(h.numpy(), float(h.start_time), h.delta_t, np.arange(len(template)) / 64)[0], 1 / 64
    )
    noise = aLIGOZeroDetHighPower(len(template), 1 / 64, 19)
    assert 1 - match(injection, template, noise, 20, subsample_interpolation=True)[0] < 1e-3
    assert abs(h.numpy()[:8]).max() < 1e-3 * abs(h).max()
    assert h.duration <= waveform.get_waveform_filter_length_in_time(**{**CALL, **more}) + h.delta_t


def test_settings_are_used_or_named():
    def spectrum(**more):
        return waveform.get_fd_waveform(**{**CALL, "mass2": 9.0, **more}, delta_f=1, f_final=512)[0].numpy()

    assert np.array_equal(spectrum(ell_max=2), spectrum(mode_array=[(2, 0), (2, 1), (2, 2)]))
    assert np.array_equal(spectrum(eccentricity="0.1"), spectrum(eccentricity=0.1))
    assert spectrum(mass1=300.0, mass2=300.0, f_ref=20).any()
    signal = eccmodes.coalesce(m1=36, m2=29, e=0.1, orbital_frequency=10)
    with pytest.warns(ModelWarning, match="one_pn"):
        eccmodes.frequency_domain_strain(signal, [30.0], distance=1, order=eccmodes.Order.one_pn)
    with pytest.warns(ModelWarning, match="IMRPhenomPv2"):
        assert generator(waveform_approximant="IMRPhenomPv2").frequency_domain_strain(HOLES)


def pycbc_model(name, variable, **more):
    place = {"tc": 10.0, "ra": 1.0, "dec": 0.5, "polarization": 0.2, "distance": 1500.0, "eccentricity": 0.1}
    static = {**CALL, "mass2": 12.0, **place, "f_ref": 20.0, "f_start": 14.0, "mean_per_ano": 0.0}
    made_by = waveform.generator.FDomainDetFrameGenerator(
        waveform.generator.FDomainCBCGenerator, 0.0, detectors=["H1"], delta_f=1 / 16, f_final=512, **static
    )
    data = made_by.generate()
    noise = {"H1": aLIGOZeroDetHighPower(len(data["H1"]), 1 / 16, 19)}
    given = {name: static.pop(name) for name in variable}
    if name.startswith("relative"):
        more["fiducial_params"] = given
    model = models.get_models()[name](
        variable, data, low_frequency_cutoff={"H1": 20}, psds=noise, static_params=static, **more
    )
    model.update(**given)
    return model


@pytest.mark.parametrize("name", ["relative", "single_template", "marginalized_phase"])
def test_models_that_marginalise_the_phase_are_warned(name):
    with pytest.warns(ModelWarning, match="phase marginalisation"):
        assert np.isfinite(pycbc_model(name, ["distance", "tc"]).loglr)


@pytest.mark.parametrize("name", ["relative", "relative_time_dom"])
def test_the_relative_binning_of_pycbc_fails_as_the_manual_says(name):
    """The first holds at the fiducial point. The second also assumes one mode, and needs a prior on the time."""
    ranges = {"distance": (1, 1e4), "mean_per_ano": (0, 7), "tc": (10 - 1e-6, 10 + 1e-6)}
    variable, gaps = list(ranges), []
    prior = JointDistribution(variable, *(Uniform(**{key: x}) for key, x in ranges.items()))
    more = {"marginalize_vector_params": "tc", "marginalize_vector_samples": 10} if "time" in name else {}
    binned = pycbc_model(name, list(variable), prior=prior, marginalize_phase=False, **more)
    for anomaly in (0.0, 1.5):
        plain = pycbc_model("gaussian_noise", variable)
        for model in (binned, plain):
            model.update(distance=1500.0, mean_per_ano=anomaly, tc=10.0)
        gaps.append(abs(binned.loglr - plain.loglr))
    assert [gap < 0.1 for gap in gaps] == [name == "relative", False], gaps


def test_the_phase_marginalised_over_modes_is_the_sum_by_brute_force():
    """Both turn the observer, which for an orbit with aligned spins is to change coa_phase."""
    fast = pycbc_model("marginalized_hmpolphase", ["distance"], polarization_samples=40, coa_phase_samples=60)
    plain, values = pycbc_model("gaussian_noise", ["coa_phase", "polarization"]), []
    for phase in np.arange(60) * np.pi / 30:
        for angle in np.arange(20) * np.pi / 20:
            plain.update(coa_phase=phase, polarization=angle)
            values.append(plain.loglr)
    assert fast.loglr == pytest.approx(np.logaddexp.reduce(values) - np.log(len(values)), abs=0.02)


@pytest.mark.parametrize("spins", [{}, TILTED])
def test_the_modes_of_pycbc_have_the_shape_of_its_own(spins):
    given = {**CALL, **spins, "mass2": 12.0, "eccentricity": 0.2, "coa_phase": 0.0, "f_start": 12.0}
    modes = waveform.get_td_waveform_modes(**given, delta_t=1 / 2048)
    assert modes[2, 2][1] is modes[1][2, 2] and dict(modes.items())[3, -3][0] is modes[0][3, -3]
    spectra = waveform.get_fd_waveform_modes(**given, delta_f=1 / 16, f_final=512)
    assert spectra.keys() == modes.keys()
    f = np.arange(320, 8193) / 16
    expected = [[transform(h.numpy(), float(h.start_time), h.delta_t, f)[0] for h in modes[mode]] for mode in spectra]
    assert error([[h.numpy()[320:] for h in pair] for pair in spectra.values()], expected) / 2 < 2e-4


def test_an_xml_injection_is_made(tmp_path):
    row = {**CALL, "tc": 1e9 + 30, "ra": 1.0, "dec": 0.5, "polarization": 0.2, "distance": 400.0}
    del row["approximant"]
    samples = FieldArray.from_kwargs(**{key: [value] for key, value in row.items()})
    InjectionSet.write(str(tmp_path / "injections.xml"), samples, static_args={"approximant": "EccModesIMR"})
    strain = TimeSeries(np.zeros(32 * 2048), delta_t=1 / 2048, epoch=1e9)
    InjectionSet(str(tmp_path / "injections.xml")).apply(strain, "H1")
    assert abs(strain).numpy().argmax() / 2048 == pytest.approx(30, abs=0.05)


GWSIGNAL = {"mass1": 36 * units.solMass, "mass2": 12 * units.solMass, "distance": 400 * units.Mpc, "condition": 1}
GWSIGNAL |= {"f22_start": 20 * units.Hz, "f_max": 512 * units.Hz, "deltaF": 0.25 * units.Hz, "deltaT": units.s / 1024}
GWSIGNAL |= {"eccentricity": 0.2 * units.one, "spin1x": 0.4 * units.one, "inclination": 0.8 * units.rad}


def test_gwsignal_finds_the_generator_and_its_callers_understand_it():
    eccmodes.gwsignal.register()
    own, functions = (
        lalsimulation.gwsignal.gwsignal_get_waveform_generator("EccModesIMR"),
        lalsimulation.gwsignal.core.waveform,
    )
    plus, cross = (h.value for h in functions.GenerateFDWaveform({**GWSIGNAL, "lmax": 5, "lmax_nyquist": 2}, own))
    assert error(functions.GenerateFDWaveform({**GWSIGNAL, "lmax": 2}, own)[0].value, plus) > 1e-3
    modes = functions.GenerateFDModes(GWSIGNAL, own)
    pairs = [key for key in modes if isinstance(key, tuple)]
    h = sum(modes[key].value * eccmodes.spin_weighted_harmonic(key, theta=0.8, phi=np.pi / 2) for key in pairs)
    assert error((h[2048:] + h[2048::-1].conj()) / 2, plus) < 1e-4
    with pytest.raises(RuntimeError) as caught:
        functions.GenerateFDWaveform({**GWSIGNAL, "mass2": 1 * units.solMass}, own)
    assert caught.value.args[0] == "Internal function call failed: Input domain error"
    with pytest.warns(ModelWarning, match="f22_ref"):
        functions.GenerateFDWaveform({**GWSIGNAL, "f22_start": 15 * units.Hz}, own)

    arguments = {"waveform_approximant": "EccModesIMR", "reference_frequency": 20, "minimum_frequency": 20}
    theirs = bilby.gw.waveform_generator.GWSignalWaveformGenerator(
        duration=8,
        sampling_frequency=1024,
        eccentric=True,
        waveform_arguments={**arguments, "catch_waveform_errors": True},
    )
    point = {**HOLES, "a_1": 0.0, "a_2": 0.0, "tilt_1": 0.0, "tilt_2": 0.0, "phi_12": 0.0, "phi_jl": 0.0}
    first = theirs.frequency_domain_strain(point)["plus"]
    theirs.time_domain_strain({**point, "phase": 0.0})
    assert theirs.frequency_domain_strain({**point, "mass_2": 1.0}) is None
    assert np.array_equal(theirs.frequency_domain_strain(point)["plus"], first)
    assert error(first, generator(8).frequency_domain_strain(HOLES)["plus"]) < 1e-12


def test_every_plugin_takes_a_reference_time():
    signal = eccmodes.coalesce(m1=85, m2=66, e=0.3, reference_time=-500, start_frequency=5, origin=eccmodes.Origin.peak)
    f = np.arange(2049) / 4
    expected = eccmodes.frequency_domain_strain(signal, f, distance=400, theta=0.8, phi=np.pi / 2).plus * (f >= 20)
    given = {**CALL, "mass1": 85, "mass2": 66, "eccentricity": 0.3, "coa_phase": 0, "distance": 400}
    assert (
        error(waveform.get_fd_waveform(**given, reference_time=-500, delta_f=0.25, f_final=512)[0].numpy(), expected)
        < 1e-12
    )
    given = {
        **HOLES,
        "mass_1": 85,
        "mass_2": 66,
        "eccentricity": 0.3,
        "mean_per_ano": 0,
        "phase": 0,
        "luminosity_distance": 400,
    }
    assert (
        error(generator(reference_time=-500, start_frequency=10).frequency_domain_strain(given)["plus"], expected)
        < 1e-12
    )
    given = {**GWSIGNAL, "mass1": 85 * units.solMass, "mass2": 66 * units.solMass, "eccentricity": 0.3, "spin1x": 0}
    assert (
        error(eccmodes.gwsignal.EccModesIMR().generate_fd_waveform(**given, reference_time=-500)[0].value, expected)
        < 1e-12
    )


def test_the_post_processing_of_bilby_is_right_at_a_reference_time():
    angles = {"a_1": 0.6, "a_2": 0.5, "tilt_1": 1.0, "tilt_2": 2.0, "phi_12": 2.3, "phi_jl": 1.1}
    sample = {name: x for name, x in {**HOLES, **angles}.items() if not name.startswith("chi_")}
    made_by = bilby.gw.WaveformGenerator(
        4,
        1024,
        frequency_domain_source_model=eccentric_compact_binary,
        waveform_arguments={"reference_time": -500, "start_frequency": 16},
    )
    f, h = made_by.frequency_array, made_by.frequency_domain_strain(sample)

    # The spins and the inclination that bilby records are those at the reference time.
    full = bilby.gw.conversion.generate_all_bbh_parameters(dict(sample))
    spins = {f"spin{body}{axis}": full[f"spin_{body}{axis}"] for body in "12" for axis in "xyz"}
    given = {**CALL, **spins, "inclination": full["iota"], "eccentricity": 0.1, "mean_per_ano": 1.0, "distance": 1000}
    same = waveform.get_fd_waveform(**given, reference_time=-500, f_start=16, delta_f=0.25, f_final=512)[0]
    assert error(same.numpy(), h["plus"]) < 1e-12

    # Those at a frequency give the same signal there, but for the angle of the polarization.
    there = {
        name: x[0] for name, x in eccmodes.bilby.samples_at_frequency(sample, 20, made_by.waveform_arguments).items()
    }
    given |= {f"spin{body}{axis}": there[f"spin_{body}{axis}"] for body in "12" for axis in "xyz"}
    given |= {"inclination": there["iota"], "coa_phase": there["phase"]} | {
        x: there[x] for x in ("eccentricity", "mean_per_ano")
    }
    plus, cross = (
        x.numpy() for x in waveform.get_fd_waveform(**given, f_ref=20, f_start=16, delta_f=0.25, f_final=f[-1])
    )
    assert error(abs(plus) ** 2 + abs(cross) ** 2, abs(h["plus"]) ** 2 + abs(h["cross"]) ** 2) < 1e-5
    assert there["theta_jn"] == pytest.approx(0.8, abs=0.15) and there["measured_eccentricity"] > 0.1

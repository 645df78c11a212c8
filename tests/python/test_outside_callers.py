"""pesummary, dingo and RIFT, through their own entry points."""

import pickle
import subprocess
import sys
import warnings
from importlib import import_module
from unittest import mock

import bilby
import eccmodes.gwsignal
import lal
import lalsimulation
import numpy as np
import pytest
import scipy.interpolate
import scipy.signal  # noqa: F401 (on import it looks into any torch, and must not find the stand-in)
from astropy import units
from lalsimulation import gwsignal
from pycbc import waveform
from runs import HOLES, generator
from support import error

SAMPLE = {name: x for name, x in HOLES.items() if not name.startswith("chi_")} | {"mass_2": 18.0, "eccentricity": 0.0}
SAMPLE |= dict.fromkeys(("a_1", "a_2", "tilt_1", "tilt_2", "phi_12", "phi_jl"), 0.0)
TILTS = {"a_1": 0.6, "a_2": 0.3, "tilt_1": 1.2, "tilt_2": 0.7, "phi_12": 1.0, "phi_jl": 2.0}

eccmodes.gwsignal.register()


@pytest.mark.parametrize("spins, e", [({}, 0.0), (TILTS, 0.2)])
def test_pesummary_makes_the_waveform_of_a_sample(spins, e):
    from pesummary.gw.waveform import fd_waveform, td_waveform

    sample = bilby.gw.conversion.generate_component_spins({**SAMPLE, **spins, "reference_frequency": 20.0})
    expected = generator(start_frequency=10).frequency_domain_strain({**sample, "eccentricity": e, "mean_per_ano": 0})
    h = fd_waveform(sample, "EccModesIMR", 0.25, 20.0, 512.0, eccentricity=e)
    assert error([h["h_plus"].value, h["h_cross"].value], [expected["plus"], expected["cross"]]) < 1e-12

    h = td_waveform(sample, "EccModesIMR", 1 / 2048, 20.0, eccentricity=e)["h_plus"]
    given = {f"spin{body}{axis}": sample[f"spin_{body}{axis}"] for body in "12" for axis in "xyz"}
    given |= {"mass1": 36, "mass2": 18, "distance": 1000, "inclination": sample["iota"], "coa_phase": sample["phase"]}
    same = waveform.get_td_waveform(approximant="EccModesIMR", **given, eccentricity=e, f_lower=20, delta_t=1 / 2048)[0]
    late = h.times.value > -1
    resampled = scipy.interpolate.CubicSpline(same.sample_times.numpy(), same.numpy())(h.times.value[late])
    assert error(h.value[late], resampled) < 1e-4


@pytest.fixture(scope="module")
def dingo():
    """Its waveforms use nothing of PyTorch, which is large, so that has a stand-in while dingo is imported."""
    names = [name for name in ("torch", "torchvision", "torchvision.transforms") if name not in sys.modules]
    sys.modules.update({name: mock.MagicMock(Tensor=type("Tensor", (), {})) for name in names})
    domain = import_module("dingo.gw.domains").UniformFrequencyDomain(20.0, 1024.0, 0.25)
    kind = import_module("dingo.gw.waveform_generator").NewInterfaceWaveformGenerator
    for name in names:
        del sys.modules[name]
    return lambda **more: kind(approximant="EccModesIMR", domain=domain, f_ref=20.0, spin_conversion_phase=0.0, **more)


@pytest.mark.parametrize(
    "change, modes",
    [({}, None), ({"mass_2": 36.0}, None), (TILTS, None), (TILTS, [(2, 2), (2, -2), (3, 3), (3, -3)])],
)
def test_the_parts_of_dingo_add_up_to_its_spectrum(dingo, change, modes):
    made, sample = dingo(mode_list=modes), {**SAMPLE, **change, "phase": 0.0}
    h = made.generate_hplus_hcross(sample)["h_plus"]
    parts = sum(part["h_plus"] for part in made.generate_hplus_hcross_m(sample).values())
    assert error(parts[80:], h[80:]) / 2 < 1e-3  # what the later start of a strain in time may lose
    assert error(h[:2049], generator(mode_array=modes).frequency_domain_strain(sample)["plus"]) < 1e-12


def test_dingo_passes_no_eccentricity(dingo):
    """The manual says so."""
    h = [dingo().generate_hplus_hcross({**SAMPLE, "eccentricity": e})["h_plus"] for e in (0.0, 0.2)]
    assert np.array_equal(*h)


def rift(m1, m2, e=0.0, **more):
    module = import_module("RIFT.physics.GWSignal")
    given = {"fmin": 20.0, "fref": 20.0, "incl": 1.0, "dist": 500e6 * lal.PC_SI, "deltaT": 1 / 2048, **more}
    parameters = module.lalsimutils.ChooseWaveformParams(m1=m1 * lal.MSUN_SI, m2=m2 * lal.MSUN_SI, **given)
    parameters.eccentricity, parameters.taper = e, lalsimulation.SIM_INSPIRAL_TAPER_START
    return module, parameters


def test_the_strain_of_rift_fits_wherever_that_of_lalsuite_does():
    module, parameters = rift(12, 6, 0.2, deltaF=1 / 16)
    assert module.hoft(parameters, 1.0, 0.0, approx_string="EccModesIMR").data.length == 16 * 2048
    random = np.random.default_rng(2)
    for k in range(20):
        mass, q, chi = np.exp(random.uniform(np.log(10), np.log(150))), random.uniform(1, 6), random.uniform(-0.9, 0.9)
        lengths = []
        for name, e in (("EccModesIMR", random.uniform(0, 0.2) * (k % 2)), ("IMRPhenomTHM", 0.0)):
            module, parameters = rift(mass * q / (1 + q), mass / (1 + q), e, s1z=chi, s2z=chi)
            lengths.append(module.hoft(parameters, 1.0, 0.0, approx_string=name).data.length / 2048)
        assert lengths[0] <= max(lengths[1], 4), (mass, q, chi)


def test_only_a_generator_that_is_looked_up_cuts_its_strain_short_and_it_warns_of_a_loss():
    def strain(generator, e):
        given = {"mass1": 12 * units.solMass, "mass2": 6 * units.solMass, "eccentricity": e * units.one, "condition": 1}
        given |= {"distance": 500 * units.Mpc, "inclination": 1 * units.rad, "f22_start": 20 * units.Hz}
        return gwsignal.core.waveform.GenerateTDWaveform({**given, "deltaT": units.s / 2048}, generator)[0].value

    def lost(short, whole):
        size = 2 * len(whole)
        a, b = (abs(np.fft.rfft(h, size)[np.fft.rfftfreq(size, 1 / 2048) > 20]) ** 2 for h in (short, whole))
        return 1 - a.sum() / b.sum()

    looked_up = gwsignal.models.gwsignal_get_waveform_generator("EccModesIMR")
    source = {"mass1": 12, "mass2": 6, "distance": 500, "inclination": 1, "f_lower": 20, "delta_t": 1 / 2048}
    with warnings.catch_warnings():
        warnings.simplefilter("error", eccmodes.ModelWarning)
        whole = strain(eccmodes.gwsignal.EccModesIMR(), 0.3)
        assert lost(strain(looked_up, 0.02), strain(eccmodes.gwsignal.EccModesIMR(), 0.02)) < 2e-2
    expected = waveform.get_td_waveform(approximant="EccModesIMR", eccentricity=0.3, **source)[0]
    assert error(whole, expected.numpy()) < 1e-12
    with pytest.warns(eccmodes.ModelWarning, match="1% of the match"):
        assert lost(strain(looked_up, 0.3), whole) > 2e-2


def test_the_strain_of_rift_is_the_sum_of_its_modes_and_starts_smoothly():
    module, parameters = rift(12, 6, 0.05, deltaF=1 / 16)
    h = module.hoft(parameters, 1.0, 0.0, approx_string="EccModesIMR").data.data
    modes = module.hlmoft(parameters, 5, approx_string="EccModesIMR")
    total = sum(x.data.data * lal.SpinWeightedSphericalHarmonic(1.0, 0, -2, *mode) for mode, x in modes.items())
    assert error(total.real[2048:], h[2048:]) < 1e-4  # RIFT tapers the two in different ways
    assert abs(h[:20]).max() < 1e-3 * abs(h).max()
    same = waveform.get_td_waveform(
        approximant="EccModesIMR",
        mass1=12,
        mass2=6,
        eccentricity=0.05,
        distance=500,
        inclination=1,
        f_lower=20,
        delta_t=1 / 2048,
    )[0]
    t = float(modes[2, 2].epoch) + np.arange(len(h)) / 2048
    inside = (t > -6) & (t < -0.1)
    assert error(h[inside], scipy.interpolate.CubicSpline(same.sample_times.numpy(), same.numpy())(t[inside])) < 1e-4


def test_a_pickled_generator_of_bilby_needs_register_first():
    """The manual says so."""
    made = bilby.gw.waveform_generator.GWSignalWaveformGenerator(
        duration=4, sampling_frequency=1024, waveform_arguments={"waveform_approximant": "EccModesIMR"}
    )
    program = """
import pickle, sys, eccmodes.gwsignal
stored = sys.stdin.buffer.read()
try:
    pickle.loads(stored)
except ValueError:
    eccmodes.gwsignal.register()
    sys.exit(not pickle.loads(stored).generator)
sys.exit(1)
"""
    subprocess.run([sys.executable, "-c", program], input=pickle.dumps(made), check=True)

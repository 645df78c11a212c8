"""EccModesIMR inside the real PyCBC, bilby and gwsignal."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import bilby
import eccmodes
import h5py
import numpy as np
import pytest
from astropy import units
from bilby.gw.conversion import bilby_to_lalsimulation_spins, convert_to_lal_binary_neutron_star_parameters
from eccmodes import Cause, InputError, ModelWarning
from eccmodes.bilby import eccentric_compact_binary
from eccmodes.gwsignal import EccModesIMR
from lalsimulation.gwsignal.core import waveform as gwsignal
from likelihoods import gaps
from pycbc import waveform
from pycbc.inject import InjectionSet
from pycbc.io import FieldArray
from pycbc.noise import noise_from_psd
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.types import TimeSeries
from pycbc.waveform.waveform_modes import sum_modes
from scipy.interpolate import CubicSpline
from support import error, ramp, transform

CALL = {"approximant": "EccModesIMR", "mass1": 36, "mass2": 12, "eccentricity": 0.2, "mean_per_ano": 1, "f_lower": 20}
CALL |= {"spin1z": 0.3, "inclination": 0.8, "coa_phase": 0.4, "distance": 400}
TILTED = {"spin1x": 0.4, "spin1y": -0.2, "spin2x": 0.1, "spin2y": 0.5}
F = np.arange(0, 512.25, 0.25)


def fd(**given):
    """With the start that a long segment has by default."""
    given = {**CALL, "delta_f": 0.25, "f_final": 512, "f_start": 10, **given}
    return np.array([h.numpy() for h in waveform.get_fd_waveform(**given)])


def td(**given):
    return waveform.get_td_waveform(**{**CALL, "delta_t": 1 / 4096, **given})


@pytest.mark.parametrize("spins", [{}, TILTED])
def test_the_entry_points_of_pycbc_agree(spins):
    sequence = waveform.get_fd_waveform_sequence(**CALL, **spins, sample_points=F[80::7], f_ref=20, f_start=10)
    assert error([h.numpy() for h in sequence], fd(**spins)[:, 80::7]) < np.finfo(np.float32).eps ** 2
    h = td(**spins, f_ref=20, f_lower=1.5)
    t = h[0].sample_times.numpy()
    tapered = np.array([part.numpy() for part in h]) * ramp((t - t[0]) / 2)
    assert error(fd(**spins, f_start=1.5)[:, 160:], transform(tapered, t[0], 1 / 4096, F[160:])) / 2 < 1e-4


@pytest.mark.parametrize("spins", [{}, TILTED])
def test_the_conventions_are_those_of_lalsuite(spins):
    """Nothing is maximised: the first cycles from f_lower agree in phase, sign and size, as does the duration."""
    h, theirs = (td(**spins, eccentricity=0, f_ref=20, approximant=name) for name in ("EccModesIMR", "IMRPhenomTPHM"))
    tilts = {name.replace("spin", "chi"): x for name, x in spins.items()}
    signal = eccmodes.coalesce(m1=36, m2=12, e=0, orbital_frequency=10, chi1=0.3, **tilts, origin=eccmodes.Origin.peak)
    t = signal.full_from + np.arange(1000) / 4096
    ours = [CubicSpline(part.sample_times.numpy(), part.numpy())(t) for part in h]
    assert error(ours, [h.numpy()[:1000] for h in theirs]) < 3e-3  # between calibrated models
    assert signal.full_from == pytest.approx(float(theirs[0].start_time), rel=3e-3)


def test_the_epochs_are_those_of_lalsuite():
    given = {**CALL, "eccentricity": 0, "inclination": 0, "delta_f": 1 / 16, "f_final": 2048}
    ours, theirs = (waveform.get_fd_waveform(**{**given, "approximant": x}) for x in ("EccModesIMR", "IMRPhenomXHM"))
    assert ours[0].epoch == ours[1].epoch == theirs[0].epoch

    def peak(plus, cross):
        return float(plus.sample_times[int(np.argmax(plus.numpy() ** 2 + cross.numpy() ** 2))])

    within = 5 * eccmodes.mass_in_seconds(48) + 1 / 4096  # calibrated models put their peaks a few M apart
    times = [peak(*td(eccentricity=0, inclination=0, approximant=x)) for x in ("EccModesIMR", "IMRPhenomTHM")]
    times.append(peak(*(h.cyclic_time_shift(-1).to_timeseries() for h in ours)))
    assert times == pytest.approx([0, 0, 0], abs=within)

    given = {"mass1": 36 * units.solMass, "mass2": 12 * units.solMass, "distance": 400 * units.Mpc, "condition": 0}
    given |= {"f22_start": 20 * units.Hz, "f22_ref": 20 * units.Hz, "deltaT": units.s / 4096, "deltaF": units.Hz / 4}
    given |= {f"spin{body}{axis}": 0 * units.one for body in "12" for axis in "xyz"}

    def both(function, name):
        generators = (EccModesIMR(), gwsignal.LALCompactBinaryCoalescenceGenerator(name))
        return (function(given, generator)[0] for generator in generators)

    ours, theirs = both(gwsignal.GenerateTDWaveform, "IMRPhenomTHM")
    assert ours.t0.value == pytest.approx(theirs.t0.value, rel=3e-3)  # between calibrated models
    ours, theirs = both(gwsignal.GenerateFDWaveform, "IMRPhenomXHM")
    assert ours.epoch.gps == theirs.epoch.gps


def test_the_circular_modes_fill_the_band():
    for m in (2, 3, 4):
        given = {"eccentricity": 0, "mode_array": [(m, m)]}
        default = fd(**given, f_start=0, delta_f=1 / 32)[:, ::8]
        assert error(default[:, 80:100], fd(**given, f_start=5)[:, 80:100]) < 1e-3


def test_a_heavy_binary_gets_its_signal():
    given = {"mass1": 300, "mass2": 200, "f_ref": 3}
    h = td(**given, f_lower=2)
    t = h[0].sample_times.numpy()
    expected = transform(np.array([part.numpy() for part in h]) * ramp((t - t[0]) / 5), t[0], 1 / 4096, F[80:])
    assert error(fd(**given)[:, 80:], expected) / 2 < 1e-4
    assert abs(td(**given)[0]).max() == pytest.approx(abs(h[0]).max(), rel=1e-2)


@pytest.mark.parametrize(
    "given, kind, words",
    [
        ({"mass2": 1.5}, waveform.NoWaveformError, "mass ratio is above 20"),
        ({"spin1z": 0.995}, waveform.NoWaveformError, "above 0.99"),
        ({"mass1": 500, "mass2": 400}, waveform.NoWaveformError, "merge or touch before f_lower = 20 Hz"),
        ({"eccentricity": 0.8}, waveform.NoWaveformError, "too eccentric at f_lower = 20 Hz"),
        ({"spin1x": 0.99}, InputError, "body 1 must be at most 1"),
        ({"lambda2": -1}, InputError, "lambda2 must be"),
        ({"lambda2": 9, "tidal_order": 0}, InputError, "tidal_order"),
        *[
            ({name: 2}, InputError, name)
            for name in ("amplitude_order", "phase_order", "spin_order", "dchi3", "memory", "lambda_octu1")
        ],
        ({"mode_array": [(6, 6)]}, InputError, "mode_array"),
    ],
)
def test_refusals_are_typed_and_name_what_the_user_gave(given, kind, words):
    with pytest.raises(kind, match=words):
        fd(**given)


POINT = {"mass_1": 36.0, "mass_2": 12.0, "luminosity_distance": 400.0, "theta_jn": 0.8, "phase": 0.4}
POINT |= {"eccentricity": 0.2, "mean_per_ano": 1.0}
ANGLES = {"phi_jl": 1.1, "tilt_1": 1.0, "tilt_2": 2.0, "phi_12": 2.3, "a_1": 0.6, "a_2": 0.5}


def by_bilby(parameters, conversion=None, **settings):
    generator = bilby.gw.WaveformGenerator(
        duration=4,
        sampling_frequency=1024,
        frequency_domain_source_model=eccentric_compact_binary,
        parameter_conversion=conversion,
        waveform_arguments={"reference_frequency": 20, "start_frequency": 10, **settings},
    )
    h = generator.frequency_domain_strain({**POINT, **parameters})
    return h and np.array([h["plus"], h["cross"]])


def test_bilby_gets_the_waveform_of_pycbc():
    from_bilby_pipe = {"pn_amplitude_order": 0, "pn_tidal_order": -1, "numerical_relativity_file": None}
    assert error(by_bilby({"chi_1": 0.3, "chi_2": 0}, **from_bilby_pipe), fd()) < 1e-20
    assert error(by_bilby({**ANGLES, "a_1": 0.3, "tilt_1": 0, "a_2": 0, "tilt_2": np.nan}), fd()) < 1e-20
    for angles in (ANGLES, {**ANGLES, "a_1": 0.9, "tilt_1": 2.9, "phi_jl": 5.0}):
        masses = {"mass_1": 36 * bilby.utils.solar_mass, "mass_2": 12 * bilby.utils.solar_mass}
        iota, *spins = bilby_to_lalsimulation_spins(theta_jn=0.8, **angles, **masses, reference_frequency=20, phase=0.4)
        names = [f"spin{body}{axis}" for body in "12" for axis in "xyz"]
        assert error(by_bilby(angles), fd(inclination=iota, **dict(zip(names, spins, strict=True)))) < 1e-12
    with pytest.warns(ModelWarning, match="zero likelihood: the mass ratio"):
        assert by_bilby({**ANGLES, "mass_2": 1.0}) is None


def test_bilby_passes_tides_however_they_are_given():
    stars = {"mass_1": 1.5, "mass_2": 1.3, "chi_1": 0.3, "chi_2": 0.0}
    expected = fd(mass1=1.5, mass2=1.3, lambda1=300, lambda2=450)
    assert error(fd(mass1=1.5, mass2=1.3), expected) > 1e-2
    assert error(by_bilby({**stars, "lambda_1": 300, "lambda_2": 450}), expected) < 1e-12
    combined = {
        "lambda_tilde": bilby.gw.conversion.lambda_1_lambda_2_to_lambda_tilde(300, 450, 1.5, 1.3),
        "delta_lambda_tilde": bilby.gw.conversion.lambda_1_lambda_2_to_delta_lambda_tilde(300, 450, 1.5, 1.3),
    }
    assert error(by_bilby({**stars, **combined}, convert_to_lal_binary_neutron_star_parameters), expected) < 1e-12
    with pytest.raises(InputError, match="neutron_star_parameters"):
        by_bilby({**stars, **combined})
    with_quadrupole = fd(mass1=1.5, mass2=1.3, lambda1=300, lambda2=450, dquad_mon1=2)
    assert error(by_bilby({**stars, "lambda_1": 300, "lambda_2": 450}, dQuadMon1=2), with_quadrupole) < 1e-12
    assert error(with_quadrupole, expected) > 1e-2


@pytest.mark.parametrize("name, spins", [("EccModes", {}), ("EccModesIMR", {}), ("EccModesIMR", TILTED)])
def test_the_modes_of_pycbc_add_up_to_its_strain(name, spins):
    given = {**CALL, **spins, "approximant": name, "delta_t": 1 / 4096, "tolerance": 1e-8}
    re, im = waveform.get_td_waveform_modes(**given)
    h = sum_modes({mode: re[mode].numpy() + 1j * im[mode].numpy() for mode in re}, 0.8, np.pi / 2 - 0.4)
    assert error([h.real, -h.imag], [part.numpy() for part in td(**given)]) < 1e-7


@pytest.mark.parametrize("name", ["EccModes", "EccModesIMR"])
def test_banks_and_injections_know_the_lengths(name, tmp_path):
    template = {"mass1": 10.0, "mass2": 5.0, "spin1z": 0.3, "spin2z": 0.0, "eccentricity": 0.1, "f_ref": 20.0}
    with h5py.File(tmp_path / "bank.hdf", "w") as file:
        file.update({key: [value] for key, value in template.items()})
        file.attrs["parameters"] = list(template)
    opened = {
        "filter_length": 131073,
        "delta_f": 1 / 128,
        "dtype": np.complex64,
        "approximant": name,
        "low_frequency_cutoff": 20,
    }
    whole = waveform.FilterBank(str(tmp_path / "bank.hdf"), **opened)[0]
    short = waveform.FilterBank(str(tmp_path / "bank.hdf"), **opened, max_template_length=4)[0]
    start = 20 if name == "EccModes" else 10
    h = waveform.get_td_waveform(approximant=name, **template, f_lower=20, f_start=start, delta_t=1 / 2048)[0]
    assert whole.chirp_length == pytest.approx(h.duration, abs=1e-3)
    assert 3 < short.chirp_length <= 4 and short.f_lower > 20
    top = waveform.get_waveform_end_frequency(approximant=name, **template, f_lower=20)
    spectrum = abs(
        fd(approximant=name, **template, f_start=start, inclination=np.pi / 2, delta_f=1, f_final=2 * top)[0]
    )
    assert spectrum[int(0.9 * top)] > 0 and not spectrum[int(1.001 * top) + 1 :].any()

    place = {"tc": 30.0, "ra": 1.0, "dec": 0.5, "polarization": 0.2, "distance": 400.0}
    samples = FieldArray.from_kwargs(**{key: [value] for key, value in {**template, **place}.items()})
    InjectionSet.write(str(tmp_path / "injections.hdf"), samples, static_args={"approximant": name, "f_lower": 20.0})
    strain = TimeSeries(np.zeros(32 * 2048), delta_t=1 / 2048, epoch=0)
    InjectionSet(str(tmp_path / "injections.hdf")).apply(strain, "H1")
    assert abs(strain).numpy().argmax() / 2048 == pytest.approx(30, abs=0.05)


def test_gwsignal_gets_the_waveform_of_pycbc():
    given = {"mass1": 36 * units.solMass, "mass2": (12 * units.solMass).si, "distance": 0.4 * units.Gpc}
    given |= {name: value * units.one for name, value in {**TILTED, "spin1z": 0.3, "eccentricity": 0.2}.items()}
    given |= {"inclination": 0.8 * units.rad, "phi_ref": 0.4 * units.rad, "meanPerAno": 1 * units.rad, "condition": 0}
    given |= {"f22_start": 20 * units.Hz, "f_max": 512 * units.Hz, "deltaF": units.Hz / 32, "deltaT": units.s / 4096}
    generator, expected = EccModesIMR(), td(**TILTED)
    assert error([h.value[::8] for h in gwsignal.GenerateFDWaveform(given, generator)], fd(**TILTED)) < 1e-16
    h = gwsignal.GenerateTDWaveform({**given, "condition": 1}, generator)
    assert error([part.value for part in h], [part.numpy() for part in expected]) < 1e-16
    assert h[0].t0.value == pytest.approx(float(expected[0].start_time))
    h = gwsignal.GenerateTDWaveform(given, generator)
    from_modes = gwsignal.GenerateTDModes(given, generator)(0.8 * units.rad, (np.pi / 2 - 0.4) * units.rad)
    assert error([part.value for part in from_modes], [part.value for part in h]) < 1e-4
    smooth = gwsignal.GenerateTDWaveform({**given, "condition": 1}, generator)[0].value
    assert len(smooth) > len(h[0]) and abs(smooth[:10]).max() < 1e-4 * abs(smooth).max()
    for wrong, words in [
        ({"dchi3": 1.0}, "dchi3"),
        ({"mass1": 36}, "solMass"),
        ({"f22_start": 900 * units.Hz}, "f22_start = 900"),
    ]:
        with pytest.raises(eccmodes.Error, match=words):
            gwsignal.GenerateTDWaveform({**given, **wrong}, generator)


def test_the_faster_likelihoods_agree_where_the_manual_says():
    assert gaps(0).max() < 0.1
    assert gaps(0.4)[1] < 0.1


def test_the_search_example_finds_a_signal_in_a_file(tmp_path):
    strain = noise_from_psd(64 * 4096, 1 / 4096, aLIGOZeroDetHighPower(8193, 0.25, 10), seed=1).numpy()
    h = td(mass1=20, mass2=15, spin1z=0, f_lower=12, f_ref=20, distance=700, inclination=0)[0]
    first = round((40 + float(h.start_time)) * 4096)
    strain[first : first + len(h)] += h.numpy() * ramp(np.arange(len(h)) / 2000)
    with h5py.File(path := tmp_path / "strain.hdf5", "w") as file:
        attributes = {"Xstart": 1e9, "Xspacing": 1 / 4096, "Xunits": "second", "Yunits": "", "Npoints": len(strain)}
        file.create_dataset("strain/Strain", data=strain).attrs.update(attributes)
        file.update(
            {"meta/Detector": "H1", "meta/GPSstart": 10**9, "meta/Duration": 64, "meta/Type": "StrainTimeSeries"}
        )

    def run(*arguments):
        script = Path(__file__).parents[2] / "examples" / "search.py"
        return subprocess.run(
            [sys.executable, script, tmp_path / "snr.png", *arguments], capture_output=True, text=True
        )

    words = run(path, "--mass1=20", "--mass2=15").stdout.replace(",", "").split()
    snr, time, e, circular = (float(words[k].rstrip(".")) for k in (4, 6, 11, 18))
    assert time == pytest.approx(1e9 + 40, abs=0.01) and e == pytest.approx(0.2, abs=0.021) and snr > circular + 5
    assert (tmp_path / "snr.png").exists()
    assert "cannot be read" in run(tmp_path / "snr.png").stderr


def draws(count):
    random = np.random.default_rng(4)
    for k in range(count):
        spins = random.normal(size=(2, 3))
        spins *= random.uniform(0, 1, (2, 1)) / np.linalg.norm(spins, axis=1, keepdims=True) * [k % 3 > 0, k % 3 > 0, 1]
        m1 = np.exp(random.uniform(np.log(1.1), np.log(400)))
        masses = [m1, max(m1 * random.uniform(0.04, 1), 1)]
        given = {f"spin{i + 1}{axis}": spins[i, j] for i in range(2) for j, axis in enumerate("xyz")}
        given |= {f"lambda{i + 1}": random.uniform(0, 5000) * (masses[i] < 3) for i in range(2)}
        given |= dict(
            zip(["mean_per_ano", "coa_phase", "inclination"], random.uniform(0, [6.3, 6.3, np.pi]), strict=True)
        )
        yield {**given, "mass1": masses[0], "mass2": masses[1], "eccentricity": random.uniform(0, 0.6) * (k % 10 > 0)}


@pytest.mark.filterwarnings("ignore::eccmodes.ModelWarning")
def test_a_wide_prior_gives_finite_spectra_or_no_waveform():
    causes = Counter()
    for k, given in enumerate(draws(10_000)):
        given["f_start"] = 10 * (k % 4 > 0)  # by default, a segment this short puts the start off to 20 Hz
        try:
            h = fd(**given, delta_f=2)
        except waveform.NoWaveformError as refusal:
            causes[refusal.cause] += 1
            mass, q = given["mass1"] + given["mass2"], given["mass1"] / given["mass2"]
            if refusal.cause in (Cause.mass_ratio, Cause.spin):
                assert (
                    q > 20 if refusal.cause == Cause.mass_ratio else max(abs(given[f"spin{i}z"]) for i in "12") > 0.99
                )
                continue
            # Any other source is too late or too eccentric at 20 Hz, and is taken at the frequency that is advised.
            assert refusal.cause in (Cause.eccentric_plunge, Cause.after_peak, Cause.contact, Cause.series), given
            assert refusal.limit < 20 and (mass > 30 or given["eccentricity"] > 0.4), given
            h = fd(**given, delta_f=2, f_ref=refusal.limit)
        assert np.isfinite(h).all() and h[:, 10].all(), given
    assert sum(causes.values()) < 2000 and causes[Cause.series] + causes[Cause.contact] < 50, causes

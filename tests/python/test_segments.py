"""Where the plugins start a signal, and the durations that they state."""

import bilby
import eccmodes.gwsignal
import h5py
import numpy as np
import pytest
from pycbc import waveform
from pycbc.filter import match
from runs import CALL, HOLES, generator
from support import error


def by_pycbc(point, duration, **more):
    given = {"mass1": point["mass_1"], "mass2": point["mass_2"], "distance": point["luminosity_distance"]}
    given |= {name: point[name] for name in ("eccentricity", "mean_per_ano")}
    return waveform.get_fd_waveform(**{**CALL, **given, **more}, delta_f=1 / duration, f_final=512)[0].numpy()


def test_the_three_plugins_give_one_waveform_in_any_segment():
    eccmodes.gwsignal.register()
    random, put_off = np.random.default_rng(3), 0
    arguments = {"waveform_approximant": "EccModesIMR", "reference_frequency": 20}
    for _ in range(40):
        mass, duration = np.exp(random.uniform(np.log(10), np.log(80))), 2 ** int(random.integers(1, 7))
        point = {**HOLES, "mass_1": 0.6 * mass, "mass_2": 0.4 * mass, "eccentricity": random.uniform(0, 0.35)}
        through_gwsignal = bilby.gw.waveform_generator.GWSignalWaveformGenerator(
            duration=duration, sampling_frequency=1024, eccentric=True, waveform_arguments=arguments
        )
        h = generator(duration).frequency_domain_strain(point)["plus"]
        assert error(by_pycbc(point, duration), h) < 1e-12
        assert error(through_gwsignal.frequency_domain_strain(point)["plus"], h) < 1e-12
        put_off += error(by_pycbc(point, duration, f_start=10), h) > 1e-6
    assert 10 < put_off < 35


def test_the_default_template_leaves_the_end_of_its_segment_empty():
    point, f = {**HOLES, "mass_1": 20.0, "mass_2": 15.0, "eccentricity": 0.3}, np.arange(4097) / 8

    def after_the_peak(**more):
        h = np.fft.irfft(by_pycbc(point, 8, **more) * np.exp(-((f - 70) ** 2) / 200))
        return np.sum(h[256:1792] ** 2) / np.sum(h**2)

    assert after_the_peak() < 1e-6 and after_the_peak(f_start=10) > 1e-4  # a start that is given stays


@pytest.mark.parametrize("name", ["EccModes", "EccModesIMR"])
@pytest.mark.parametrize("f_start", [10.0, 20.0])
def test_a_bank_with_a_start_finds_a_template_that_fits(name, f_start, tmp_path):
    template = {"mass1": 10.0, "mass2": 5.0, "spin1z": 0.0, "spin2z": 0.0, "eccentricity": 0.2}
    template |= {"f_ref": 20.0, "f_start": f_start}
    with h5py.File(tmp_path / "bank.hdf", "w") as file:
        file.update({key: [value] for key, value in template.items()})
        file.attrs["parameters"] = list(template)
    options = {"approximant": name, "low_frequency_cutoff": 20, "max_template_length": 4}
    found = waveform.FilterBank(str(tmp_path / "bank.hdf"), 65537, 1 / 128, np.complex128, **options)[0]
    assert 3 < found.chirp_length <= 4 and found.f_lower < 80
    rise = np.clip((found.sample_frequencies.numpy() - found.f_lower) / 4, 0, 1)  # the sharp edge would ring
    power = np.fft.irfft(found.numpy() * rise) ** 2
    assert power[1024 : -4 * 1024].sum() < 2e-3 * power.sum()


@pytest.mark.parametrize("more", [{"f_start": 12.0}, {"f_start": 20.0}, {"f_start": 30.0}])
def test_a_strain_from_the_spectrum_with_a_start_is_the_strain(more):
    given = {**CALL, "mass2": 10.0, "eccentricity": 0.1, "f_ref": 20.0, "delta_t": 1 / 2048, **more}
    h, expected = waveform.get_td_waveform_from_fd(**given)[0], waveform.get_td_waveform(**given)[0]
    expected.resize(len(h))
    assert 1 - match(h, expected, low_frequency_cutoff=20, subsample_interpolation=True)[0] < 1e-4


def test_the_duration_grows_as_f_lower_falls_below_a_start_that_the_series_set():
    given = {**CALL, "mass1": 10.0, "mass2": 5.0, "eccentricity": 0.3, "reference_time": -500}
    with pytest.warns(eccmodes.ModelWarning, match="begins there"):
        first, second = (waveform.get_waveform_filter_length_in_time(**{**given, "f_lower": f}) for f in (2e-4, 1e-4))
    assert second == pytest.approx(2 * first)


def test_the_interpolated_template_of_pycbc_is_the_template():
    given = {**CALL, "mass2": 10.0, "eccentricity": 0.1, "f_ref": 20.0, "f_start": 20.0, "delta_f": 1 / 32}
    given["distance"] = 1e-20  # it comes in float
    h, expected = (
        waveform.get_fd_waveform(**{**given, "approximant": name}, f_final=1024)[0]
        for name in ("EccModesIMR_INTERP", "EccModesIMR")
    )
    assert 1 - match(h, expected.astype(np.complex64), low_frequency_cutoff=21)[0] < 1e-3

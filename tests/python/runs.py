"""Sources, generators and detectors for the tests of the plugins."""

import bilby
from eccmodes.bilby import eccentric_compact_binary

PLACE = {"theta_jn": 0.8, "phase": 0.4, "ra": 1.0, "dec": 0.5, "psi": 0.2, "geocent_time": 1000.0}
HOLES = {"mass_1": 36.0, "mass_2": 29.0, "chi_1": 0.0, "chi_2": 0.0, "eccentricity": 0.1, "mean_per_ano": 1.0}
HOLES |= {**PLACE, "luminosity_distance": 1000.0}
STARS = {**HOLES, "mass_1": 1.5, "mass_2": 1.3}
CALL = {
    "approximant": "EccModesIMR",
    "mass1": 36.0,
    "mass2": 29.0,
    "inclination": 0.8,
    "coa_phase": 0.4,
    "f_lower": 20.0,
}
TILTED = {"spin1x": 0.4, "spin1y": -0.2, "spin2y": 0.5}


def generator(duration=4, model=eccentric_compact_binary, conversion=None, rate=1024, **arguments):
    bilby.core.utils.logger.setLevel("ERROR")
    return bilby.gw.WaveformGenerator(
        duration,
        rate,
        frequency_domain_source_model=model,
        parameter_conversion=conversion,
        waveform_arguments={"reference_frequency": 20, **arguments},
    )


def injected(name, made_by, true, lowest=20):
    network = bilby.gw.detector.InterferometerList([name])
    network[0].minimum_frequency = lowest
    network.set_strain_data_from_zero_noise(1024, made_by.duration, 1002 - made_by.duration)
    network.inject_signal(waveform_generator=made_by, parameters=true, raise_error=False)
    return network

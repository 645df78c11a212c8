"""Inject an eccentric inspiral with bilby, and plot the likelihood against e. Usage: likelihood.py IMAGE"""

import sys

import bilby
import numpy as np
from eccmodes.bilby import eccentric_binary_black_hole
from matplotlib.figure import Figure

TRUE = {"mass_1": 10.0, "mass_2": 5.0, "chi_1": 0.3, "chi_2": 0.0, "eccentricity": 0.1, "mean_per_ano": 1.0}
TRUE |= {"luminosity_distance": 600.0, "theta_jn": 0.6, "phase": 0.3, "ra": 1.0, "dec": 0.5, "psi": 0.2}
TRUE |= {"geocent_time": 1e9}


def main(image: str) -> None:
    bilby.core.utils.logger.setLevel("WARNING")
    bilby.core.utils.random.seed(1)
    generator = bilby.gw.WaveformGenerator(
        duration=16,
        sampling_frequency=1024,
        frequency_domain_source_model=eccentric_binary_black_hole,
        parameter_conversion=bilby.gw.conversion.convert_to_lal_binary_black_hole_parameters,
        waveform_arguments={"waveform_approximant": "EccModes", "minimum_frequency": 20, "reference_frequency": 20},
    )
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    detectors.set_strain_data_from_power_spectral_densities(1024, 16, start_time=TRUE["geocent_time"] - 14)
    detectors.inject_signal(waveform_generator=generator, parameters=TRUE)
    likelihood = bilby.gw.likelihood.GravitationalWaveTransient(detectors, generator)

    e = np.linspace(0.07, 0.13, 601)
    values = [likelihood.log_likelihood_ratio({**TRUE, "eccentricity": one}) for one in e]
    print(f"Injected at e = {TRUE['eccentricity']}; the likelihood peaks at e = {e[np.argmax(values)]:.4f}.")

    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.plot(e, values)
    axes.axvline(TRUE["eccentricity"], color="gray", linestyle=":")
    axes.set(xlabel="e at 20 Hz", ylabel="log-likelihood ratio", title="With all other parameters at their true values")
    figure.savefig(image, dpi=90)
    print(image)


if __name__ == "__main__":
    main(sys.argv[1])

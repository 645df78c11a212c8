"""Relative binning by harmonic, beside bilby's plain and multiband likelihoods. Usage: relative_binning.py IMAGE"""

import sys
import time
from typing import Any

import bilby
import numpy as np
from bilby.gw import likelihood
from eccmodes.bilby import RelativeBinningByHarmonic, eccentric_compact_binary
from matplotlib.figure import Figure

TRUE = {"mass_1": 11.5, "mass_2": 1.5, "eccentricity": 0.15, "mean_per_ano": 1.0, "luminosity_distance": 130.0}
TRUE |= {"a_1": 0.3, "a_2": 0.0, "tilt_1": 1.0, "tilt_2": 0.0, "phi_12": 0.0, "phi_jl": 2.0, "theta_jn": 0.6}
TRUE |= {"phase": 0.3, "ra": 1.0, "dec": 0.5, "psi": 0.2, "geocent_time": 1e9}
DURATION, RATE = 128, 2048


def generator(model: Any = eccentric_compact_binary, **more: str) -> Any:
    arguments = {"waveform_approximant": "EccModesIMR", "minimum_frequency": 20, "reference_frequency": 20, **more}
    return bilby.gw.WaveformGenerator(DURATION, RATE, frequency_domain_source_model=model, waveform_arguments=arguments)


def scan(name: str, one: Any, key: str, values: Any) -> list[float]:
    start = time.perf_counter()
    curve = [one.log_likelihood_ratio({**TRUE, key: x}) for x in values]
    print(f"{name}: {(time.perf_counter() - start) / len(values) * 1e3:.1f} ms a call")
    return curve


def main(image: str) -> None:
    bilby.core.utils.logger.setLevel("ERROR")
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    detectors.set_strain_data_from_zero_noise(RATE, DURATION, TRUE["geocent_time"] + 2 - DURATION)
    detectors.inject_signal(waveform_generator=generator(), parameters=TRUE)
    priors = bilby.gw.prior.PriorDict({"geocent_time": bilby.prior.Uniform(1e9 - 0.1, 1e9 + 0.1)})
    likelihoods = {
        "plain": likelihood.GravitationalWaveTransient(detectors, generator()),
        "multiband": likelihood.MBGravitationalWaveTransient(
            detectors, generator(), 3.3, highest_mode=8, priors=priors
        ),
        "by harmonic": RelativeBinningByHarmonic(detectors, generator(), fiducial_parameters=TRUE),
    }
    offsets = np.linspace(-1e-4, 1e-4, 41)
    curves = {
        name: scan(name, one, "eccentricity", TRUE["eccentricity"] + offsets) for name, one in likelihoods.items()
    }
    gap = np.abs(np.subtract(curves["by harmonic"], curves["plain"])).max()
    print(f"By harmonic it is within {gap:.3f} of the plain one, whose peak is {max(curves['plain']):.0f}.")

    # For scale, a circular model in the faster of bilby's own two likelihoods.
    circular = generator(bilby.gw.source.lal_binary_black_hole_relative_binning, waveform_approximant="IMRPhenomXPHM")
    binned = likelihood.RelativeBinningGravitationalWaveTransient(detectors, circular, dict(TRUE), priors=priors)
    scan("IMRPhenomXPHM, with bilby's relative binning", binned, "mass_1", TRUE["mass_1"] + offsets)

    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.add_subplot()
    for (name, curve), style in zip(curves.items(), "-x.", strict=True):
        axes.plot(offsets, curve, style, label=name)
    axes.set(xlabel=f"e - {TRUE['eccentricity']}", ylabel="log-likelihood ratio")
    axes.legend()
    figure.savefig(image, dpi=90)
    print(image)
    sys.exit(int(gap > 0.1))


if __name__ == "__main__":
    main(sys.argv[1])

"""Inject an eccentric merger, recover it with bilby, and draw the posterior of e, mean anomaly and chirp mass.

The source is described 500 total masses before its peak, and the result is then converted to 20 Hz.
"""

import argparse
from pathlib import Path
from typing import Any

import bilby
import numpy as np
from bilby.core.prior import Uniform
from bilby.gw.conversion import generate_all_bbh_parameters
from eccmodes.bilby import eccentric_compact_binary, samples_at_frequency

TRUE = {"chirp_mass": 24.0, "mass_ratio": 0.8, "chi_1": 0.3, "chi_2": 0.0, "eccentricity": 0.1, "mean_per_ano": 2.0}
TRUE |= {"luminosity_distance": 800.0, "theta_jn": 0.6, "phase": 1.0, "ra": 1.0, "dec": 0.5, "psi": 0.2}
TRUE |= {"geocent_time": 1e9}
SHOWN = {"eccentricity": "e", "mean_per_ano": "mean anomaly", "chirp_mass": "chirp mass"}


def priors_of(true: dict[str, float], quick: bool, largest_e: float) -> Any:
    """What is not sampled is held at its true value."""
    priors = bilby.core.prior.PriorDict(dict(true))
    priors["chirp_mass"] = Uniform(22, 26, "chirp_mass")
    priors["eccentricity"] = Uniform(0, largest_e, "eccentricity")
    priors["mean_per_ano"] = Uniform(0, 2 * np.pi, "mean_per_ano", boundary="periodic")
    if not quick:
        priors["mass_ratio"] = Uniform(0.4, 1, "mass_ratio")
        priors["phase"] = Uniform(0, 2 * np.pi, "phase", boundary="periodic")  # it cannot be marginalised
        priors["luminosity_distance"] = bilby.core.prior.PowerLaw(2, 400, 1400, "luminosity_distance")
        priors["geocent_time"] = Uniform(TRUE["geocent_time"] - 0.02, TRUE["geocent_time"] + 0.02, "geocent_time")
    return priors


def main(image: Path, quick: bool, at_frequency: bool) -> None:
    bilby.core.utils.logger.setLevel("WARNING")
    bilby.core.utils.random.seed(1)
    true, arguments = dict(TRUE), {"minimum_frequency": 20, "reference_time": -500}
    if at_frequency:  # the same signal
        there = samples_at_frequency(generate_all_bbh_parameters(dict(TRUE)), 20, arguments)
        true.update({name: float(there[name][0]) for name in ("eccentricity", "mean_per_ano", "phase")})
        arguments = {"minimum_frequency": 20, "reference_frequency": 20}
    generator = bilby.gw.WaveformGenerator(
        4,
        1024,
        frequency_domain_source_model=eccentric_compact_binary,
        waveform_arguments={"waveform_approximant": "EccModesIMR", **arguments},
    )
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    detectors.set_strain_data_from_zero_noise(1024, 4, start_time=TRUE["geocent_time"] - 3.5)
    detectors.inject_signal(waveform_generator=generator, parameters=true)
    snr = np.linalg.norm([detector.meta_data["optimal_SNR"] for detector in detectors])

    result = bilby.run_sampler(
        bilby.gw.GravitationalWaveTransient(detectors, generator),
        priors_of(true, quick, 0.5 if at_frequency else 0.25),  # about the same signals
        sampler="dynesty",
        sample="acceptance-walk",
        nlive=40 if quick else 150,
        naccept=5 if quick else 10,
        maxmcmc=60,  # this bounds the time; a run for publication needs longer chains, and more points
        npool=1 if quick else 2,
        outdir=str(image.with_suffix("")),
        clean=True,
        check_point=False,
        print_method="interval-60",
    )
    print(f"SNR {snr:.0f}, {result.num_likelihood_evaluations} likelihoods in {result.sampling_time}")
    for name, label in SHOWN.items():
        least, low, median, high, most = np.percentile(result.posterior[name], [0, 5, 50, 95, 100])
        print(f"{label}: {median:.3f}, with 90% in [{low:.3f}, {high:.3f}]; injected at {true[name]:.3f}")
        if not least < true[name] < most or high - low > result.priors[name].width / 2:
            raise SystemExit(f"The {label} was not recovered.")
    measured = samples_at_frequency(generate_all_bbh_parameters(result.posterior), 20, arguments)[
        "measured_eccentricity"
    ]
    print("measured e at 20 Hz: {1:.3f}, with 90% in [{0:.3f}, {2:.3f}]".format(*np.percentile(measured, [5, 50, 95])))
    result.plot_corner(
        {name: true[name] for name in SHOWN}, labels=list(SHOWN.values()), filename=str(image), dpi=80, titles=False
    )
    print(image)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", type=Path)
    parser.add_argument("--quick", action="store_true", help="sample only the three that are drawn, with few points")
    parser.add_argument("--at-frequency", action="store_true", help="describe the source at 20 Hz instead")
    main(**vars(parser.parse_args()))

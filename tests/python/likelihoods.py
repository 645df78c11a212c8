"""bilby's two faster likelihoods beside its plain one. As a script it prints the table of docs/bilby.md."""

import bilby
import numpy as np
from eccmodes.bilby import eccentric_compact_binary

POINT = {"chirp_mass": 6.084, "mass_ratio": 0.5, "chi_1": 0.3, "chi_2": 0.0, "mean_per_ano": 1.0, "phase": 0.3}
POINT |= {"luminosity_distance": 600.0, "theta_jn": 0.8, "ra": 1.0, "dec": 0.5, "psi": 0.2, "geocent_time": 1e9}
WIDTHS = {
    "chirp_mass": 1e-3,
    "mass_ratio": 2e-3,
    "chi_1": 1e-3,
    "eccentricity": 1e-3,
    "mean_per_ano": 0.5,
    "phase": 0.2,
}


def generator():
    arguments = {"minimum_frequency": 20, "reference_frequency": 20}
    return bilby.gw.WaveformGenerator(
        128, 1024, frequency_domain_source_model=eccentric_compact_binary, waveform_arguments=arguments
    )


def gaps(e):
    """The largest differences of the multiband likelihood, with highest_mode 4 and 12, and of relative binning."""
    bilby.core.utils.logger.setLevel("ERROR")
    bilby.core.utils.random.seed(2)
    true = {**POINT, "eccentricity": e}
    detectors = bilby.gw.detector.InterferometerList(["H1"])
    detectors.set_strain_data_from_power_spectral_densities(1024, 128, 1e9 - 126)
    response = detectors[0].get_detector_response(generator().frequency_domain_strain(true), true)
    true["luminosity_distance"] *= np.sqrt(detectors[0].optimal_snr_squared(response).real) / 20
    detectors.inject_signal(waveform_generator=generator(), parameters=true, raise_error=False)
    priors, kinds = (
        bilby.gw.prior.PriorDict({"geocent_time": bilby.prior.Uniform(1e9 - 0.1, 1e9 + 0.1)}),
        bilby.gw.likelihood,
    )
    plain = kinds.GravitationalWaveTransient(detectors, generator())
    others = [
        kinds.MBGravitationalWaveTransient(detectors, generator(), 6, highest_mode=m, priors=priors) for m in (4, 12)
    ]
    others.append(
        kinds.RelativeBinningGravitationalWaveTransient(
            detectors, generator(), fiducial_parameters=true, priors=priors, epsilon=0.005
        )
    )
    random, rows, peak = np.random.default_rng(1), [], plain.log_likelihood_ratio(true)
    while len(rows) < 20:
        scale = random.uniform(0, 1)
        point = {**true, **{name: abs(true[name] + scale * width * random.normal()) for name, width in WIDTHS.items()}}
        if (value := plain.log_likelihood_ratio(point)) > peak - 10:
            rows.append([abs(other.log_likelihood_ratio(point) - value) for other in others])
    return np.max(rows, axis=0)


if __name__ == "__main__":
    for e in (0, 0.02, 0.05, 0.1, 0.2, 0.4):
        print(f"| {e} | " + " | ".join(f"{gap:.2g}" for gap in gaps(e)) + " |", flush=True)

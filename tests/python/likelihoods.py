"""The faster likelihoods beside bilby's plain one. As a script it prints the table of docs/bilby.md."""

import bilby
import numpy as np
from eccmodes.bilby import RelativeBinningByHarmonic, eccentric_compact_binary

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
    """The largest differences of the multiband likelihood, with highest_mode 5 and 12, and of relative binning."""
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
        kinds.MBGravitationalWaveTransient(detectors, generator(), 6, highest_mode=m, priors=priors) for m in (5, 12)
    ]
    others.append(
        kinds.RelativeBinningGravitationalWaveTransient(
            detectors, generator(), fiducial_parameters=true, priors=priors, epsilon=0.005
        )
    )
    return gaps_near(true, WIDTHS, plain, others)


def gaps_near(true, widths, plain, others):
    """The largest of each other likelihood, at 20 points within 10 of the peak."""
    random, rows, peak = np.random.default_rng(1), [], plain.log_likelihood_ratio(true)
    while len(rows) < 20:
        scale = random.uniform(0, 1)
        point = {**true, **{name: abs(true[name] + scale * width * random.normal()) for name, width in widths.items()}}
        if (value := plain.log_likelihood_ratio(point)) > peak - 10:
            rows.append([abs(other.log_likelihood_ratio(point) - value) for other in others])
    return np.max(rows, axis=0)


def binned_gaps(precessing, distance_table=None):
    """Of relative binning by harmonic, for 11.5 + 1.5 at e = 0.15 in two detectors with noise."""
    bilby.core.utils.logger.setLevel("ERROR")
    bilby.core.utils.random.seed(3)
    true = {**POINT, "chirp_mass": 3.305, "mass_ratio": 1.5 / 11.5, "eccentricity": 0.15, "luminosity_distance": 300.0}
    widths = {"chirp_mass": 1e-4, "mass_ratio": 2e-5, "eccentricity": 5e-5, "mean_per_ano": 0.3, "phase": 0.2}
    widths |= {"geocent_time": 3e-4, "theta_jn": 0.1, "ra": 0.01, "psi": 0.1}
    if precessing:
        del true["chi_1"], true["chi_2"]
        true |= {"a_1": 0.5, "a_2": 0.05, "tilt_1": 1.0, "tilt_2": 2.0, "phi_12": 1.0, "phi_jl": 2.0}
        widths |= {"a_1": 1e-4, "phi_jl": 0.1}
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    detectors.set_strain_data_from_power_spectral_densities(1024, 128, 1e9 - 126)
    detectors.inject_signal(waveform_generator=generator(), parameters=true, raise_error=False)

    def made(kind, **more):
        if distance_table:
            more["priors"] = bilby.prior.PriorDict({"luminosity_distance": bilby.prior.PowerLaw(2, 100, 900)})
            more.update(distance_marginalization=True, distance_marginalization_lookup_table=str(distance_table))
        return kind(detectors, generator(), **more)

    binned = made(RelativeBinningByHarmonic, fiducial_parameters=true)
    return gaps_near(true, widths, made(bilby.gw.GravitationalWaveTransient), [binned])


if __name__ == "__main__":
    for e in (0, 0.02, 0.05, 0.1, 0.2, 0.4):
        print(f"| {e} | " + " | ".join(f"{gap:.2g}" for gap in gaps(e)) + " |", flush=True)
    print("By harmonic, aligned and precessing:", *(f"{binned_gaps(tilted)[0]:.2g}" for tilted in (False, True)))

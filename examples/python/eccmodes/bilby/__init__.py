"""Frequency-domain source models for bilby, a fast likelihood, and a conversion of samples.

Only the likelihood, ``RelativeBinningByHarmonic``, imports bilby.
"""

from collections.abc import Mapping
from typing import Any

from .._lal import frames, whole
from .._lal.inspiral import inspiral
from .._lal.settings import Settings
from .._types import Complexes, Reals
from . import _calls
from ._samples import samples_at_frequency as samples_at_frequency


def __getattr__(name: str) -> Any:
    if name != "RelativeBinningByHarmonic":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ._relative_binning import RelativeBinningByHarmonic

    return RelativeBinningByHarmonic


def eccentric_binary_black_hole(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    a_2: float,
    tilt_2: float,
    eccentricity: float,
    mean_per_ano: float,
    theta_jn: float,
    phase: float,
    **settings: Any,
) -> dict[str, Complexes] | None:
    """The inspiral, ending at t = 0. It is None for a source outside the model, which bilby gives no likelihood.

    Each reason for a None comes once as a ModelWarning, and the logger "eccmodes" has every such sample at DEBUG.
    A wrong setting, or a tilted spin, is a mistake in the whole run, and raises InputError. bilby does not tell this
    model of tides.

    Parameters
    ----------
    frequency_array
        In Hz.
    mass_1, mass_2
        In solar masses, in the detector's frame.
    luminosity_distance
        In Mpc.
    a_1, tilt_1, a_2, tilt_2
        The spins, with tilts of 0 or pi. bilby makes them from chi_1 and chi_2.
    eccentricity, mean_per_ano, phase
        e, the mean anomaly and the mean phase at the reference frequency.
    theta_jn
        The inclination.
    settings
        The waveform arguments: minimum_frequency (20), maximum_frequency, reference_frequency and start_frequency
        (both the minimum), pn_phase_order (-1, the highest), pn_amplitude_order (2, which is 1PN; PyCBC's EccModes has
        2PN), pn_spin_order and pn_tidal_order (-1), mode_array, tolerance (1e-4), memory and tail_scale.
        These frequencies are twice the orbital one.
    """
    request, phasing = _calls.inspiral_request(locals(), settings)
    return _calls.spectrum(request, lambda: inspiral(request, phasing), frequency_array)


def _tides_of_caller(settings: Settings) -> dict[str, float]:
    """Those that the calling generator has, and could not pass. A model of the user's passes what it means to."""
    generator, parameters = frames.waveform_generator()
    if generator is None:
        return {}
    is_ours = getattr(generator, "frequency_domain_source_model", None) is eccentric_compact_binary
    if parameters is None:
        if is_ours:
            settings.warn("tides are seen only in parameters that are passed to the waveform generator's call")
        return {}
    converted = generator.parameter_conversion(dict(parameters))[0]
    if is_ours:
        return _calls.tides_in(settings, converted)
    if any(converted.get(name) and name not in generator.source_parameter_keys for name in ("lambda_1", "lambda_2")):
        settings.warn("the tides are ignored, since your model does not name lambda_1 and lambda_2, and pass them on")
    return {}


def eccentric_compact_binary(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    phi_12: float,
    a_2: float,
    tilt_2: float,
    phi_jl: float,
    theta_jn: float,
    phase: float,
    eccentricity: float,
    mean_per_ano: float,
    *,
    lambda_1: float | None = None,
    lambda_2: float | None = None,
    **settings: Any,
) -> dict[str, Complexes] | None:
    """The whole signal, with its peak at t = 0, as PyCBC's EccModesIMR gives it. It is None outside the model.

    Each reason for a None comes once as a ModelWarning, and the logger "eccmodes" has every such sample at DEBUG.
    A wrong setting is a mistake in the whole run, and raises InputError.

    Parameters
    ----------
    frequency_array
        In Hz.
    mass_1, mass_2
        In solar masses, in the detector's frame.
    luminosity_distance
        In Mpc.
    a_1, tilt_1, phi_12, a_2, tilt_2, phi_jl, theta_jn
        The spins and the line of sight at the reference frequency, as in bilby's own models. For aligned spins bilby
        makes them from chi_1 and chi_2.
    phase, eccentricity, mean_per_ano
        The mean phase, e and the mean anomaly at the reference frequency.
    lambda_1, lambda_2
        The tidal deformabilities. Black holes need none.
    settings
        The waveform arguments: minimum_frequency (20), maximum_frequency, reference_frequency (the minimum),
        reference_time, start_frequency, mode_array, tolerance (1e-4), tail_scale, dQuadMon1 and dQuadMon2. These
        frequencies are twice the orbital one. By default the signal starts as early as the segment allows, between half
        the minimum frequency and the minimum. With a reference_time, all parameters hold there, and reference_frequency
        (50) only says how bilby's angles become spins and an inclination.
    """
    given = dict(locals())
    if lambda_1 is None or lambda_2 is None:
        tides = _tides_of_caller(Settings(whole.MODEL, settings))
        given.update({name: tides.get(name, 0.0) for name in ("lambda_1", "lambda_2") if given[name] is None})
    return _whole_spectrum(given)


def eccentric_binary_neutron_star(
    frequency_array: Reals,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    phi_12: float,
    a_2: float,
    tilt_2: float,
    phi_jl: float,
    theta_jn: float,
    phase: float,
    eccentricity: float,
    mean_per_ano: float,
    lambda_1: float,
    lambda_2: float,
    **settings: Any,
) -> dict[str, Complexes] | None:
    """As ``eccentric_compact_binary``, but bilby passes it both lambdas. bilby_pipe picks its conversions by this
    name."""
    return _whole_spectrum(locals())


def _whole_spectrum(given: Mapping[str, Any]) -> dict[str, Complexes] | None:
    request = _calls.whole_request(given["frequency_array"], given, given["settings"])
    return _calls.spectrum(request, lambda: whole.coalescence(request), given["frequency_array"])

"""One call of a source model, from bilby's parameters and waveform arguments."""

import logging
import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from .._errors import Error
from .._lal import frames, whole
from .._lal.inspiral import inspiral_options, require_uncut_spins
from .._lal.request import SUN, Request
from .._lal.settings import SettingError, Settings
from .._signals.signal import Signal
from .._signals.waveform import frequency_domain_strain
from .._types import Complexes, Order, Phasing, Reals

_NAMES = {
    "m1": "mass_1",
    "m2": "mass_2",
    "chi1": "chi_1",
    "chi2": "chi_2",
    "e": "eccentricity",
    "mean_anomaly": "mean_per_ano",
    "mean_phase": "phase",
    "distance": "luminosity_distance",
    "theta": "theta_jn",
    **{f"lambda{body}": f"lambda_{body}" for body in "12"},
    **{f"kappa{body}": f"dQuadMon{body}" for body in "12"},
    **{f"chi{body}{axis}": f"spin_{body}{axis}" for body in "12" for axis in "xy"},
}
_ARGUMENTS = {
    *("minimum_frequency", "maximum_frequency", "reference_frequency", "start_frequency", "mode_array", "tolerance"),
    *("pn_phase_order", "pn_amplitude_order", "pn_spin_order", "pn_tidal_order"),
    *("waveform_approximant", "catch_waveform_errors", "frequencies", "frequency_bin_edges", "fiducial"),
    *("memory", "tail_scale", "reference_time"),
}
RECORDED_FREQUENCY = 50.0  # what bilby's post-processing assumes when there is no reference_frequency

Result = TypeVar("Result")


def _aligned(settings: Settings, name: str, magnitude: float, tilt: float) -> float:
    if abs(magnitude * math.sin(tilt)) > 1e-7:  # a tilt that comes from an arccosine is only this good
        advice = "spins must be aligned, so sample in chi_1 and chi_2, or use eccentric_compact_binary"
        raise settings.refusal_of(name, tilt, "0 or pi", advice)
    return magnitude and magnitude * math.cos(tilt)  # bilby may give no spin a tilt of NaN


def _lowest(settings: Settings) -> float:
    """The multiband likelihood brings its own frequencies, and bilby_pipe then takes the minimum frequency away."""
    if settings.given.get("minimum_frequency") is None and (own := settings.given.get("frequencies")) is not None:
        return float(np.min(own, initial=math.inf, where=np.asarray(own) > 0))
    if not 0 <= (lowest := settings.number("minimum_frequency", 20.0)) < math.inf:
        raise settings.refusal("minimum_frequency", "finite and >= 0")
    return lowest


def _request(
    settings: Settings, known: set[str], source: dict[str, Any], strain: dict[str, Any], start: float = 1
) -> Request:
    """`start` is the default start frequency, over the minimum one."""
    if unknown := {name for name, value in settings.given.items() if value is not None} - known:
        raise settings.refusal(min(unknown), "left out", f"there are unknown waveform arguments {sorted(unknown)}")
    lowest, reference_time = _lowest(settings), settings.maybe("reference_time")
    if not settings.number("maximum_frequency", math.inf) >= lowest:
        raise settings.refusal("maximum_frequency", f"at least minimum_frequency = {lowest:g}")
    usual = settings.number("minimum_frequency", 20.0) if reference_time is None else RECORDED_FREQUENCY
    if settings.given.get("reference_frequency") is None and reference_time is None:
        settings.warn(f"no reference_frequency is given, so it is {usual:g} Hz, but bilby's results will assume 50 Hz")
    if (named := settings.given.get("waveform_approximant")) not in (None, settings.model):
        settings.warn(
            f"waveform_approximant = {named} is not used, but the result will record it: set it to {settings.model}"
        )
    if "frequencies" in settings.given and "frequency_bin_edges" in settings.given:
        settings.warn("two likelihoods share this waveform generator, and spoil each other: give each its own")
    if source["mean_phase"] == 0:  # as it is when bilby marginalises over it
        settings.warn_of_phase_marginalisation(strain["modes"])
    own = {"f_ref": "reference_frequency", "f_start": "start_frequency"}
    names = {**_NAMES, **{key: name if settings.number(name) else "minimum_frequency" for key, name in own.items()}}
    if start != 1 and not settings.number("start_frequency"):
        names["f_start"] += " / 2"
    f_ref, f_start = (
        settings.positive("reference_frequency", usual),
        settings.positive("start_frequency", start * lowest),
    )
    return Request(settings, names, source, strain, f_ref, f_start, reference_time, fixed=settings.given)


def _source(given: Mapping[str, Any]) -> dict[str, Any]:
    return {key: given[_NAMES[key]] for key in ("m1", "m2", "e", "mean_anomaly", "mean_phase")}


def inspiral_request(given: Mapping[str, Any], arguments: Mapping[str, Any]) -> tuple[Request, Phasing]:
    """From the parameters of a model, and the waveform arguments."""
    settings, source = Settings("EccModes", arguments), _source(given)
    source.update({f"chi{k}": _aligned(settings, f"tilt_{k}", given[f"a_{k}"], given[f"tilt_{k}"]) for k in "12"})
    phasing = settings.order("pn_phase_order", Phasing)
    require_uncut_spins(settings, "pn_spin_order", source, phasing)
    strain = inspiral_options(settings, settings.order("pn_amplitude_order", Order, 2))
    strain.update(distance=given["luminosity_distance"], theta=given["theta_jn"])
    return _request(settings, _ARGUMENTS, source, strain), phasing


def tides_in(settings: Settings, converted: Mapping[str, Any]) -> dict[str, float]:
    """The lambdas among the parameters that a generator's conversion gives."""
    tides = {name: converted[name] for name in ("lambda_1", "lambda_2") if name in converted}
    if not tides and (unused := [name for name in converted if "lambda" in name or name.lower().startswith("eos")]):
        advice = f"{unused} need a conversion such as convert_to_lal_binary_neutron_star_parameters"
        raise settings.refusal_of(unused[0], converted[unused[0]], "converted to lambda_1 and lambda_2", advice)
    return tides


def cartesian(given: Mapping[str, Any], f_ref: float) -> tuple[float, dict[str, float]] | None:
    """The inclination and the spins, or None if they are not defined."""
    m1, m2, a1, a2 = (given[name] for name in ("mass_1", "mass_2", "a_1", "a_2"))
    tilt1, tilt2 = a1 and given["tilt_1"], a2 and given["tilt_2"]  # bilby may give no spin a tilt of NaN
    theta_jn, phi_jl, phi_12, phase = (given[name] for name in ("theta_jn", "phi_jl", "phi_12", "phase"))
    if not (m1 > 0 and m2 > 0 and math.isfinite(m1 + m2 + theta_jn + phi_jl + phi_12 + tilt1 + tilt2 + phase)):
        return None
    bodies = [(m1 / (m1 + m2), a1, tilt1), (m2 / (m1 + m2), a2, tilt2)]
    return whole.cartesian_spins(theta_jn, phi_jl, phi_12, bodies, math.pi * SUN * (m1 + m2) * f_ref, phase)


def whole_request(frequency_array: Reals, given: Mapping[str, Any], arguments: Mapping[str, Any]) -> Request:
    """The same for a whole signal. Its parameters have both lambdas."""
    settings, source = Settings(whole.MODEL, arguments), _source(given)
    source.update({f"lambda{k}": whole.deformability(given[f"lambda_{k}"]) for k in "12"})
    source.update(chi1=given["a_1"], chi2=given["a_2"])
    strain = {**whole.options(settings, source, "pn_"), "distance": given["luminosity_distance"]}
    request = _request(settings, _ARGUMENTS | {"dQuadMon1", "dQuadMon2"}, source, strain, 0.5)
    source.update(whole.quadrupoles(settings, "dQuadMon"))
    if found := cartesian(given, request.f_ref):
        strain["theta"] = found[0]
        source.update(found[1])
    else:
        strain["theta"], request.names = math.nan, {**request.names, "theta": "every angle"}
    if not settings.number("start_frequency") and np.ndim(frequency_array) == 1 and len(frequency_array) > 1:
        if frequency_array[0] == 0 < frequency_array[1]:
            request.limits = whole.limits_of_segment(float(frequency_array[1]), 2 * request.f_start)
    return request


def unless_refused(request: Request, work: Callable[[], Result]) -> Result | None:
    """None for a sample that gets no waveform."""
    try:
        return work()
    except Error as error:
        if isinstance(refusal := request.in_own_terms(error), TypeError | SettingError):
            raise refusal from None
        request.settings.warn(f"a sample gets no waveform, and so zero likelihood: {refusal.__dict__['reason']}")
        logging.getLogger("eccmodes").debug("%s", refusal)
        return None


def band(settings: Settings) -> tuple[float, float]:
    """Outside it the spectrum is zero."""
    return _lowest(settings), settings.number("maximum_frequency", math.inf)


def spectrum(request: Request, signal: Callable[[], Signal], f: Reals) -> dict[str, Complexes] | None:
    # The two faster likelihoods put their own frequencies into the settings, where the plot of a result finds them too.
    given = request.settings.given
    own = (
        given.get("frequencies")
        if given.get("fiducial")
        else given.get("frequency_bin_edges", given.get("frequencies"))
    )
    if own is not None and not frames.is_plot_of_bilby():
        f = own
    inside = np.clip(f, *band(request.settings))  # so that no chirp is fitted for the others
    if (h := unless_refused(request, lambda: frequency_domain_strain(signal(), inside, **request.strain))) is None:
        return None
    outside = inside != f
    h.plus[outside] = h.cross[outside] = 0
    return h._asdict()

"""One call of an approximant, from PyCBC's parameters. It imports nothing of PyCBC until there is an error."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .._errors import Error, OutsideModelError
from .._signals.spectra import frequency_domain_harmonics, frequency_domain_modes, harmonic_times
from .._signals.waveform import frequency_domain_strain, harmonics_of, time_domain_mode, time_domain_strain
from .._types import Mode, Order, Phasing
from . import whole
from .inspiral import MODES_AT, inspiral, inspiral_options, require_uncut_spins
from .request import SIDE_VIEW, Request
from .sampling import band_limited, top_frequency, without_view
from .settings import Settings

_SOURCE = {
    "m1": "mass1",
    "m2": "mass2",
    "chi1": "spin1z",
    "chi2": "spin2z",
    "e": "eccentricity",
    "mean_anomaly": "mean_per_ano",
    "mean_phase": "coa_phase",
}
_BODIES = {"chi1x": "spin1x", "chi1y": "spin1y", "chi2x": "spin2x", "chi2y": "spin2y"}
_BODIES.update(lambda1="lambda1", lambda2="lambda2", kappa1="dquad_mon1", kappa2="dquad_mon2")
_NEVER = ("lambda_octu", "quadfmode", "octufmode", "dchi", "dalpha", "dbeta")
# PyCBC passes on any name. These are other codes', each with the parameters that are read in its place.
_FOREIGN = {
    **dict.fromkeys(("anomaly", "mean_anomaly", "true_anomaly", "meanPerAno"), ("mean_per_ano", "rel_anomaly")),
    **dict.fromkeys(("lambda_1", "lambda_2", "lambda_tilde", "lambdatilde"), ("lambda1", "lambda2")),
    "ecc": ("eccentricity",),
}
_UNHEARD = 1e-3  # the share of a template's power that may come before its stated duration
_LOST = 4e-4  # of the power of a strain in time; the mismatch is half of it, and an edge-on view may double it


@lru_cache(maxsize=2)
def _frequencies(size: int, step: float, f_lower: float) -> tuple[Any, int]:
    """Multiples of the step, and how many lie below f_lower. Those repeat the next, so that they cost less."""
    f = step * np.arange(size)
    first = int(f.searchsorted(f_lower))
    f[:first] = f[min(first, size - 1)]
    return f, first


def unset_frequencies(settings: Settings) -> list[str]:
    """Those that follow f_lower."""
    needed = ["f_start"] if settings.maybe("reference_time") is not None else ["f_ref", "f_start"]
    return [name for name in needed if not settings.number(name)]


def _mean_anomaly(settings: Settings, e: float) -> float:
    """rel_anomaly is the angle from periastron, which SEOBNRv5EHM takes. Kepler's equation converts it."""
    mean, angle = settings.number("mean_per_ano"), settings.finite("rel_anomaly")
    if mean and angle:
        settings.warn("rel_anomaly is ignored, since mean_per_ano is given")
    if mean or not angle or not 0 <= e < 1:
        return mean
    u = 2 * math.atan2(math.sqrt(1 - e) * math.sin(angle / 2), math.sqrt(1 + e) * math.cos(angle / 2))
    return u - e * math.sin(u)


def _warn_of_foreign_names(settings: Settings) -> None:
    for name in _FOREIGN.keys() & settings.given.keys():
        if np.any(settings.given[name]) and not any(map(settings.number, _FOREIGN[name])):
            settings.warn(f"{name} is ignored: the model reads {' and '.join(_FOREIGN[name])}")


class Call:
    """`f_lower` stands in for f_ref, and `f_start` for itself, where those are not given."""

    model: str
    start_of_spectrum: float  # over f_lower

    def __init__(self, given: dict[str, Any], in_time: bool = False, guess: float | None = None) -> None:
        self.settings = settings = Settings(self.model, given)
        self.f_lower = settings.positive("f_lower") if guess is None else guess
        for name in given:
            if name.startswith(_NEVER) and settings.number(name):
                raise settings.refusal(name, "0", "the model has no such effect")
        source = {key: settings.number(name) for key, name in _SOURCE.items()}
        source["mean_anomaly"] = _mean_anomaly(settings, source["e"])
        _warn_of_foreign_names(settings)
        strain = self._read(source)
        strain.update(distance=settings.number("distance", 1), theta=settings.number("inclination"))

        self.finds_its_start = in_time and not settings.number("f_start")
        share = 1 if in_time else self.start_of_spectrum
        stand_in = "f_lower" if guess is None else "the stand-in for f_ref or f_start"
        names = {**_SOURCE, **_BODIES, "distance": "distance", "theta": "inclination"}
        names["f_ref"] = "f_ref" if settings.number("f_ref") else stand_in
        names["f_start"] = "f_start" if settings.number("f_start") else stand_in + ("" if share == 1 else " / 2")
        f_ref, f_start = settings.positive("f_ref", self.f_lower), settings.positive("f_start", share * self.f_lower)
        self.request = Request(settings, names, source, strain, f_ref, f_start, settings.maybe("reference_time"))

        settings.warn_of_phase_marginalisation(strain["modes"])
        if "base_approximant" in given and unset_frequencies(settings):
            settings.warn("the multiband wrapper restarts the signal in each band, unless f_ref and f_start are given")

    def _read(self, source: dict[str, Any]) -> dict[str, Any]:
        """Completes the source, and gives the keywords of the strain."""
        raise NotImplementedError

    def _make(self) -> Any:
        raise NotImplementedError

    def _modes(self) -> list[Mode]:
        raise NotImplementedError

    @contextmanager
    def signal(self) -> Iterator[Any]:
        """Errors within it name PyCBC's parameters, and have the types that PyCBC knows."""
        try:
            yield self._make()
        except Error as error:
            raise self.typed(self.request.in_own_terms(error)) from None

    def typed(self, error: Error) -> Error:
        from ..pycbc._errors import for_pycbc

        return for_pycbc(error)

    def _rotated(self, plus: Any, cross: Any) -> tuple[Any, Any]:
        if not (angle := 2 * self.settings.finite("long_asc_nodes")):
            return plus, cross
        return math.cos(angle) * plus + math.sin(angle) * cross, math.cos(angle) * cross - math.sin(angle) * plus

    def _f_final(self, signal: Any) -> float:
        """By default, the first power of 2 above the signal."""
        if not self.settings.number("f_final"):
            top = max(top_frequency(signal, self.request), 2 * float(signal.orbital_frequency(signal.end)))
            return 2.0 ** math.ceil(math.log2(top))
        if (f_final := self.settings.positive("f_final")) < self.f_lower:
            raise self.request.error(OutsideModelError, f"f_final = {f_final:g} lies below f_lower = {self.f_lower:g}")
        return f_final

    def at_frequencies(self, f: Any) -> tuple[Any, Any]:
        with self.signal() as signal:
            return self._rotated(*frequency_domain_strain(signal, f, **self.request.strain))

    def spectrum(self, step: float) -> tuple[Any, Any]:
        """From 0 to f_final, and zero below f_lower."""
        with self.signal() as signal:
            f, first = _frequencies(int(self._f_final(signal) / step) + 1, step, self.f_lower)
            plus, cross = self._rotated(*frequency_domain_strain(signal, f, **self.request.strain))
        plus[:first] = cross[:first] = 0
        return plus, cross

    def duration(self) -> float:
        """PyCBC moves f_lower until this is short enough, or long enough. So it must follow f_lower either way, also
        where the start does not. Below the start it is therefore too long, by the ratio of the two."""
        with self.signal() as signal:
            first, lowest = signal.start, self.request.f_start
            if getattr(signal, "starts_late", False):
                lowest = max(lowest, 2 * float(signal.orbital_frequency(first)))
            if self.f_lower > 2 * lowest:
                heard = self._first_heard(signal)
                first = heard if heard > getattr(signal, "full_from", first) else first
        return (signal.end - first) * max(lowest / self.f_lower, 1)

    def _first_heard(self, signal: Any) -> float:
        """The time before which the harmonics above f_lower hold next to nothing of their power, seen from the side."""
        f = np.geomspace(self.f_lower, max(top_frequency(signal, self.request), self.f_lower), 200)
        m, p, plus, cross = frequency_domain_harmonics(signal, f, **{**self.request.strain, "theta": SIDE_VIEW})
        t, power = harmonic_times(signal, f, m, p).ravel(), (f * (abs(plus) ** 2 + abs(cross) ** 2)).ravel()
        order = np.argsort(t)
        later = t[order][np.cumsum(power[order]) > _UNHEARD * power.sum()]
        return float(later[0]) if len(later) else signal.end

    def first_time(self, signal: Any) -> float:
        return signal.start

    def _sampled(self, signal: Any, strain: Any, step: float) -> Any:
        first = self.first_time(signal)
        size = int((signal.end - first) / step) + 1
        return band_limited(strain, first, step, size, top_frequency(signal, self.request))

    def strain(self, step: float) -> tuple[float, tuple[Any, Any]]:
        """The first time, and both polarizations, below the Nyquist frequency."""
        with self.signal() as signal:
            h = self._sampled(signal, partial(time_domain_strain, signal, **self.request.strain), step)
        return self.first_time(signal), self._rotated(*h)

    def _options_of_modes(self) -> dict[str, Any]:
        """Modes are at a phase of 0. Under precession they are the inertial ones, which those of mode_array make."""
        self.request.source["mean_phase"] = 0.0
        return {name: x for name, x in self.request.strain.items() if name not in ("theta", "phi")}

    def _precesses(self) -> bool:
        return any(self.request.source.get(name) for name in ("chi1x", "chi1y", "chi2x", "chi2y"))

    def modes(self, step: float) -> tuple[float, dict[Mode, Any]]:
        """The same for the two parts of each mode."""
        keywords = self._options_of_modes()
        own = {(degree, abs(m)) for degree, m in keywords.pop("modes") or self._modes()}
        listed = {(degree, m) for degree, _ in own for m in range(degree + 1)} if self._precesses() else own

        def parts(signal: Any, mode: Mode, t: Any) -> tuple[Any, Any]:
            h = time_domain_mode(signal, mode, t, **keywords)
            return h.real.copy(), h.imag.copy()

        with self.signal() as signal:
            if self._precesses() and own != listed & set(self._modes()):
                keywords["harmonics"] = harmonics_of(signal, modes=own, **without_view(keywords))
            both = sorted({(degree, sign * m) for degree, m in listed for sign in (1, -1)})
            return self.first_time(signal), {
                mode: self._sampled(signal, partial(parts, signal, mode), step) for mode in both
            }

    def spectra_of_modes(self, step: float) -> dict[Mode, Any]:
        """Each from -f_final to f_final, and zero within f_lower of 0."""
        keywords = self._options_of_modes()
        if keywords["modes"]:
            keywords["modes"] = [(degree, m) for degree, m in keywords["modes"] if (degree, abs(m)) in self._modes()]
        with self.signal() as signal:
            f, first = _frequencies(int(self._f_final(signal) / step) + 1, step, self.f_lower)
            modes = frequency_domain_modes(signal, np.concatenate([-f[:0:-1], f]), **keywords)
        for h in modes.values():
            h[max(len(f) - first, 0) : len(f) - 1 + first] = 0
        return modes


class InspiralCall(Call):
    model, start_of_spectrum = "EccModes", 1

    def _read(self, source: dict[str, Any]) -> dict[str, Any]:
        settings = self.settings
        for name in _BODIES.values():
            if settings.number(name):
                raise settings.refusal(name, "0", "it has only black holes with aligned spins: use EccModesIMR")
        self.phasing = settings.order("phase_order", Phasing)
        require_uncut_spins(settings, "spin_order", source, self.phasing)
        needed = int(min(self.phasing, Phasing.three_pn)) if source["e"] else 0
        settings.require_uncut("eccentricity_order", needed, "the eccentricity follows phase_order, and")
        return inspiral_options(settings, settings.order("amplitude_order", Order))

    def _make(self) -> Any:
        return inspiral(self.request, self.phasing)

    def _modes(self) -> list[Mode]:
        return list(MODES_AT[self.request.strain["order"]])


class WholeCall(Call):
    model, start_of_spectrum = whole.MODEL, 0.5

    def __init__(self, given: dict[str, Any], in_time: bool = False, guess: float | None = None) -> None:
        super().__init__(given, in_time, guess)
        if not self.settings.number("f_start") and 0 < (step := self.settings.number("delta_f")) < math.inf:
            self.request.limits = whole.limits_of_segment(step, self.f_lower)

    def _read(self, source: dict[str, Any]) -> dict[str, Any]:
        settings = self.settings
        source.update({key: settings.number(name) for key, name in _BODIES.items()})
        source.update({name: whole.deformability(source[name]) for name in ("lambda1", "lambda2")})
        source.update(whole.quadrupoles(settings, "dquad_mon"))
        settings.require_uncut("eccentricity_order", 6 if source["e"] else 0, "the eccentricity")
        return whole.options(settings, source)

    def _make(self) -> Any:
        if self.finds_its_start:
            self.latest_start = whole.latest_start(self.request, self.f_lower)
            self.request.f_start = self.latest_start(_LOST)
        return whole.coalescence(self.request)

    def _modes(self) -> list[Mode]:
        return whole.MODES

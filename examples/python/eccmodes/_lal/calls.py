"""One call of an approximant, from PyCBC's parameters. It imports nothing of PyCBC until there is an error."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .._errors import Error, OutsideModelError
from .._signals.spectra import frequency_domain_modes
from .._signals.waveform import frequency_domain_strain, time_domain_mode, time_domain_strain
from .._types import Mode, Order, Phasing
from . import whole
from .inspiral import MODES_AT, inspiral, inspiral_options, require_uncut_spins
from .request import Request
from .sampling import band_limited, top_frequency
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


class Call:
    """`f_lower` stands in for f_ref, and `f_start` for itself, where those are not given."""

    model: str
    start_of_spectrum: float  # over f_lower

    def __init__(self, given: dict[str, Any], in_time: bool = False, guess: float | None = None) -> None:
        self.settings = settings = Settings(self.model, given)
        self.f_lower = settings.positive("f_lower") if guess is None else guess
        for name in given:
            if name.startswith(_NEVER) and settings.number(name):
                raise settings.refusal(name, "it has no such effect")
        source = {key: settings.number(name) for key, name in _SOURCE.items()}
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
        if not (angle := 2 * self.settings.number("long_asc_nodes")):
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
        """Modes are at a phase of 0. Under precession they are the inertial ones."""
        self.request.source["mean_phase"] = 0.0
        if self._precesses() and self.settings.given.get("mode_array") is not None:
            raise self.settings.refusal("mode_array", "precession mixes the modes: take what you need from them all")
        return {name: x for name, x in self.request.strain.items() if name not in ("theta", "phi")}

    def _precesses(self) -> bool:
        return any(self.request.source.get(name) for name in ("chi1x", "chi1y", "chi2x", "chi2y"))

    def modes(self, step: float) -> tuple[float, dict[Mode, Any]]:
        """The same for the two parts of each mode."""
        keywords = self._options_of_modes()
        listed = keywords.pop("modes") or self._modes()
        if self._precesses():
            listed = [(degree, m) for degree, _ in listed for m in range(degree + 1)]

        def parts(signal: Any, mode: Mode, t: Any) -> tuple[Any, Any]:
            h = time_domain_mode(signal, mode, t, **keywords)
            return h.real.copy(), h.imag.copy()

        with self.signal() as signal:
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
                raise settings.refusal(name, "it has only black holes with aligned spins: use EccModesIMR")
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

    def _read(self, source: dict[str, Any]) -> dict[str, Any]:
        settings = self.settings
        source.update({key: settings.number(name) for key, name in _BODIES.items()})
        source.update({name: whole.deformability(source[name]) for name in ("lambda1", "lambda2")})
        source.update(whole.quadrupoles(settings, "dquad_mon"))
        settings.require_uncut("eccentricity_order", 6 if source["e"] else 0, "the eccentricity")
        return whole.options(settings, source)

    def _make(self) -> Any:
        if self.finds_its_start:
            self.request.f_start = whole.needed_start(self.request, self.f_lower)
        return whole.coalescence(self.request)

    def _modes(self) -> list[Mode]:
        return whole.MODES

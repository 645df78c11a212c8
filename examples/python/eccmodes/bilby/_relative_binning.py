"""Relative binning for a sum of harmonics, as a likelihood of bilby.

The ratio of two eccentric spectra beats, so it is not smooth. Each harmonic alone is a single chirp. Once the phase of
the fiducial one's chirp is taken out, what is left is smooth even under precession, and its values at a few hundred
frequencies are enough.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from bilby.gw.likelihood import GravitationalWaveTransient
from scipy.optimize import differential_evolution

from .._errors import LimitError
from .._lal import whole
from .._lal.request import Request
from .._lal.settings import Settings
from .._signals.coalescence import Coalescence
from .._signals.spectra import frequency_domain_harmonics
from .._types import Complexes, HarmonicSpectra, Integers, Reals
from . import _calls
from ._bins import Bins, Carriers
from ._summary import LEFT_OUT, Products, Summary, expected_sizes, weights_by_bin

_OWN = Settings("RelativeBinningByHarmonic", {})  # for messages in its name
_NO_LIKELIHOOD = float(np.nan_to_num(-np.inf))
# Within 10 of the peak, the signal is under 4.5 from the best in units of the noise. An error of this size then moves
# the log-likelihood by less than 0.1.
_LARGEST_ERROR = 0.02
_CHECKED_DEPTH = 30  # below the fiducial log-likelihood; what is further down has no weight in a posterior
_LEAST_SNR = 5  # a fiducial signal that finds less in the data says nothing of where the peak is
_INSET = 1e-6  # of a range: a prior may have no ends, and a search must start inside them
_PATIENCE = 500  # calls that needed the plain likelihood, after which their share is worth a warning


class RelativeBinningByHarmonic(GravitationalWaveTransient):
    """bilby's likelihood of a whole signal, from each harmonic at a few hundred frequencies.

    The generator's model must be ``eccentric_compact_binary`` or ``eccentric_binary_neutron_star``. The likelihood is
    fast near ``fiducial_parameters``, which should lie near its peak. It estimates its error at each point that could
    matter, and where that is too large it takes the plain likelihood. ``plain_calls`` counts those. It always takes
    that for a short signal with so many harmonics that their overlaps would cost more.

    ``bin_width`` is that of the first bin, over the lowest frequency. Bins are narrowed where the fiducial signal needs
    it. ``update_fiducial_parameters`` first climbs from the fiducial point, within ``parameter_bounds`` or else the
    priors, by SciPy's differential evolution with ``maximization_kwargs``. The other arguments are those of bilby's
    GravitationalWaveTransient. Of its marginalisations, only that over the distance is possible.
    """

    def __init__(
        self,
        interferometers: Any,
        waveform_generator: Any,
        fiducial_parameters: Mapping[str, float] | None = None,
        priors: Any = None,
        bin_width: float = 0.015,
        distance_marginalization: bool = False,
        distance_marginalization_lookup_table: Any = None,
        time_marginalization: bool = False,
        phase_marginalization: bool = False,
        calibration_marginalization: bool = False,
        reference_frame: Any = "sky",
        time_reference: str = "geocenter",
        update_fiducial_parameters: bool = False,
        parameter_bounds: Mapping[str, Sequence[float]] | None = None,
        maximization_kwargs: Mapping[str, Any] | None = None,
    ) -> None:
        settings = Settings(_OWN.model, dict(locals()))
        model = getattr(waveform_generator.frequency_domain_source_model, "__name__", None)
        if model not in (models := ("eccentric_compact_binary", "eccentric_binary_neutron_star")):
            raise settings.refusal_of("the source model", model, " or ".join(models))
        for name in ("time_marginalization", "phase_marginalization", "calibration_marginalization"):
            if settings.given[name]:
                raise settings.refusal(name, "False")
        if fiducial_parameters is None or not len(fiducial_parameters):
            raise settings.refusal("fiducial_parameters", "given")
        if not 1e-4 <= bin_width <= 1:
            raise settings.refusal("bin_width", "in [1e-4, 1]")
        super().__init__(
            interferometers,
            waveform_generator,
            priors=priors,
            distance_marginalization=distance_marginalization,
            distance_marginalization_lookup_table=distance_marginalization_lookup_table,
            reference_frame=reference_frame,
            time_reference=time_reference,
        )
        self.fiducial_parameters, self.bin_width = dict(fiducial_parameters), bin_width
        self._prepare()
        if update_fiducial_parameters:
            self._climb(self._free_bounds(parameter_bounds or {}), maximization_kwargs or {})
            self.plain_calls = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 1.3.0 kept other summaries, so they are made again."""
        self.__dict__.update(state)
        if "bin_width" not in state:
            self.bin_width = float(state["edges"][1] / state["edges"][0] - 1)
            self._prepare()

    def _fiducial(self) -> dict[str, Any]:
        """With what the priors fix, as a DeltaFunction or as a plain number."""
        given = {name: getattr(prior, "peak", prior) for name, prior in (self.priors or {}).items()}
        fixed = {name: x for name, x in given.items() if isinstance(x, Real)}
        return self._on_sky({**fixed, **self.fiducial_parameters})

    def _on_sky(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        return {**parameters, **self.get_sky_frame_parameters(dict(parameters))}

    def _request(self, parameters: Mapping[str, Any]) -> Request:
        """As the generator calls its model: a waveform argument overrides a parameter that the model names."""
        generator = self.waveform_generator
        converted, arguments = generator.parameter_conversion(dict(parameters))[0], dict(generator.waveform_arguments)
        names = {*generator.source_parameter_keys, "lambda_1", "lambda_2"}
        fixed = {name: arguments.pop(name) for name in names & arguments.keys()}
        _calls.tides_in(Settings(whole.MODEL, arguments), converted | fixed)  # it refuses those that are not converted
        given = {"lambda_1": 0.0, "lambda_2": 0.0, **converted, **fixed}
        return _calls.whole_request(generator.frequency_array, given, arguments)

    def _delay(self, detector: Any, parameters: Mapping[str, Any]) -> float:
        """Of the peak, from the start of the data."""
        time = parameters["geocent_time"]
        return (
            time - detector.start_time + detector.time_delay_from_geocenter(parameters["ra"], parameters["dec"], time)
        )

    def _plain_products(self, parameters: dict[str, Any]) -> Products | None:
        if (polarizations := self.waveform_generator.frequency_domain_strain(parameters)) is None:
            return None
        each = [self.calculate_snrs(polarizations, one, parameters=parameters) for one in self.interferometers]
        return Products(sum(x.d_inner_h for x in each), sum(x.optimal_snr_squared.real for x in each))

    def _log_likelihood(self, products: Products | None, parameters: dict[str, Any]) -> float:
        if products is None:
            return _NO_LIKELIHOOD
        total = self._CalculatedSNRs(d_inner_h=products.with_data, optimal_snr_squared=products.with_itself)
        return float(np.real(self.compute_log_likelihood_from_snrs(total, parameters=parameters)))

    def _plain(self, parameters: dict[str, Any]) -> float:
        self.plain_calls += 1
        return self._log_likelihood(self._plain_products(parameters), parameters)

    def _prepare(self) -> None:
        """Makes the summaries for the fiducial point."""
        try:
            fiducial = self._fiducial()
            request, _ = self._request(fiducial), fiducial["psi"]
        except KeyError as error:
            raise _OWN.refusal_of(error.args[0], None, "among fiducial_parameters, or fixed by priors") from None
        signal, plain = whole.coalescence(request), self._plain_products(fiducial)
        if plain is None or not plain.with_itself > 0:
            raise _OWN.refusal_of("fiducial_parameters", self.fiducial_parameters, "a signal that can be heard")
        # The signals of the posterior are as loud as the data say, whatever the fiducial distance is.
        found_snr = abs(plain.with_data) / np.sqrt(plain.with_itself)
        snr = max(found_snr, _LEAST_SNR)
        self._floor = self._log_likelihood(plain, fiducial) - _CHECKED_DEPTH if found_snr > _LEAST_SNR else -np.inf
        self._call_count = self.plain_calls = 0

        f, (lowest, highest) = self.waveform_generator.frequency_array, _calls.band(request.settings)
        heard = f[np.any([one.frequency_mask for one in self.interferometers], axis=0) & (f >= lowest) & (f <= highest)]
        self._bins = Bins.usual(heard[0], heard[-1], self.bin_width)
        coarse = np.geomspace(heard[0], heard[-1], 200)
        m, p, sizes = expected_sizes(request, signal, coarse)
        self._rows = {pair: row for row, pair in enumerate(zip(m.tolist(), p.tolist(), strict=True))}
        carriers = Carriers(signal, m, p, heard[0], heard[-1])
        self._delays = [self._delay(one, fiducial) for one in self.interferometers]
        self._narrow_bins(request, signal, fiducial, carriers, snr / np.sqrt(plain.with_itself))

        # Each detector may hear the whole of that signal-to-noise ratio.
        sizes = np.array([np.interp(self.edges, coarse, row) for row in sizes])
        _, _, plus, cross = frequency_domain_harmonics(signal, self._bins.middles, **request.strain)
        own = np.sum(abs(plus) ** 2 + abs(cross) ** 2, axis=0)
        powers = [own @ weights_by_bin(one, self._bins) for one in self.interferometers]
        self._summaries: list[Summary] = []
        with suppress(LimitError):
            self._summaries = [
                Summary(detector, delay, self._bins, carriers, sizes * (power and snr / np.sqrt(power)))
                for detector, delay, power in zip(self.interferometers, self._delays, powers, strict=True)
            ]

    def _narrow_bins(
        self, request: Request, signal: Coalescence, fiducial: dict[str, Any], carriers: Carriers, gain: float
    ) -> None:
        """Until they hold the fiducial signal, at this gain in loudness."""
        for rounds_left in range(5, -1, -1):
            self._per_carrier = np.ascontiguousarray(carriers.at(np.arange(len(self._rows)), self.edges).conj())
            found = frequency_domain_harmonics(signal, self.edges, **request.strain)
            rows = self._rows_of(found)
            plus, cross = np.array(found[2:])[:, rows >= 0] * self._per_carrier[rows[rows >= 0]]
            errors = sum(
                gain**2 * self._bins.squared_errors(a * plus + b * cross) * weights_by_bin(detector, self._bins)
                for detector, (a, b) in zip(self.interferometers, self._factors(fiducial), strict=True)
            )
            if np.sum(errors) < LEFT_OUT**2 or not rounds_left:
                return
            self._bins = self._bins.refined(np.array(errors) * len(self.edges) / LEFT_OUT**2)

    @property
    def edges(self) -> Reals:
        """Of the bins, in Hz."""
        return self._bins.edges

    def _rows_of(self, found: HarmonicSpectra) -> Integers:
        pairs = zip(found.m.tolist(), found.p.tolist(), strict=True)
        return np.array([self._rows.get(pair, -1) for pair in pairs], np.intc)

    def _factors(self, parameters: dict[str, Any]) -> Iterator[Complexes]:
        """For each detector, those of plus and of cross at the edges."""
        for detector, delay in zip(self.interferometers, self._delays, strict=True):
            time = parameters["geocent_time"] if detector.reference_time is None else detector.reference_time
            plus, cross = (
                detector.antenna_response(parameters["ra"], parameters["dec"], time, parameters["psi"], name)
                for name in ("plus", "cross")
            )
            prefix = f"recalib_{detector.name}_"
            factor = detector.calibration_model.get_calibration_factor(self.edges, prefix=prefix, **parameters)
            factor = factor * np.exp(-2j * np.pi * (self._delay(detector, parameters) - delay) * self.edges)
            yield np.array([plus * factor, cross * factor])

    def _binned(self, parameters: dict[str, Any]) -> tuple[float, float]:
        """The log-likelihood, and the squared error of the signal in units of the noise."""
        if not self._summaries:
            return self._plain(parameters), 0
        request = self._request(parameters)
        found = _calls.unless_refused(
            request, lambda: frequency_domain_harmonics(whole.coalescence(request), self.edges, **request.strain)
        )
        if found is None:
            return _NO_LIKELIHOOD, 0
        rows, views = self._rows_of(found), zip(self._summaries, self._factors(parameters), strict=True)
        each = [summary.products(found, rows, factors, self._per_carrier) for summary, factors in views]
        total = Products(*map(sum, zip(*each, strict=True)))
        return self._log_likelihood(total, parameters), total.squared_error

    def log_likelihood_ratio(self, parameters: Mapping[str, Any] | None = None) -> float:
        given = self._on_sky(self.parameters if parameters is None else parameters)
        value, squared_error = self._binned(given)
        self._call_count += 1
        if value < self._floor or squared_error < _LARGEST_ERROR**2:
            return value
        if self.plain_calls == _PATIENCE and 2 * _PATIENCE > self._call_count:
            _OWN.warn("most calls need the plain likelihood: find better fiducial_parameters, or lower bin_width")
        return self._plain(given)

    def _free_bounds(self, given: Mapping[str, Sequence[float]]) -> dict[str, Sequence[float]]:
        """Of the parameters that the priors leave free, and that the fiducial point has."""
        priors = {name: x for name, x in (self.priors or {}).items() if not getattr(x, "is_fixed", True)}
        bounds = {name: x.rescale(np.array([_INSET, 1 - _INSET])) for name, x in priors.items() if name not in given}
        bounds.update(given)
        if not (lacking := bounds.keys() - self.fiducial_parameters.keys()) < bounds.keys():
            allowed = "False, unless priors or parameter_bounds leave a fiducial parameter free"
            raise _OWN.refusal_of("update_fiducial_parameters", True, allowed)
        if lacking:
            _OWN.warn(f"{sorted(lacking)} are not updated, since fiducial_parameters lacks them")
        return {name: x for name, x in bounds.items() if name not in lacking}

    def _climb(self, bounds: dict[str, Sequence[float]], options: Mapping[str, Any]) -> None:
        """The binned likelihood proposes a better point, which the plain one must confirm. Then the bins follow."""
        least_gain, most_rounds = 0.1, 5
        options = {"maxiter": 100, "seed": 0, **options}
        for _ in range(most_rounds):
            fiducial = self._fiducial()

            def moved(x: Reals, point: dict[str, Any] = fiducial) -> dict[str, Any]:
                return self._on_sky(point | dict(zip(bounds, x.tolist(), strict=True)))

            low, high = np.transpose(list(bounds.values()))
            first = np.clip(
                [fiducial[name] for name in bounds], low + _INSET * (high - low), high - _INSET * (high - low)
            )
            # Outside the model the loss is held finite, since the search takes the spread of its population.
            best = differential_evolution(
                lambda x: -max(self._binned(moved(x))[0], -1e100), list(bounds.values()), x0=first, **options
            ).x
            if not self._plain(moved(best)) > self._plain(fiducial) + least_gain:
                return
            self.fiducial_parameters.update(zip(bounds, best.tolist(), strict=True))
            self._prepare()


class _Summary:
    """Pickles of release 1.3.0 hold these. They are read, and replaced."""

"""Relative binning for a sum of harmonics, as a likelihood of bilby.

The ratio of two eccentric spectra beats, so it is not smooth. Each harmonic alone is a single chirp. Once the phase of
the fiducial one's chirp is taken out, what is left is smooth even under precession, and its values at a few hundred
frequencies are enough.
"""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from bilby.gw.likelihood import GravitationalWaveTransient
from scipy import sparse
from scipy.ndimage import maximum_filter1d

from .._errors import InputError, ModelWarning, OutsideModelError
from .._lal import whole
from .._lal.request import Request
from .._signals.spectra import frequency_domain_harmonics, harmonic_times
from .._signals.waveform import harmonics_of
from .._types import Complexes, Reals
from . import _calls

_STENCIL = 6  # the edges through which a polynomial goes, for each bin
_LEFT_OUT = 0.01  # of the squared SNR, as the root of the sum of the squared overlaps that are dropped


def _edges(lowest: float, highest: float, width: float) -> Reals:
    """Precession and the chirp change fastest at low frequencies. At high ones, a bin must hold a shift of a few ms."""
    edges = [lowest]
    while edges[-1] < highest or len(edges) < _STENCIL:
        edges.append(edges[-1] + width * lowest * min((edges[-1] / lowest) ** 1.5, 50))
    return np.interp(edges, [lowest, edges[-1]], [lowest, highest])


class _Summary:
    """The two inner products of one detector, as forms in the values at the edges, by row and then by edge."""

    def __init__(self, detector: Any, inside: Any, edges: Reals, carriers: Complexes, sizes: Reals) -> None:
        """`inside` picks the frequencies of the data that `carriers` are given at. `sizes` are those of the values."""
        f = detector.frequency_array[inside]
        weight = np.where(detector.frequency_mask, 4 / detector.duration / detector.power_spectral_density_array, 0)[
            inside
        ]
        data, rows = detector.frequency_domain_strain[inside] * weight, np.arange(len(carriers))[:, None] * len(edges)
        self.with_data, entries = np.zeros(len(carriers) * len(edges), complex), []
        bounds = np.append(np.searchsorted(f, edges[:-1]), len(f))
        for k, own in enumerate(map(slice, bounds, bounds[1:])):
            near = min(max(k + 1 - _STENCIL // 2, 0), len(edges) - _STENCIL) + np.arange(_STENCIL)
            others = [np.delete(edges[near], j)[:, None] for j in range(_STENCIL)]
            lagrange = np.array(
                [np.prod((f[own] - x) / (edges[j] - x), axis=0) for j, x in zip(near, others, strict=True)]
            )
            shapes, places = (
                (carriers[:, None, own] * lagrange).reshape(rows.size * _STENCIL, -1),
                (rows + near).ravel(),
            )
            self.with_data[places] += shapes.conj() @ data[own]
            entries.append(((shapes.conj() * weight[own]) @ shapes.T, *np.meshgrid(places, places, indexing="ij")))
        values, i, j = (np.ravel(part) for part in zip(*entries, strict=True))
        upper = sparse.triu(sparse.coo_array((values, (i, j))).tocsr()).tocoo()
        (i, j), values = (upper.row, upper.col), upper.data
        # Most pairs of harmonics are faint, or pass a bin at different times.
        overlaps = abs(values) * sizes[i] * sizes[j]
        order = np.argsort(overlaps)
        kept = order[np.cumsum(overlaps[order] ** 2) > _LEFT_OUT**2]
        self.with_itself = sparse.csr_array(((values * np.where(i == j, 1, 2))[kept], (i[kept], j[kept])), upper.shape)

    def products(self, values: Complexes) -> tuple[complex, float]:
        return complex(np.vdot(values, self.with_data)), float(np.vdot(values, self.with_itself @ values).real)


class RelativeBinningByHarmonic(GravitationalWaveTransient):
    """bilby's likelihood of a whole signal, from each harmonic at a few hundred frequencies.

    The generator's model must be ``eccentric_compact_binary`` or ``eccentric_binary_neutron_star``. The likelihood
    holds near ``fiducial_parameters``, which should lie near its peak. It checks itself against the plain one there,
    and narrows its bins if need be. ``bin_width`` is that of the first bin, over the lowest frequency. The other
    arguments are those of bilby's GravitationalWaveTransient. Of its marginalisations, only that over the distance is
    possible.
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
    ) -> None:
        model = waveform_generator.frequency_domain_source_model
        for is_wrong, text in [
            (
                getattr(model, "__name__", "") not in ("eccentric_compact_binary", "eccentric_binary_neutron_star"),
                "the source model must be eccentric_compact_binary or eccentric_binary_neutron_star",
            ),
            (
                time_marginalization or phase_marginalization or calibration_marginalization,
                "time_marginalization, phase_marginalization and calibration_marginalization must be False",
            ),
            (not fiducial_parameters, "fiducial_parameters must be given"),
            (not 1e-4 <= bin_width <= 1, f"bin_width = {bin_width}, but it must be in [1e-4, 1]"),
        ]:
            if is_wrong:
                raise InputError(f"RelativeBinningByHarmonic: {text}")
        super().__init__(
            interferometers,
            waveform_generator,
            priors=priors,
            distance_marginalization=distance_marginalization,
            distance_marginalization_lookup_table=distance_marginalization_lookup_table,
            reference_frame=reference_frame,
            time_reference=time_reference,
        )
        self.fiducial_parameters = dict(fiducial_parameters or {})
        fixed = {
            name: prior.peak
            for name, prior in (priors or {}).items()
            if getattr(prior, "is_fixed", False) and hasattr(prior, "peak")
        }
        fiducial = {**fixed, **self.fiducial_parameters}
        fiducial.update(self.get_sky_frame_parameters(fiducial))
        for width in bin_width / 2 ** np.arange(3):
            self._summarise(fiducial, width)
            if (gap := self._gap(fiducial)) < 0.02:
                return
        text = f"at the fiducial point it is {gap:.2g} from the plain likelihood: lower bin_width"
        warnings.warn(f"RelativeBinningByHarmonic: {text}", ModelWarning, stacklevel=2)

    def _request(self, parameters: Mapping[str, Any]) -> Request:
        generator = self.waveform_generator
        given = {"lambda_1": 0.0, "lambda_2": 0.0, **generator.parameter_conversion(dict(parameters))[0]}
        arguments = dict(generator.waveform_arguments)
        given.update({name: arguments.pop(name) for name in given.keys() & arguments.keys() - {"reference_frequency"}})
        return _calls.whole_request(generator.frequency_array, given, arguments)

    def _delay(self, detector: Any, parameters: Mapping[str, Any]) -> float:
        """Of the peak, from the start of the data."""
        time = parameters["geocent_time"]
        return (
            time - detector.start_time + detector.time_delay_from_geocenter(parameters["ra"], parameters["dec"], time)
        )

    def _summarise(self, fiducial: dict[str, Any], width: float) -> None:
        request, f = self._request(fiducial), self.waveform_generator.frequency_array
        lowest, highest = _calls.band(request.settings)
        heard = f[np.any([one.frequency_mask for one in self.interferometers], axis=0) & (f >= lowest) & (f <= highest)]
        inside, self.edges = (f >= heard[0]) & (f <= heard[-1]), _edges(heard[0], heard[-1], width)
        signal = whole.coalescence(request)

        # The rows are those of a somewhat more eccentric signal, so that they serve the whole posterior.
        options = {name: x for name, x in request.strain.items() if name not in ("distance", "theta", "phi")}
        e = request.source["e"]
        try:
            wider = whole.coalescence(replace(request, source={**request.source, "e": e + 0.03 * (1 - e)}))
        except OutsideModelError:
            wider = signal
        m, p = np.unique([*harmonics_of(signal, **options)[:, 1:], *harmonics_of(wider, **options)[:, 1:]], axis=0).T
        self._rows = {pair: row for row, pair in enumerate(zip(m.tolist(), p.tolist(), strict=True))}

        # They may be as loud as in either signal, nearby, seen as the fiducial one is or from the side.
        sizes = np.zeros((len(m), len(self.edges)))
        for one, theta in product((signal, wider), (request.strain["theta"], 1.2)):
            found = frequency_domain_harmonics(one, self.edges, **{**request.strain, "theta": theta})
            own = np.hypot(abs(found.plus), abs(found.cross))
            np.maximum.at(sizes, [self._rows[pair] for pair in zip(found.m, found.p, strict=True)], own)
        sizes = maximum_filter1d(sizes, _STENCIL).ravel()

        # The slope of a chirp's phase is -2 pi t.
        both = np.union1d(f[inside], self.edges)
        times = harmonic_times(signal, both, m, p)
        phases = -np.pi * np.cumsum(np.pad((times[:, 1:] + times[:, :-1]) * np.diff(both), ((0, 0), (1, 0))), axis=1)
        carriers = np.exp(1j * phases[:, np.searchsorted(both, f[inside])])
        self._per_carrier = np.exp(-1j * phases[:, np.searchsorted(both, self.edges)])
        self._delays = [self._delay(one, fiducial) for one in self.interferometers]
        self._summaries = [
            _Summary(one, inside, self.edges, carriers * np.exp(-2j * np.pi * delay * f[inside]), sizes)
            for one, delay in zip(self.interferometers, self._delays, strict=True)
        ]

    def _gap(self, fiducial: dict[str, Any]) -> float:
        polarizations = self.waveform_generator.frequency_domain_strain(fiducial)
        plain = sum(
            (self.calculate_snrs(polarizations, one, parameters=fiducial) for one in self.interferometers),
            self._CalculatedSNRs(),
        )
        with_data, with_itself = self._products(fiducial) or (np.inf, 0.0)
        return abs((with_data - plain.d_inner_h).real - (with_itself - plain.optimal_snr_squared) / 2)

    def _products(self, parameters: dict[str, Any]) -> tuple[complex, float] | None:
        """Summed over the detectors. None for a sample that gets no waveform."""
        request = self._request(parameters)
        found = _calls.unless_refused(
            request, lambda: frequency_domain_harmonics(whole.coalescence(request), self.edges, **request.strain)
        )
        if found is None:
            return None
        rows = np.array([self._rows.get(pair, -1) for pair in zip(found.m.tolist(), found.p.tolist(), strict=True)])
        # The last row takes those that have no summary.
        values = np.zeros((len(self._rows) + 1, len(self.edges)), complex)
        with_data, with_itself = 0j, 0.0
        for detector, delay, summary in zip(self.interferometers, self._delays, self._summaries, strict=True):
            time = parameters["geocent_time"] if detector.reference_time is None else detector.reference_time
            plus, cross = (
                detector.antenna_response(parameters["ra"], parameters["dec"], time, parameters["psi"], name)
                for name in ("plus", "cross")
            )
            prefix = f"recalib_{detector.name}_"
            factor = detector.calibration_model.get_calibration_factor(self.edges, prefix=prefix, **parameters)
            factor = factor * np.exp(-2j * np.pi * (self._delay(detector, parameters) - delay) * self.edges)
            values[rows] = (plus * factor) * found.plus + (cross * factor) * found.cross
            first, second = summary.products((values[:-1] * self._per_carrier).ravel())
            with_data, with_itself = with_data + first, with_itself + second
        return with_data, with_itself

    def log_likelihood_ratio(self, parameters: Mapping[str, Any] | None = None) -> float:
        given = dict(self.parameters if parameters is None else parameters)
        given.update(self.get_sky_frame_parameters(given))
        if (products := self._products(given)) is None:
            return float(np.nan_to_num(-np.inf))
        total = self._CalculatedSNRs(d_inner_h=products[0], optimal_snr_squared=products[1])
        return float(np.real(self.compute_log_likelihood_from_snrs(total, parameters=given)))

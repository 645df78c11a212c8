"""Whole signals from Python: beside stored signals of SEOBNRv5, LALSuite's models, and gw_eccentricity."""

import pickle
import warnings
from pathlib import Path

import eccmodes
import lal
import lalsimulation as sim
import numpy as np
import pytest
from eccmodes import CircularModes, ModelWarning, Origin
from fidelity import aligned_mismatch, neutron_stars, phenom_tphm, precessing, precessing_mismatch, tidal_mismatch
from gw_eccentricity import measure_eccentricity
from matching import SUN, Comparison, searched
from support import error

STORED = np.load(Path(__file__).parents[1] / "data" / "seobnr-v5.npz")
TO_GEOMETRIC = 1.029271250543e14  # a megaparsec in seconds
SOURCE = {"m1": 36, "m2": 29, "e": 0.2, "orbital_frequency": 5, "chi1": 0.3}


def of_unit_mass(q, chi1, chi2, omega, **more):
    bodies = {"m1": q / (1 + q) / SUN, "m2": 1 / (1 + q) / SUN, "chi1": chi1, "chi2": chi2}
    return eccmodes.coalesce(**bodies, orbital_frequency=omega / (2 * np.pi), origin=Origin.peak, **more)


@pytest.mark.parametrize("k", range(3))
def test_a_round_orbit_has_the_modes_of_seobnr_v5hm(k):
    *source, first = STORED[f"circular_source_{k}"]
    theirs = STORED[f"circular_{k}"].astype(complex)
    t, signal = first + 2.0 * np.arange(theirs.shape[1]), of_unit_mass(*source, e=0)
    modes = [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3)]
    _, advance = Comparison(t, theirs[0], [80], 300).mismatch(eccmodes.time_domain_mode(signal, (2, 2), t, distance=1))
    ours = (
        np.array([eccmodes.time_domain_mode(signal, mode, t + advance, distance=1) for mode in modes]) * -TO_GEOMETRIC
    )
    turn = np.angle(np.vdot(ours[0], theirs[0])) / 2 + np.array([0, np.pi])[:, None, None]
    ours = min(ours * np.exp(1j * turn * np.array(modes)[:, 1:]), key=lambda h: error(h, theirs))
    assert error(ours[0], theirs[0]) / 2 < 1e-4
    assert error(ours, theirs) / 2 < 1e-3


def test_eccentric_signals_are_those_of_seobnr_v5ehm():
    mismatches = []
    for k in range(7):
        *source, e, anomaly, first = STORED[f"eccentric_source_{k}"]
        theirs = STORED[f"eccentric_{k}"].astype(complex)
        t = first + 3.0 * np.arange(len(theirs))

        def model(e, anomaly, t, source=source):
            signal = of_unit_mass(*source, e=e, mean_anomaly=anomaly, start_frequency=0.9 * source[3] / (2 * np.pi))
            return eccmodes.time_domain_mode(signal, (2, 2), t, distance=1e-14)

        mismatches.append(searched(Comparison(t, theirs, [30], 1000), model, e, anomaly)[0])
    assert np.median(mismatches) < 4e-4 and max(mismatches) < 2e-2


def phenom_thm():
    """In units of its total mass of 60, as LALSuite gives the modes: with both signs of m."""
    bodies = 45 * lal.MSUN_SI, 15 * lal.MSUN_SI, 0, 0, 0.4, 0, 0, -0.2
    node = sim.SimInspiralChooseTDModes(0, 1 / 4096, *bodies, 10, 10, 1e6 * lal.PC_SI, None, 5, sim.IMRPhenomTHM)
    modes = {}
    while node:
        modes[node.l, node.m] = node.mode.data.data * TO_GEOMETRIC / (60 * SUN)
        t, node = (float(node.mode.epoch) + np.arange(node.mode.data.length) / 4096) / (60 * SUN), node.next
    return CircularModes(t, modes)


def test_another_circular_model_comes_back_at_e_0_and_can_be_made_eccentric():
    circular = phenom_thm()
    before = {mode: h.copy() for mode, h in circular.modes.items()}
    source = {"m1": 45, "m2": 15, "chi1": 0.4, "chi2": -0.2, "orbital_frequency": 5, "origin": Origin.peak}
    signal = eccmodes.coalesce(**source, e=0, circular=circular)
    assert (5, 5) in signal.modes and signal.remnant is None
    t = circular.t * 60 * SUN
    _, advance = Comparison(t, before[2, 2], [1 / SUN], 0.5).mismatch(
        eccmodes.time_domain_mode(signal, (2, 2), t, distance=1e-14)
    )
    for mode, theirs in before.items():
        ours = eccmodes.time_domain_mode(signal, mode, t + advance, distance=1) * TO_GEOMETRIC / (60 * SUN)
        assert error(ours * np.exp(1j * np.angle(np.vdot(ours, theirs))), theirs) / 2 < 1e-6, mode
        assert np.array_equal(circular.modes[mode], theirs)

    # The two baselines differ by a little, and the sidebands of the higher modes by no more.
    t = np.linspace(0, 0.5, 500)
    eccentric = [
        eccmodes.coalesce(**{**source, "origin": Origin.source}, e=0.3, circular=one) for one in (circular, None)
    ]
    for mode in [(2, 2), (2, 1), (3, 3), (4, 4)]:
        assert error(*(eccmodes.time_domain_mode(one, mode, t, distance=1) for one in eccentric)) < 3e-3, mode


def test_a_whole_signal_can_be_pickled_and_shifted():
    for circular in (None, phenom_thm()):
        signal = eccmodes.coalesce(m1=45, m2=15, e=0.1, orbital_frequency=8, chi1x=0.3, circular=circular).shifted(-1)
        copy = pickle.loads(pickle.dumps(signal))
        assert (copy.start, copy.peak, copy.source, copy.remnant) == (signal.start, signal.peak, -1, signal.remnant)
        assert np.array_equal(*(eccmodes.frequency_domain_strain(one, [30.0], distance=1) for one in (signal, copy)))
    chi1, _, normal, frame = signal.orientation([[-1.0, 0.0]])
    assert frame.shape == (1, 2, 4) and np.allclose(chi1[0, 0], [0.3, 0, 0]) and np.allclose(normal[0, 0], [0, 0, 1])


def test_bad_circular_modes_have_typed_errors():
    t = np.arange(500.0)
    for circular, words in [
        ((t, {}), "must be a CircularModes"),
        (CircularModes(t, {(2, 2): np.ones((2, 500))}), "one dimension"),
        (CircularModes(t, {(2, 2): ["a"] * 500}), "real numbers"),
        (CircularModes(t, {(2, 2): np.full(500, np.inf)}), "finite"),
        (CircularModes(t, {(2, 2): t[1:]}), "the size of"),
        (CircularModes([], {}), "too short"),
    ]:
        with pytest.raises(eccmodes.InputError, match=words):
            eccmodes.coalesce(**SOURCE, circular=circular)


def beside_spin_taylor_t4(order, lambda1=0.0, lambda2=0.0):
    """Ours and theirs, at times up to 70 Hz: the phase, and then the spins and the orbit's axis."""
    chi1, chi2, kappas = [0.3, -0.4, 0.2], [0.1, 0.3, -0.5], [3, 5]
    bodies = 3 * lal.MSUN_SI, 1.5 * lal.MSUN_SI, 40, 300, *chi1, *chi2, 0, 0, 1, 1, 0, 0, lambda1, lambda2, *kappas
    theirs = sim.SimInspiralSpinTaylorPNEvolveOrbit(1 / 4096, *bodies, order, 12, order, 0, sim.SpinTaylorT4)[1:11]
    names = ["chi1x", "chi1y", "chi1", "chi2x", "chi2y", "chi2", "kappa1", "kappa2", "lambda1", "lambda2"]
    more = dict(zip(names, [*chi1, *chi2, *kappas, lambda1, lambda2], strict=True))
    inspiral = eccmodes.evolve(m1=3, m2=1.5, e=0, orbital_frequency=20, **more, phasing=eccmodes.Phasing(order))
    k = np.arange(0, 9.5 * 4096, 2000).astype(int)
    ours = np.column_stack([inspiral(k / 4096).mean_phase, *inspiral.orientation(k / 4096)[:3]])
    return ours, np.transpose([x.data.data[k] for x in theirs]), inspiral(k[-1] / 4096).y


@pytest.mark.parametrize("order", [3, 4, 5, 6])
def test_a_round_precessing_inspiral_is_spin_taylor_t4(order):
    ours, theirs, _ = beside_spin_taylor_t4(order)
    assert abs(ours - theirs)[:, 0].max() < 4e-6 and abs(ours - theirs)[:, 1:].max() < 5e-8  # its integrator's errors


def test_the_phase_that_tides_add_is_that_of_spin_taylor_t4():
    (*with_tides, y), plain = beside_spin_taylor_t4(6, 300, 450), beside_spin_taylor_t4(6)
    ours, theirs = (a[-1, 0] - b[-1, 0] for a, b in zip(with_tides, plain, strict=False))
    assert 0 < ours / theirs - 1 < 4 * np.pi * y**3 + 62 * y**4  # it lacks the tail and the fitted terms


def test_a_round_precessing_signal_is_close_to_phenom_tphm():
    ours, theirs = (
        [precessing_mismatch(precessing(k), phenom_tphm, name) for k in range(7)]
        for name in ("EccModesIMR", "IMRPhenomXPHM")
    )
    assert np.median(ours) < min(0.01, np.median(theirs) / 2) and max(ours) < min(0.03, max(theirs))


def test_round_neutron_stars_are_those_of_nrtidal_v3():
    assert max(aligned_mismatch(neutron_stars(k), "IMRPhenomXAS_NRTidalv3") for k in range(20)) < 1e-3


def test_the_phase_of_tides_is_that_of_a_model_that_it_was_not_fitted_to():
    """TEOBResumS is an effective-one-body model with resummed tides. NRTidalv3 sets the scale."""
    for k in range(8):
        ours, fitted_to = (tidal_mismatch(neutron_stars(k), name) for name in ("EccModesIMR", "IMRPhenomXAS_NRTidalv3"))
        assert ours < 1e-3 + 2 * fitted_to, k


def test_disruption_brings_a_warning():
    with pytest.warns(ModelWarning, match="tear"):
        assert eccmodes.coalesce(m1=5, m2=1.4, e=0, orbital_frequency=20, chi1=0.8, lambda2=500).is_disrupted
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        eccmodes.coalesce(m1=9, m2=1.4, e=0, orbital_frequency=20, lambda2=500)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "m1, m2, e, chi1", [(10, 8, 0.02, 0), (10, 5, 0.2, 0.5), (14, 2, 0.4, -0.4), (5, 4, 0.6, 0), (25, 20, 0.15, 0)]
)
def test_the_measured_eccentricity_is_that_of_gw_eccentricity(m1, m2, e, chi1):
    source = {"m1": m1, "m2": m2, "e": e, "chi1": chi1, "orbital_frequency": 7.5, "mean_anomaly": 2.0}
    signal, circular = (
        eccmodes.coalesce(**{**source, "e": x}, start_frequency=f, origin=Origin.peak) for x, f in ((e, 5.5), (0, 4.5))
    )
    data = {}
    for one, name in ((signal, ""), (circular, "_zeroecc")):
        t = np.arange(one.full_from, one.end, 1 / 8192)
        data.update(
            {
                f"t{name}": t,
                f"hlm{name}": {(2, 2): eccmodes.time_domain_mode(one, (2, 2), t, distance=1, tolerance=1e-10)},
            }
        )
    theirs = measure_eccentricity(
        tref_in=signal.source, method="Amplitude" if e > 0.3 else "ResidualAmplitude", dataDict=data
    )
    ours = eccmodes.measured_eccentricity(**source)
    assert ours.e == pytest.approx(theirs["eccentricity"], rel=0.02)
    assert ours.mean_anomaly == pytest.approx(theirs["mean_anomaly"], abs=0.02 * 2 * np.pi)


def test_the_two_eccentricities_convert_whole_arrays():
    e, bodies = np.linspace(0, 0.5, 6)[:, None], {"m1": [10, 20, 30], "m2": 8, "orbital_frequency": 10}
    measured = eccmodes.measured_eccentricity(**bodies, e=e, mean_anomaly=1)
    assert np.allclose(eccmodes.model_eccentricity(**bodies, **measured._asdict()), np.broadcast_arrays(e, np.ones(3)))
    with pytest.raises(eccmodes.OutsideModelError, match=r"at \[1\]"):
        eccmodes.measured_eccentricity(m1=[10, 500], m2=100, e=0.1, orbital_frequency=10)


def noise(f):
    return 1e-47 * (1 + (40 / np.maximum(f, 1)) ** 6 + (f / 400) ** 2)


@pytest.mark.parametrize("e, start", [(0, 10), (0.3, 10), (0.6, 10), (0.6, 5)])
def test_the_share_before_the_start_is_what_an_earlier_start_adds(e, start):
    source, f = {"m1": 12, "m2": 3, "e": e, "orbital_frequency": 10}, np.arange(20, 600, 1 / 256)

    def power(start):
        signal = eccmodes.coalesce(**source, start_frequency=start)
        pairs = zip(*np.polynomial.legendre.leggauss(3), strict=True)
        return sum(
            w
            * np.sum(
                np.abs(eccmodes.frequency_domain_strain(signal, f, distance=1, theta=np.arccos(x), tolerance=1e-6)) ** 2
                / noise(f)
            )
            for x, w in pairs
        )

    estimate = eccmodes.share_before_start(eccmodes.coalesce(**source, start_frequency=start), noise, 20)
    assert estimate == pytest.approx(1 - power(start) / power(0.6), rel=0.2)


def test_the_share_before_the_start_is_found_over_a_prior():
    sources = [{"m1": 164, "m2": 15, "chi1": 0.7, "mean_anomaly": 0.6, "e": 0.39, "orbital_frequency": 9}]
    for m1, q, chi1, e in np.random.default_rng(5).uniform([20, 0.06, -0.99, 0], [200, 1, 0.99, 0.3], (25, 4)):
        sources.append({"m1": m1, "m2": q * m1, "chi1": chi1, "e": e, "reference_time": -500, "start_frequency": 9})
    assert all(0 <= eccmodes.share_before_start(eccmodes.coalesce(**one), noise, 20) < 1 for one in sources)


def test_the_modes_of_a_signal_can_be_given_back_as_circular_ones():
    bodies = {"m1": 45, "m2": 15, "origin": Origin.peak}
    signal = eccmodes.coalesce(**bodies, e=0, orbital_frequency=4)
    t = np.arange(signal.full_from, signal.end, 60 * SUN)
    modes = {x: eccmodes.time_domain_mode(signal, x, t, distance=1) * TO_GEOMETRIC / (60 * SUN) for x in signal.modes}
    own = eccmodes.coalesce(**bodies, e=0.2, orbital_frequency=6, circular=CircularModes(t / (60 * SUN), modes))
    assert own.modes == signal.modes and {(2, 0), (5, 5)} < set(own.modes)


def test_the_harmonics_add_up_to_the_spectrum_and_each_is_one_chirp():
    signal, f = eccmodes.coalesce(m1=10, m2=5, e=0.2, orbital_frequency=10, start_frequency=5), np.arange(20, 900, 0.25)
    m, p, plus, cross = eccmodes.frequency_domain_harmonics(signal, f, distance=1, theta=0.8)
    whole = eccmodes.frequency_domain_strain(signal, f, distance=1, theta=0.8)
    assert error([plus.sum(axis=0), cross.sum(axis=0)], whole) < 1e-4

    def roughness(h):
        return np.abs(np.diff(np.log(abs(h[:200])), 2)).max()

    assert max(roughness(row) for row in plus[(m == 2) & (p >= 2) & (p <= 4)]) < 1e-2 < 1e-1 < roughness(whole.plus)

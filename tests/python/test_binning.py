"""RelativeBinningByHarmonic beside bilby's plain likelihood."""

import pickle
import warnings
from types import SimpleNamespace

import bilby
import binning
import eccmodes.bilby
import numpy as np
import pytest
from bilby.core.prior import DeltaFunction, PriorDict, Uniform
from bilby_pipe.input import Input
from eccmodes import InputError, ModelWarning
from eccmodes._core import core
from eccmodes.bilby import RelativeBinningByHarmonic, _summary
from likelihoods import binned_gaps
from runs import HOLES, generator, injected

TRUE = {**HOLES, "mass_1": 20.0, "mass_2": 14.0, "luminosity_distance": 400.0}


def plain_likelihood(true=TRUE, **arguments):
    network = injected("H1", generator(**arguments), true, arguments.get("minimum_frequency", 20))
    return bilby.gw.GravitationalWaveTransient(network, generator(**arguments))


@pytest.mark.parametrize("precessing, marginalised", [(False, False), (True, True)])
def test_relative_binning_by_harmonic_is_the_plain_likelihood(precessing, marginalised, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error", ModelWarning)
        assert binned_gaps(precessing, tmp_path / "table.npz" if marginalised else None).max() < 0.1


def test_relative_binning_by_harmonic_refuses_what_it_cannot_do():
    network = injected("H1", generator(), HOLES)
    for wrong, words in [
        ({}, "fiducial_parameters"),
        ({"fiducial_parameters": HOLES, "phase_marginalization": True}, "False"),
    ]:
        with pytest.raises(InputError, match=words):
            eccmodes.bilby.RelativeBinningByHarmonic(network, generator(), **wrong)


def test_it_is_the_plain_likelihood_over_a_prior_of_fiducial_points():
    random = np.random.default_rng(5)
    trials = [binning.trial(random, k, binning.draw(random, k)) for k in range(16)]
    assert max(one.gap for one in trials) < 0.1
    shares = sorted(one.plain_share for one in trials)
    assert shares[-3] < 0.1  # two are heavy, with e = 0.4, and are not binned at all


@pytest.mark.parametrize(
    "fiducial, is_binned",
    [
        ({"luminosity_distance": 4000.0}, True),
        ({"mass_1": 16.67, "mass_2": 16.67}, True),
        ({"eccentricity": 0.0}, False),
        ({"geocent_time": 1000.08}, False),
        ({"mass_1": 30.0, "luminosity_distance": 4000.0}, False),
    ],
)
def test_a_poor_fiducial_point_still_gives_the_right_value(fiducial, is_binned):
    true = {**TRUE, "eccentricity": 0.05 if is_binned else 0.25}
    plain = plain_likelihood(true)
    binned = RelativeBinningByHarmonic(plain.interferometers, generator(), true | fiducial)
    assert binned.log_likelihood_ratio(true) == pytest.approx(plain.log_likelihood_ratio(true), abs=0.1)
    assert binned.plain_calls == (not is_binned)


def test_it_warns_when_most_calls_are_plain():
    binned = RelativeBinningByHarmonic(plain_likelihood().interferometers, generator(), TRUE | {"geocent_time": 999.9})
    with pytest.warns(ModelWarning, match="most calls"):
        for _ in range(501):
            binned.log_likelihood_ratio(TRUE)


def test_a_short_signal_with_very_many_harmonics_takes_the_plain_likelihood():
    true = {**HOLES, "mass_1": 90.0, "mass_2": 10.0, "eccentricity": 0.4, "luminosity_distance": 300.0}
    plain = plain_likelihood(true, duration=16)
    binned = RelativeBinningByHarmonic(plain.interferometers, generator(16), true)
    assert binned.log_likelihood_ratio(true) == pytest.approx(plain.log_likelihood_ratio(true), rel=1e-12)
    assert binned.plain_calls == 1


def test_the_parameters_are_read_as_the_plain_likelihood_reads_them():
    arguments = {"duration": 16, "minimum_frequency": 12, "theta_jn": 0.3}
    plain = plain_likelihood(**arguments)
    binned = RelativeBinningByHarmonic(plain.interferometers, generator(**arguments), TRUE)
    row = {**TRUE, "minimum_frequency": 20, "reference_frequency": 50, "lambda_2": 30.0}
    for likelihood in (binned, pickle.loads(pickle.dumps(binned))):
        assert likelihood.log_likelihood_ratio(row) == pytest.approx(plain.log_likelihood_ratio(row), abs=0.1)
    assert binned.plain_calls == 0
    for likelihood in (binned, plain):
        with pytest.raises(InputError, match="lambda_tilde"):
            likelihood.log_likelihood_ratio({**TRUE, "lambda_tilde": 300.0})


def test_calibration_is_applied():
    plain, random = plain_likelihood(), np.random.default_rng(0)
    plain.interferometers[0].calibration_model = bilby.gw.calibration.CubicSpline("recalib_H1_", 20, 512, 5)
    names = [f"recalib_H1_{kind}_{k}" for kind in ("amplitude", "phase") for k in range(5)]
    binned = RelativeBinningByHarmonic(plain.interferometers, generator(), TRUE | dict.fromkeys(names, 0.0))
    point = TRUE | {name: 0.05 * random.normal() for name in names}
    assert binned.log_likelihood_ratio(point) == pytest.approx(plain.log_likelihood_ratio(point), abs=0.1)
    assert binned.plain_calls == 0


@pytest.mark.parametrize("fix", [float, DeltaFunction])
def test_the_priors_complete_the_fiducial_point(fix):
    plain, priors = plain_likelihood(), PriorDict({"eccentricity": Uniform(0, 0.2)})
    priors.update({name: fix(x) for name, x in TRUE.items() if name != "eccentricity"})
    binned = RelativeBinningByHarmonic(plain.interferometers, generator(), {"eccentricity": 0.1}, priors)
    assert binned.log_likelihood_ratio(TRUE) == pytest.approx(plain.log_likelihood_ratio(TRUE), abs=0.1)
    del priors["psi"]
    with pytest.raises(InputError, match="psi"):
        RelativeBinningByHarmonic(plain.interferometers, generator(), {"eccentricity": 0.1}, priors)


def test_bilby_pipe_has_the_fiducial_point_updated():
    plain = plain_likelihood()
    kinds = ("phase", "distance", "time", "calibration")
    job = SimpleNamespace(
        **{f"{kind}_marginalization": False for kind in kinds},
        **dict.fromkeys(("distance_marginalization_lookup_table", "calibration_lookup_table", "calibration_prior")),
        likelihood_type="eccmodes.bilby.RelativeBinningByHarmonic",
        interferometers=plain.interferometers,
        waveform_generator=generator(),
        priors=PriorDict({**TRUE, "mass_1": Uniform(19, 21), "eccentricity": Uniform(0.05, 0.15)}),
        fiducial_parameters={"mass_1": 20.6, "eccentricity": 0.07},
        update_fiducial_parameters=True,
        epsilon=0.025,
        reference_frame="sky",
        time_reference="geocent",
        number_of_response_curves=1000,
        extra_likelihood_kwargs={},
    )
    found = Input.likelihood.fget(job).fiducial_parameters
    assert plain.log_likelihood_ratio(TRUE | found) == pytest.approx(plain.log_likelihood_ratio(TRUE), abs=0.1)


def test_the_compiled_loop_makes_the_sums_that_it_stands_for():
    random = np.random.default_rng(3)
    known, edges, rows = 4, 21, np.array([2, -1, 0, 3], np.intc)
    stride = edges + 15

    def draw(*shape):
        return random.normal(size=shape) + 1j * random.normal(size=shape)

    plus, cross, factors, carriers, with_data = (draw(n, edges) for n in (len(rows), len(rows), 2, known, known))
    omitted, forms = random.random((known + 1, edges)), np.triu(np.tril(random.random((2, edges, edges)), 6))
    forms += forms.swapaxes(1, 2)
    i, j = np.nonzero(np.triu(np.tril(np.ones((edges, edges)), 5)))
    overlaps = 1e46 * draw(len(i))
    blocks = _summary._in_blocks(overlaps, 3 * stride + i, 2 * stride + j, stride)
    arrays = with_data, omitted, 1e46 * np.array([_summary._diagonals(x) for x in forms]), *blocks

    seen, values = factors[0] * plus + factors[1] * cross, np.zeros((known, edges), complex)
    values[rows[rows >= 0]] = seen[rows >= 0] * carriers[rows[rows >= 0]]
    own, error = 1e46 * np.einsum("ri,kij,rj->k", values.conj(), forms, values).real
    found = core.binned_products(plus, cross, rows, factors, carriers, arrays)
    assert found[0] == pytest.approx(np.vdot(values, with_data), rel=100 * np.finfo(float).eps)
    assert found[1] == pytest.approx(own + np.vdot(values[3, i], overlaps * values[2, j]).real, rel=2.0**-23)
    assert found[2] == pytest.approx(error, rel=100 * np.finfo(float).eps)
    lacking = np.sum(omitted * abs(np.vstack([values, seen[1]])) ** 2)
    found = core.binned_products(plus, cross, rows, factors, carriers, (*arrays[:2], 0 * arrays[2], *blocks))
    assert found[2] == pytest.approx(lacking, rel=100 * np.finfo(float).eps)
    with pytest.raises(InputError, match="does not fit"):
        core.binned_products(plus[1:], cross, rows, factors, carriers, arrays)

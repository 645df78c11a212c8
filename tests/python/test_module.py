"""The Python module, as installed."""

import csv
import pickle
import threading
import time
import warnings
from pathlib import Path

import eccmodes
import numpy as np
import pytest
from eccmodes import Order

EPS = np.finfo(float).eps


def test_amplitudes_equal_the_reference_table():
    with open(Path(__file__).parents[1] / "data" / "amplitudes-1pn.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 260
    for row in rows:
        binary = {name: float(row[name]) for name in ("e", "y", "q", "chi1", "chi2")}
        value = eccmodes.amplitude((int(row["l"]), int(row["m"])), int(row["p"]), **binary)
        assert abs(value - complex(float(row["re"]), float(row["im"]))) <= 16 * EPS


@pytest.mark.parametrize(
    "p_shape, e_shape", [((40,), ()), ((), (40,)), ((3, 1), (40,)), ((40, 1), (3,)), ((25,), (25,)), ((0,), (2, 1))]
)
def test_broadcasting_equals_single_values(p_shape, e_shape):
    random = np.random.default_rng(1)
    p, e, chi = random.integers(-20, 20, p_shape), random.uniform(0, 0.9, e_shape), random.uniform(-1, 1, e_shape)

    def call(p, e, chi):
        return eccmodes.amplitude((2, -2), p, e=e, y=0.2, q=0.5, chi2=chi, order=Order.one_and_half_pn)

    expected = np.vectorize(call, otypes=[complex])(p, e, chi)
    values = call(p, e, chi)
    assert values.shape == expected.shape
    np.testing.assert_allclose(values, expected, rtol=0, atol=16 * EPS)


def test_norms_are_the_sums_of_the_amplitudes():
    e = np.array([[0.1], [0.6]])
    power = np.abs(eccmodes.amplitude((3, 3), np.arange(-200, 200), e=e, y=0.2, q=0.3)) ** 2
    np.testing.assert_allclose(eccmodes.norm_squared((3, 3), e=e[:, 0], y=0.2, q=0.3), power.sum(axis=1), rtol=64 * EPS)


def test_selection_comes_as_arrays():
    selection = eccmodes.select_harmonics(1e-4, e=0.7, y=0.2, q=0.25)
    assert len(selection.p) == 179
    kept = 2 * np.sum(np.abs(selection.amplitude) ** 2) / eccmodes.norm_squared(e=0.7, y=0.2, q=0.25)
    assert abs(1 - kept - selection.strain_error) <= 64 * EPS
    only = eccmodes.select_harmonics(1e-4, e=0.7, y=0.2, q=0.25, modes=[(4, 2)])
    assert set(zip(only.l, only.m, strict=True)) == {(4, 2)}
    assert eccmodes.select_harmonics(1e-4, e=0.7, y=0.2, modes=[(3, 3)]).amplitude.shape == (0,)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: eccmodes.amplitude((2, 2), 1, e=[0.1, 0.2, 1.5], y=0.2), r"e\[2\] = 1.5"),
        (lambda: eccmodes.amplitude((7, 7), 1, e=0.1, y=0.2), r"mode = \(7,7\)"),
        (lambda: eccmodes.amplitude((2, 2), [1, 1.5], e=0.1, y=0.2), r"p\[1\] = 1.5"),
        (lambda: eccmodes.amplitude((2, 2), 2**31, e=0.1, y=0.2), "p = 2147483648"),
        (lambda: eccmodes.amplitude((2, 2), 2**80, e=0.1, y=0.2), "32 bits"),
        (lambda: eccmodes.norm_squared(e=0.1, y=np.nan), "y = nan"),
        (lambda: eccmodes.norm_squared(e=0.1, y=0.1, order=1), "order = 1"),
        (lambda: eccmodes.select_harmonics(1e-4, e=0.99999, y=0.2), "estimated number of harmonics"),
    ],
)
def test_bad_input_raises_value_error(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_other_threads_run_during_a_call():
    ticks, span = [], []

    def work():
        span.append(time.perf_counter())
        eccmodes.amplitude((2, 2), 3000, e=np.linspace(0.9, 0.99, 100_000), y=0.2)
        span.append(time.perf_counter())

    worker = threading.Thread(target=work)
    worker.start()
    while worker.is_alive():
        ticks.append(time.perf_counter())
        time.sleep(0.001)
    third = (span[1] - span[0]) / 3
    assert any(span[0] + third < tick < span[1] - third for tick in ticks)


@pytest.mark.parametrize("name", ["aligned", "bodies", "circular", "evolved"])
def test_signals_of_release_1_2_0_open_with_their_source_whole(name):
    """The file holds what 1.2.0 pickled, with the source and as plain numbers what it gave there."""
    stored, source, then = pickle.loads((Path(__file__).parents[1] / "data" / "release-1.2.0.pickle").read_bytes())[
        name
    ]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        signal = pickle.loads(stored)
        again = pickle.loads(pickle.dumps(signal))
    assert ["has been corrected" in str(one.message) for one in caught] == [True] * (name != "evolved")
    now = again.source_at(getattr(again, "source", 0.0))
    assert {key: now[key] for key in source} == pytest.approx(source, rel=1e-7)
    assert set(then["modes"] or ()) <= set(getattr(signal, "modes", ()))
    assert signal.start == pytest.approx(then["start"], rel=0.05) and signal.end == pytest.approx(then["end"], rel=0.05)


def test_pickles_of_release_1_1_0_open():
    """The file holds objects that 1.1.0 made, and as plain lists what they gave there."""
    things, answers = pickle.loads((Path(__file__).parents[1] / "data" / "release-1.1.0.pickle").read_bytes())
    t = np.linspace(0, 1, 9)
    now = {**things, "evolved": things["evolved"](t), "nodes": things["nodes"](t[1:] - 0.05)}
    now.update(weight=things["weight"](2, 2, [1, 2, 3]), selection=things["selection"].p)
    for name, answer in answers.items():
        assert np.allclose(now[name], answer, rtol=1e-10, atol=0), name


def test_pickles_of_release_1_3_0_open():
    """The file holds objects that 1.3.0 made, also of modules that have moved, and as plain lists what they gave."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", eccmodes.ModelWarning)
        things, answers = pickle.loads((Path(__file__).parents[1] / "data" / "release-1.3.0.pickle").read_bytes())
    for name, signal in things["signals"].items():
        h = eccmodes.frequency_domain_strain(signal, [250.0, 400.0], distance=1).plus
        assert np.allclose(h, answers[name], rtol=1e-2, atol=0), name  # the root of the tolerance
    assert np.allclose(things["weight"](2, 2, [1, 2, 3]), answers["weight"], rtol=1e-10, atol=0)
    assert things["error"].cause == eccmodes.Cause.mass_ratio
    assert things["plugin"](mass1=30, mass2=20, f_lower=20, delta_f=1)[0].numpy().any()
    assert things["likelihood"].__name__ == "RelativeBinningByHarmonic"

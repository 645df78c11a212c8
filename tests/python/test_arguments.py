"""What the module takes as an argument, what it says when it refuses one, and what it promises of every function."""

import inspect
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import astropy.units as u
import eccmodes
import numpy as np
import pytest
from astropy.utils.masked import Masked

BINARY = {"e": 0.3, "y": 0.1}


def test_quantities_are_converted():
    q = (10 * u.Msun) / (30 * u.Msun).to(u.kg)
    expected = eccmodes.amplitude((3, 3), 3, **BINARY, q=1 / 3)
    assert abs(expected) == pytest.approx(0.0393, abs=1e-4)
    for given in (q, [q], [q * np.ones(2)], Masked(q)):
        np.testing.assert_allclose(eccmodes.amplitude((3, 3), 3, **BINARY, q=given), expected, rtol=1e-14)
    plain = eccmodes.evolve(m1=10, m2=5, e=0.3, orbital_frequency=10, mean_phase=np.pi)
    rich = eccmodes.evolve(
        m1=(10 * u.Msun).to(u.kg),
        m2=5 * u.Msun,
        e=30 * u.percent,
        orbital_frequency=0.01 * u.kHz,
        mean_phase=180 * u.deg,
    )
    np.testing.assert_allclose(
        eccmodes.time_domain_strain(rich, [500, 600] * u.ms, distance=1 * u.Gpc, theta=90 * u.deg).plus,
        eccmodes.time_domain_strain(plain, [0.5, 0.6], distance=1000, theta=np.pi / 2).plus,
        rtol=1e-9,
    )


def test_containers_and_number_types_are_all_taken():
    expected = eccmodes.select_harmonics(1e-4, **BINARY, q=0.5, modes=[(2, 2), (3, 3)]).p
    for modes in ({(2, 2), (3, 3)}, np.array([[2, 2], [3, 3]]), ([l, l] for l in (2, 3))):  # noqa: E741
        assert np.array_equal(eccmodes.select_harmonics(1e-4, **BINARY, q=np.float32(0.5), modes=modes).p, expected)
    everything = eccmodes.select_harmonics(1e-4, **BINARY)
    for limit in (1e6, np.int64(1000), np.inf, 2**70):
        assert len(eccmodes.select_harmonics(1e-4, **BINARY, modes=None, max_harmonics=limit).p) == len(everything.p)
    e = np.linspace(0, 0.5, 12).reshape(3, 4)
    for view in (e.T, e[::-1, ::2], e.astype(">f8"), np.ma.array(e), np.broadcast_to(e[0], (2, 4)), e.tolist()):
        assert np.array_equal(eccmodes.decay_exponent(view), eccmodes.decay_exponent(np.array(view, float, order="C")))


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: eccmodes.amplitude((2, 2), 2, e=[0.1, 1.5], y=0.1), r"^eccmodes\.amplitude: e\[1\] = 1.5"),
        (lambda: eccmodes.amplitude((2, 2), [[1], [2]], e=0.1, y=[0.1, 0.9]), r"amplitude: y\[1\] = 0.9"),
        (lambda: eccmodes.amplitudes([(2, 2, 2)], e=[[0.1], [2]], y=[0.1, 0.2]), r"amplitudes: e\[1, 0\] = 2"),
        (lambda: eccmodes.norm_squared(e=[0.1, 0.2], y=0.1, chi2=3), "norm_squared: chi2 = 3"),
        (lambda: eccmodes.select_along(1e-4, e=[0.1, -1], y=0.1), r"select_along: e\[1\] = -1"),
        (lambda: eccmodes.make_binary(m1=[1, 1e6], m2=1, e=0, orbital_frequency=10), r"make_binary: at \[1\], y = "),
        (lambda: eccmodes.amplitude((2, 2), 2, e=np.ma.array([0.1, 0.5], mask=[0, 1]), y=0.1), "e has masked"),
        (lambda: eccmodes.select_harmonics(1e-4, e=np.ma.masked, y=0.1), "e has masked"),
        (lambda: eccmodes.decay_exponent(Masked([0.1, 0.5], mask=[0, 1])), "e has masked"),
        (lambda: eccmodes.amplitude((2, 2), 2, e=0.1 * u.m, y=0.1), "e has the unit 'm'"),
        (lambda: eccmodes.mass_in_seconds(3 * u.s), "convertible to solMass"),
        (lambda: eccmodes.select_harmonics(1e-4, e=[0.1, 0.2], y=0.1), "e is an array.*select_along"),
        (lambda: eccmodes.select_harmonics(1e-4, **BINARY, max_harmonics=2.5), "max_harmonics = 2.5"),
        (lambda: eccmodes.select_harmonics(1e-4, **BINARY, modes=(2, 2)), r"modes must be given as \(l, m\)"),
        (lambda: eccmodes.norm_squared(e=[0.1, 0.2], y=[0.1, 0.2, 0.3]), r"y has the shape \(3\)"),
        (lambda: eccmodes.norm_squared(e="0.1", y=0.1), "e must hold real numbers"),
        (lambda: eccmodes.norm_squared(e=0.1j, y=0.1), "e must hold real numbers"),
        (lambda: eccmodes.norm_squared(e=None, y=0.1), "e must hold real numbers"),
        (lambda: eccmodes.rates(**BINARY, phasing=eccmodes.Order.one_pn), "member of eccmodes.Phasing"),
    ],
)
def test_errors_name_the_function_and_the_argument(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_every_argument_has_a_type_and_a_description():
    functions = [item for name in eccmodes.__all__ if inspect.isfunction(item := getattr(eccmodes, name))]
    assert len(functions) > 45
    for function in functions:
        for name, parameter in inspect.signature(function).parameters.items():
            assert parameter.annotation is not parameter.empty
            assert f"\n{name}\n    " in function.__doc__


def test_results_survive_pickle():
    inspiral = eccmodes.evolve(m1=10, m2=5, e=0.3, orbital_frequency=10).shifted(-2)
    t = np.linspace(-2, 0, 30)
    own = eccmodes.Inspiral(m1=10, m2=5, t=t, **inspiral(t)._asdict())
    t[:] = 0  # the nodes were copied
    for one in (inspiral, own):
        copy = pickle.loads(pickle.dumps(one))
        assert (copy(-1.234), copy.start, copy.ending) == (one(-1.234), one.start, one.ending)
    weight = eccmodes.noise_weight(([1, 100], [1, 2]), total_mass=10, **BINARY) * eccmodes.direction_weight(1)
    assert pickle.loads(pickle.dumps(weight))(2, 2, 3) == weight(2, 2, 3) > 0
    for result in (
        eccmodes.select_harmonics(1e-4, **BINARY),
        eccmodes.frequency_domain_strain(inspiral, [30, 40], distance=1),
        eccmodes.moments((2, 2), **BINARY),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert type(copy) is type(result)
        np.testing.assert_equal(tuple(copy), tuple(result))


@pytest.fixture
def ctrl_c():
    """Python's own handler of Ctrl-C, which a process that is started in the background lacks."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize(
    "call",
    [
        lambda: eccmodes.amplitude((2, 2), 10**8, e=np.linspace(0.99999, 0.999999, 10**6), y=0.1),
        lambda: eccmodes.norm_squared(e=np.full(1000, 0.9999), y=0.1, order=eccmodes.Order.one_and_half_pn),
        lambda: eccmodes.select_along(1e-4, e=np.full(10**5, 0.99), y=0.1),
        lambda: eccmodes.time_domain_strain(
            eccmodes.evolve(m1=10, m2=5, e=0.99, orbital_frequency=0.01), np.linspace(0, 10, 10**7), distance=1
        ),
    ],
)
def test_ctrl_c_ends_a_long_call(call):
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    started = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        call()
    assert time.process_time() - started < 1.3  # each would run for minutes


SCRIPT = """
import sys, pickle, eccmodes, numpy as np
inspiral = eccmodes.evolve(m1=10, m2=5, e=0.6, orbital_frequency=10, chi1=0.3)
options = {"distance": 1, "theta": 1, "order": max(eccmodes.Order)}
selection = eccmodes.select_harmonics(1e-8, e=0.9, y=0.2, q=0.3, order=options["order"])
results = [selection.p, selection.amplitude, eccmodes.amplitudes(selection, e=np.linspace(0, 0.9, 19), y=0.2, q=0.3),
           eccmodes.time_domain_strain(inspiral, np.linspace(0, 1, 999), **options).plus,
           eccmodes.frequency_domain_strain(inspiral, np.linspace(0, 500, 999), **options, tolerance=1e-7).cross,
           eccmodes.frequency_domain_strain(inspiral, np.linspace(0, 500, 999), **options).cross]
pickle.dump((eccmodes.cpu_level(), results), sys.stdout.buffer)
"""


def test_every_cpu_level_gives_the_same_results():
    def run(level):
        return subprocess.run(
            [sys.executable, "-c", SCRIPT], env={**os.environ, "ECCMODES_CPU": level}, capture_output=True
        )

    used, expected = pickle.loads(run("").stdout)
    assert used == eccmodes.cpu_levels()[-1]
    for level in eccmodes.cpu_levels():
        used, results = pickle.loads(run(level).stdout)
        assert used == level
        # Amplitudes to their stated error, and strains to that of their phases. The last sums faint harmonics in float.
        errors = [0, 4e-14, 4e-14, 1e-8, 1e-8, np.finfo(np.float32).eps]
        for result, other, error in zip(results, expected, errors, strict=True):
            np.testing.assert_allclose(result, other, rtol=0, atol=error * np.abs(other).max())
    assert b"ECCMODES_CPU = 'abacus'" in run("abacus").stderr

"""The module as it ships, at each level that the processor has, on a heap where a load past a block faults."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import eccmodes
import numpy as np
import pytest

COUNT = 300


def every_output(count):
    """Returns a few values of each spectrum, over its size."""
    random, values = np.random.default_rng(7), []
    eccmodes.frequency_domain_strain(
        eccmodes.coalesce(m1=20, m2=20, e=0, orbital_frequency=5), [20.0, 100.0], distance=400
    )
    for k in range(count):
        mass, q = np.exp(random.uniform(np.log([8, 1]), np.log([300, 15])))
        spins = random.uniform(-0.55, 0.55, 6) * [1, 1, *[k % 2] * 4]
        source = dict(zip(["chi1", "chi2", "chi1x", "chi1y", "chi2x", "chi2y"], spins, strict=True))
        source |= {"m1": mass * q / (1 + q), "m2": mass / (1 + q), "e": random.uniform(0, 0.3) * (k % 5 > 0)}
        source |= {"orbital_frequency": random.uniform(150, 300) / mass, "lambda2": 100.0 * (k % 7 == 0)}
        one = eccmodes.evolve(**source) if k % 3 == 0 else eccmodes.coalesce(**source)
        f, seen = np.linspace(300, 30_000, random.integers(2, 600)) / mass, {"distance": 400, "theta": 1}
        t = np.linspace(one.start, one.end, random.integers(2, 600))
        h = eccmodes.frequency_domain_strain(one, f, **seen).plus
        values.append(h[:2] / abs(h).max())
        assert np.isfinite(eccmodes.time_domain_strain(one, t, **seen)).all()
        if k % 4 == 0:
            eccmodes.harmonic_times(one, f, *eccmodes.frequency_domain_harmonics(one, f, **seen)[:2])
            eccmodes.frequency_domain_strain_by_m(one, f, **seen)
            eccmodes.frequency_domain_modes(one, f, distance=400)
            eccmodes.frequency_domain_response(one, f, eccmodes.Response(t, 0.5, 0.2), **seen)
            eccmodes.frequency_domain_derivatives(one, f, ["e", "chi1x"], **seen)
    return np.array(values)


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    library = tmp_path_factory.mktemp("heap") / "guarded_heap.so"
    source = Path(__file__).with_name("guarded_heap.cpp")
    subprocess.run(["c++", "-std=c++20", "-O2", "-shared", "-fPIC", source, "-o", library], check=True)
    return {**os.environ, "LD_PRELOAD": str(library)}


def test_the_heap_catches_a_load_past_a_block(guarded):
    program = "from ctypes import *; new = CDLL(None)._Znwm; new.restype = c_void_p; string_at(new(64), {})"
    codes = [subprocess.run([sys.executable, "-c", program.format(size)], env=guarded).returncode for size in (64, 65)]
    assert codes == [0, -signal.SIGSEGV]


@pytest.mark.parametrize("level", eccmodes.cpu_levels())
def test_a_prior_reads_nothing_past_its_arrays_and_is_the_same_at_each_level(guarded, level, tmp_path):
    subprocess.run([sys.executable, __file__, tmp_path / "h.npy"], env={**guarded, "ECCMODES_CPU": level}, check=True)
    assert abs(np.load(tmp_path / "h.npy") - every_output(COUNT)).max() ** 2 < 1e-4 / 64**2  # each has its own steps


if __name__ == "__main__":
    np.save(sys.argv[1], every_output(COUNT))

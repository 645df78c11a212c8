"""Eccentric waveforms beside those of LALSuite, at the orders where the two models are the same."""

import eccmodes
import numpy as np
import pytest
from pycbc.waveform import get_fd_waveform, get_td_waveform

SOURCE = {"mass1": 3, "mass2": 2, "inclination": 0.8, "f_lower": 20, "f_ref": 20, "amplitude_order": 0}


@pytest.mark.parametrize("order", [0, 2])
def test_the_duration_is_that_of_eccentric_td(order):
    given = {**SOURCE, "eccentricity": 0.4, "phase_order": order, "delta_t": 1 / 4096}
    theirs, ours = (len(get_td_waveform(approximant=name, **given)[0]) for name in ("EccentricTD", "EccModes"))
    assert abs(ours - theirs) <= 1 and ours > 100_000


def test_the_strain_at_the_apsides_is_that_of_eccentric_td():
    """Over 600 orbits. Between the apsides the two differ, and there ours is held against quadrature."""
    given = {**SOURCE, "eccentricity": 0.4, "phase_order": 0, "delta_t": 1 / 16384, "tolerance": 1e-12}
    theirs, ours = (get_td_waveform(approximant=name, **given)[0].numpy() for name in ("EccentricTD", "EccModes"))
    inspiral = eccmodes.evolve(m1=3, m2=2, e=0.4, orbital_frequency=10, phasing=eccmodes.Phasing.newtonian)
    t = np.arange(int(0.95 * len(ours))) / 16384
    apsides = np.flatnonzero(abs(np.sin(inspiral(t).mean_anomaly)) < 1e-3)
    assert len(apsides) > 200
    assert np.allclose(ours[apsides], theirs[apsides], rtol=1e-4, atol=0)  # the error of its integrator


@pytest.mark.parametrize("order", [0, 2, 3])
def test_the_phase_that_a_small_eccentricity_adds_is_that_of_taylor_f2_ecc(order):
    """Each model expands another series, so they differ by the next order, and by e^4. At 2PN it has another e."""
    e, f = 0.004, np.arange(20, 40, 1 / 64)

    def theirs(e):
        given = {**SOURCE, "phase_order": order, "eccentricity_order": order, "delta_f": 1 / 64, "f_final": 41}
        return get_fd_waveform(approximant="TaylorF2Ecc", **given, eccentricity=e)[0].numpy()[20 * 64 : 40 * 64]

    def ours(e):
        inspiral = eccmodes.evolve(m1=3, m2=2, e=e, orbital_frequency=10, phasing=eccmodes.Phasing(order))
        options = {"harmonics": [(2, 2, 2)], "order": eccmodes.Order.newtonian, "tolerance": 1e-12}
        return eccmodes.frequency_domain_strain(inspiral, f, distance=1, **options).plus

    added = [np.unwrap(np.angle(model(e) / model(0))) for model in (ours, theirs)]
    added = [phase - np.polyval(np.polyfit(f, phase, 1), f) for phase in added]
    next_order = (2 * 0.146) ** (order + 1) if order else 0  # y is at most 0.146
    assert np.linalg.norm(added[0] - added[1]) < (next_order + 4 * e**2) * np.linalg.norm(added[1])

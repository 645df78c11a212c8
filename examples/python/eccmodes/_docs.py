"""The description of each argument. A name means the same in every function, so each stands here once."""

from collections.abc import Callable
from inspect import cleandoc, signature
from typing import TypeVar

ARGUMENTS = {
    "e": "The time eccentricity in harmonic coordinates, in [0, 1).",
    "y": "The post-Newtonian parameter (M omega)^(1/3) / sqrt(1 - e^2), in [0, 1/sqrt(3)).",
    "q": "The mass ratio m2 / m1, any value >= 0.",
    "chi1": "The first body's spin along the orbital angular momentum, in [-1, 1].",
    "chi2": "The second body's spin along the orbital angular momentum, in [-1, 1].",
    "chi1x": "The first body's spin in the orbital plane, along the line from body 2 to body 1, as in LALSuite.",
    "chi1y": "The first body's spin in the orbital plane, across that line.",
    "chi2x": "As chi1x, for the second body.",
    "chi2y": "As chi1y, for the second body.",
    "lambda1": "The first body's tidal deformability, from 0, for a black hole, to 1e6.",
    "lambda2": "The second body's tidal deformability.",
    "kappa1": "The first body's spin-induced quadrupole. It is 1 for a black hole. None takes it from lambda1.",
    "kappa2": "The second body's spin-induced quadrupole. None takes it from lambda2.",
    "circular": "A CircularModes, in place of the built-in circular model.",
    "origin": "What lies at t = 0, a member of Origin.",
    "signal": "A Coalescence.",
    "f_lower": "The lowest frequency that the detector hears, in Hz.",
    "options": "Those of frequency_domain_strain.",
    "m1": "The first mass, in solar masses, in the frame of the frequencies.",
    "m2": "The second mass, in solar masses. It may be the larger.",
    "mass": "In solar masses.",
    "total_mass": "m1 + m2, in solar masses.",
    "orbital_frequency": "omega / 2 pi, in Hz: half the frequency of a circular binary's (2,2) mode.",
    "distance": "The luminosity distance, in Mpc.",
    "e_squared": "The square of e.",
    "nu": "The symmetric mass ratio, in [0, 1/4]. It implies m1 >= m2.",
    "chi_eff": "(m1 chi1 + m2 chi2) / M.",
    "dchi": "(m1 chi1 - m2 chi2) / M.",
    "x": "(M omega)^(2/3).",
    "mean_motion": "The rate of the mean anomaly, omega / (1 + k), in rad/s.",
    "mode": "The pair (l, m), with either sign of m.",
    "modes": "Pairs (l, m), in any container. None, or no pairs, means all. (l, -m) means (l, m).",
    "p": "The harmonic, a whole number of either sign. Its angular frequency is (p + m k) n.",
    "harmonics": "Triples (l, m, p), an array of shape (n, 3), a Selection or a Track.",
    "selection": "A Selection, or anything with its arrays l, m, p and amplitude. Each term brings its mirror image.",
    "order": "The order of the amplitudes, a member of Order. A Coalescence is always at 2PN.",
    "memory": "Adds the memory: at p = 0 from 1.5PN order on, and in time also its constant part.",
    "tail_scale": "The scale in the logarithm of the tails, a member of TailScale.",
    "form": "A member of PhaseFactor.",
    "x0": "The scale in the tail's logarithm, > 0. None means x.",
    "tolerance": "The share of the power that may be left out, Eq. (28).",
    "max_harmonics": "A need for more harmonics than this, at one time, raises LimitError.",
    "weight": "A function of the arrays l, m and p that gives a factor >= 0 on each |N|^2. See noise_weight.",
    "max_weight": "A bound on the weight, which shortens the search. None takes that of a Weight, if it has one.",
    "noise": "S(f) in 1/Hz: a function of an array of f in Hz, or a table (f, S), or an array of shape (n, 2).",
    "duration": "The time of observation, in seconds.",
    "snr": "The signal-to-noise ratio.",
    "log_likelihood_error": "The error in the log-likelihood that is accepted.",
    "mean_anomaly": "ell, in radians. It is 0 at periastron.",
    "mean_phase": "lambda, in radians. Its rate is omega.",
    "u": "The eccentric anomaly, in radians.",
    "theta": "The angle from the orbital angular momentum to the observer, in radians: the inclination.",
    "phi": "The observer's azimuth, in radians. LALSuite's convention is pi/2.",
    "n": "A whole number, as in the equation.",
    "n0": "The shift of the order in the denominator.",
    "p0": "Where the sum starts.",
    "alpha": "The decay exponent, > 0.",
    "inspiral": "An Inspiral, or a Coalescence.",
    "t": "Times, in seconds.",
    "times": "In seconds, in any order and shape.",
    "frequencies": "In Hz, in any order and shape, and of either sign.",
    "seconds": "What is added to every time.",
    "phasing": "The order of the evolution, a member of Phasing.",
    "end_y": "The y at which to end. None means 1/sqrt(6).",
    "end_frequency": "An orbital frequency at which to end, in Hz, if that comes first.",
    "end_time": "A time at which to end, in seconds, if that comes first.",
    "start_frequency": "An orbital frequency to trace the signal back to, in Hz.",
    "start_time": "A time <= 0 to trace the inspiral back to, in seconds.",
    "phase_tolerance": "The error of the phases at a given time, in radians.",
    "max_steps": "A need for more steps than this raises LimitError.",
}

Function = TypeVar("Function", bound=Callable[..., object])


def documented(function: Function) -> Function:
    """Adds the description of each argument to the docstring."""
    names = [name for name in signature(function).parameters if name != "self"]
    if names and function.__doc__:
        lines = [f"{name}\n    {ARGUMENTS[name]}" for name in names]
        function.__doc__ = "\n".join([cleandoc(function.__doc__), "", "Parameters", "----------", *lines])
    return function

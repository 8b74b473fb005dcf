"""Hahn (2010) transcribed into plain NumPy, equation by equation, sharing nothing with ddisk.

Lengths are in units of r_out and GM = 1. The tests check the kernels against it, and the
benchmark times it.
"""

import numpy as np
from astropy import constants
from scipy.integrate import solve_ivp


def elements(beta, birth):
    return birth * (1 - beta) / (1 - 2 * beta), beta / (1 - beta)


def velocity(beta, birth, anomaly):
    a, e = elements(beta, birth)
    scale = a * np.sqrt((1 - beta) / a**3) / np.sqrt(1 - e**2)
    return scale * e * np.sin(anomaly), scale * (1 + e * np.cos(anomaly))


def crossings(beta_i, birth_i, beta_j, birth_j, turn):
    """For each of the two sites: whether it exists, its radius, longitude and both velocities."""
    (a_i, e_i), (a_j, e_j) = elements(beta_i, birth_i), elements(beta_j, birth_j)
    p_i, p_j = a_i * (1 - e_i**2), a_j * (1 - e_j**2)
    p = p_i / p_j
    A, B, C = e_i - p * e_j * np.cos(turn), p * e_j * np.sin(turn), 1 - p
    # A cos(theta) - B sin(theta) = -C, as a single cosine: the paper's form divides by B.
    amplitude = np.hypot(A, B)
    crosses = amplitude**2 - C**2 > 1e-12
    half = np.arccos(np.where(crosses, -C / np.where(crosses, amplitude, 1), 0))
    for theta in (half - np.arctan2(B, A), -half - np.arctan2(B, A)):
        r = p_i / (1 + e_i * np.cos(theta))
        v_i, v_j = velocity(beta_i, birth_i, theta), velocity(beta_j, birth_j, theta - turn)
        yield crosses, r, theta, v_i, v_j


def sin_angle(v_i, v_j):
    return np.abs(v_i[0] * v_j[1] - v_i[1] * v_j[0]) / (np.hypot(*v_i) * np.hypot(*v_j))


def threshold(beta_i, beta_j, strength):
    return 2 * strength * (beta_i**3 + beta_j**3) ** 2 / (beta_i * beta_j) ** 3


def grid(disk, sizes, rings):
    beta_min, beta_max = (1 - 1 / np.array([disk.grains.apoapse_min, disk.grains.apoapse_max])) / 2
    beta = 1 / np.linspace(1 / beta_min, 1 / beta_max, sizes)
    birth = np.linspace((disk.belt.inner or disk.belt.outer) / disk.belt.outer, 1, rings)
    return np.tile(beta, rings), np.repeat(birth, sizes)


def scaled_strength(disk):
    gravity = constants.GM_sun.cgs.value * disk.star.mass
    return disk.grains.strength * disk.belt.outer * constants.au.cgs.value / gravity


def site_rates(disk, sizes, longitudes, rings):
    """The terms of alpha*, one longitude and site at a time, as [target, impactor]."""
    beta, birth = grid(disk, sizes, rings)
    beta_i, birth_i, beta_max = beta[:, None], birth[:, None], beta.max()
    a_i, a_j = elements(beta_i, birth_i)[0], elements(beta, birth)[0]
    needed = threshold(beta_i, beta, scaled_strength(disk))
    weight = (
        beta_max**2
        / (4 * longitudes * a_j * a_i**1.5)
        * ((beta_i + beta) / (beta_i * beta)) ** 2
        * (beta / beta_max) ** disk.grains.size_slope
        * birth**disk.belt.radial_slope
    )
    for turn in 2 * np.pi * np.arange(longitudes) / longitudes:
        for crosses, r, _, v_i, v_j in crossings(beta_i, birth_i, beta, birth, turn):
            speed2 = (v_i[0] - v_j[0]) ** 2 + (v_i[1] - v_j[1]) ** 2
            speed2 += disk.belt.thickness**2 * (np.hypot(*v_i) ** 2 + np.hypot(*v_j) ** 2)
            with np.errstate(all="ignore"):
                term = weight * np.sqrt((1 - beta_i) / (2 * a_j / r - 1)) / r / sin_angle(v_i, v_j)
            yield np.where(crosses & (speed2 > needed), term, 0), r, v_i, v_j


def alpha_star(disk, sizes, longitudes, rings):
    return sum(term for term, *_ in site_rates(disk, sizes, longitudes, rings))


def evolve(alpha, times, rtol=1e-9, production=lambda t: 1, max_step=np.inf, floor=1e-7):
    """N* as [time, population], by LSODA."""
    solution = solve_ivp(
        lambda t, n: production(t) - n * (alpha @ n),
        (0, times[-1]),
        np.zeros(len(alpha)),
        method="LSODA",
        t_eval=times,
        jac=lambda t, n: -np.diag(alpha @ n) - n[:, None] * alpha,
        rtol=rtol,
        atol=rtol * floor,
        max_step=max_step,
    )
    assert solution.success
    return solution.y.T


def number_per_scaled(model):
    """N over N*, for each population."""
    disk = model.disk
    beta, birth = grid(disk, model.scheme.sizes, model.scheme.rings)
    shape = (beta / beta.max()) ** disk.grains.size_slope * birth**disk.belt.radial_slope
    return model.number_scale * shape

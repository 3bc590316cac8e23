"""A jointed ring in unbounded elastic ground, by Fourier series. It shares no code with the package.

The ring is a Timoshenko beam, lined before any release. A joint is a kink, whose harmonics load the ring as
an imposed curvature; the kinks are then sized so that each equals its moment over its stiffness. Angles run
from the crown. The ground's two modes at harmonic n have the stiffnesses 2G(n + 1)/R and 2G(n − 1)/(3 − 4ν)R.
"""

import numpy as np


def jointed_ring(tables, angles, harmonics=4000):
    """Thrust, moment and inward displacement at each angle, in degrees."""
    radius, ground, liner = tables["section"]["radius"], tables["ground"], tables["liner"]
    shear, kolosov = ground["modulus"] / (2 + 2 * ground["poisson"]), 3 - 4 * ground["poisson"]
    depth, nu = liner["thickness"], liner["poisson"]
    axial = liner["modulus"] * depth / (1 - nu**2)
    rigidity = np.array([axial, axial * depth**2 / 12, 5 / 12 * axial * (1 - nu)])
    n = np.arange(harmonics, dtype=float)
    one, nil = np.ones(harmonics), np.zeros(harmonics)

    # Unknowns: outward cos, the ring's tangential sin, the section's turn sin, the ground's tangential sin.
    strain = np.array([[one, n, nil, nil], [nil, nil, n, nil], [n, one, -radius * one, nil]]) / radius
    stiffness = np.einsum("kin,k,kjn->nij", strain, rigidity, strain)
    for mode, spring in (([1, 0, 0, 1], n + 1), ([1, 0, 0, -1], np.abs(n - 1) / kolosov + 1e-9)):
        stiffness += shear / radius * spring[:, None, None] * np.outer(mode, mode)
    stiffness[0] = np.diag([axial / radius**2 + 2 * shear / radius, 1, 1, 1])
    free = np.eye(4) if liner.get("slip") else np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 1, 0]])

    def response(load, kinks, at):
        load = load + rigidity[1] * strain[1].T * kinks[:, None]
        u = np.linalg.solve(free.T @ stiffness @ free, (load @ free)[..., None])[..., 0] @ free.T
        stretch, bend, _ = np.einsum("kin,ni->kn", strain, u)
        parts = np.array([-axial * stretch, rigidity[1] * (kinks - bend), -u[:, 0]])
        return parts @ np.cos(np.outer(n, at))

    vertical, horizontal = tables["stress"]["vertical"], tables["stress"]["horizontal"]
    load = np.zeros((harmonics, 4))
    load[0, 0], load[2] = -(vertical + horizontal) / 2, (vertical - horizontal) / 2 * np.array([-1, 0, 0, 1])
    count = tables["segments"]["count"]
    joints = 2 * np.pi * np.arange(count // 2 + 1) / count
    copies = np.where(np.abs(np.sin(joints)) < 1e-9, 1, 2)
    unit = copies[:, None] * np.cos(np.outer(joints, n)) / (np.pi * radius) / np.where(n == 0, 2, 1)
    moments = np.array([response(0 * load, kink, joints)[1] for kink in unit]).T
    springs = tables["segments"]["stiffness"] * np.eye(len(joints))
    turns = np.linalg.solve(moments + springs, -response(load, nil, joints)[1])
    return response(load, turns @ unit, np.radians(angles))

"""A circle in elastic ground, really dug one round after another. It shares no code with the package.

Each round is one axisymmetric solve on nine-noded elements. A ring goes in before the round that first loads
it, and has its own age, thrust and closure.
"""

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementQuad2, ElementVector, LinearForm, MeshQuad

_IN_ROUND, _LENGTH = 6, 14
"""Elements in a round, and the tunnel's length in radii."""


def _strain(u, r):
    return u.grad[0, 0], u.grad[1, 1], u[0] / r, u.grad[0, 1] + u.grad[1, 0]


def round_by_round(tables, advance_rate=None, ribs=0.0):
    """Of a ring far behind the face, after each round: the concrete's thrust, the ribs', and the closure.

    `advance_rate` is in metres a day, and `ribs` is their axial stiffness.
    """
    radius, ground, liner = tables["section"]["radius"], tables["ground"], tables["liner"]
    length, distance = tables["excavation"]["round_length"], tables["excavation"]["support_distance"]
    elements = tables.get("yielding", {"count": 1, "force": np.inf, "stroke": 0})
    shear = ground["modulus"] / (2 + 2 * ground["poisson"])
    lame = 2 * shear * ground["poisson"] / (1 - 2 * ground["poisson"])
    count = round(_LENGTH * radius / length)
    along = (
        np.append(np.arange(count * _IN_ROUND + 1) / _IN_ROUND, count + np.geomspace(0.4, 60, 10)) * length
    )
    across = radius * np.concatenate([[0, 0.5, 0.8, 0.94, 1], 1 + np.geomspace(0.05, 80, 14)])
    mesh = MeshQuad.init_tensor(across, along)
    basis, middles = Basis(mesh, ElementVector(ElementQuad2()), intorder=4), mesh.p[:, mesh.t].mean(axis=1)

    @BilinearForm
    def elastic(u, v, w):
        a, b = _strain(u, w.x[0]), _strain(v, w.x[0])
        normal = 2 * shear * sum(a[k] * b[k] for k in range(3)) + lame * sum(a[:3]) * sum(b[:3])
        return (normal + shear * a[3] * b[3]) * w.x[0]

    released = LinearForm(lambda v, w: -tables["stress"]["vertical"] * sum(_strain(v, w.x[0])[:3]) * w.x[0])
    (r, z), is_radial = basis.doflocs, np.isin(np.arange(basis.N), basis.split_indices()[0])
    held = np.isclose(r, across[-1]) | np.isclose(z, along[-1]) | np.where(is_radial, r == 0, z == 0)
    wall = np.flatnonzero(np.isclose(r, radius) & is_radial)
    wall = wall[np.argsort(z[wall])]
    # Simpson's rule puts a ring's points on the nodes.
    simpson = np.array([1, *[4, 2] * (_IN_ROUND - 1), 4, 1]) / (6 * _IN_ROUND)
    first = round(2 * _IN_ROUND * ((0.5 - distance / length) % 1))
    nodes = wall[first + 2 * _IN_ROUND * np.arange(count - 1)[:, None] + np.arange(2 * _IN_ROUND + 1)]
    concrete = liner["modulus"] * liner["thickness"] / (1 - 0.2**2) / radius

    stiffness, u, history = elastic.assemble(basis), np.zeros(basis.N), []
    thrust, closed, loads = np.zeros((2, *nodes.shape)), np.zeros(len(nodes)), np.zeros(len(nodes))
    load, travel = np.zeros(basis.N), elements["count"] * elements["stroke"] / (2 * np.pi)

    def nodal(values):
        return np.bincount(nodes.ravel(), (length * simpson * values).ravel(), basis.N)

    for face in length * np.arange(count - 2):
        in_round = (middles[0] < radius) & (np.abs(middles[1] - face - length / 2) < length / 2)
        dug = basis.with_elements(np.flatnonzero(in_round))
        stiffness, load = stiffness - elastic.assemble(dug), load + released.assemble(dug)
        is_in = z[nodes[:, -1]] < face - distance + length / 2 + 1e-9
        loads += is_in
        days = np.maximum(loads - 0.5, 0.5) * length / (advance_rate or 1e-9)
        hardness = np.sqrt(np.exp(0.2 * (1 - np.sqrt(28 / np.minimum(days, 28)))))
        springs = (is_in * np.array([hardness * concrete, ribs / radius + 0 * days]))[..., None]
        whole, free = springs.sum(axis=0), ~held & ((r > radius - 1e-9) | (z > face + length - 1e-9))
        solve = splu((stiffness + diags_array(nodal(whole))).tocsr()[free][:, free].tocsc()).solve
        closing, step, before = 0 * thrust[0], 0 * u, load - stiffness @ u + nodal(thrust.sum(axis=0))
        for _ in range(500):
            step[free] = solve((before - nodal(whole * closing))[free])
            excess = thrust.sum(axis=0) - whole * step[nodes] - elements["force"]
            wanted = np.maximum(excess, 0) / np.maximum(whole, 1e-9)
            wanted *= np.minimum((travel - closed) / np.maximum(wanted @ simpson, 1e-30), 1)[:, None]
            closing, change = wanted, np.abs(wanted - closing).max()
            if change < 1e-8:
                break
        else:
            raise RuntimeError("The elements' closure did not settle.")
        u, thrust, closed = u + step, thrust - springs * (step[nodes] + closing), closed + closing @ simpson
        if is_in[ring := count // 3]:
            history.append([*thrust[:, ring] @ simpson, closed[ring] * 2 * np.pi / elements["count"]])
    return np.array(history)

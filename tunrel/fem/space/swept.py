"""A section swept along the drive. Every element is the product of one of each, and so is every matrix.

Unknowns go plane by plane, so a vector folds into (planes, the section's unknowns).
"""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import product

import numpy as np
from scipy import sparse

from tunrel.arrays import Bools, Floats, Ints
from tunrel.fem.algebra.linear import LinearSolver
from tunrel.fem.algebra.pattern import Pattern
from tunrel.fem.space.drive import Drive
from tunrel.fem.space.section import Section

NewSolver = Callable[[Pattern, Ints, Ints], LinearSolver]
_Pairs = tuple[Ints, Ints]


def _pairs(*groups: Ints) -> _Pairs:
    """Of unknowns that share a row of any of the groups, in rising order."""
    pattern = Pattern.of(max(int(group.max()) for group in groups) + 1, groups)
    return pattern.rows, pattern.columns.astype(np.int64)


class SweptConnectivity:
    """What stretching the elements leaves alone.

    Along the drive and in the section, *near* unknowns share an element, and *wide* ones a facet too.
    """

    def __init__(self, section: Section, drive: Drive, new_solver: NewSolver) -> None:
        near = np.abs(drive.test[0]).T @ np.abs(drive.trial[0])
        wide = near + np.abs(drive.kinks()[0])
        own = section.element_dofs, section.wall_dofs[None]
        self.along = {"near": np.nonzero(near + near.T), "wide": np.nonzero(wide + wide.T)}
        self.across = {"near": _pairs(*own)}
        kinds = [("near", "near")]
        if section.has_wide_matrix:
            self.across["wide"] = _pairs(*own, np.hstack([*section.element_dofs[section.neighbours]]))
            kinds += [("wide", "near"), ("near", "wide")]
        size, keys = drive.planes * section.size, {}
        for along, across in kinds:
            rows, columns = (
                section.size * planes[:, None] + dofs
                for planes, dofs in zip(self.along[along], self.across[across], strict=True)
            )
            keys[along, across] = rows * size + columns
        self.pattern = Pattern(size, np.concatenate([some.ravel() for some in keys.values()]))
        self.slots = {kind: self.pattern.slots_of(some) for kind, some in keys.items()}
        rows, columns = self.across["near"]
        dofs = section.element_dofs
        place = np.searchsorted(
            rows * section.size + columns, dofs[:, :, None] * section.size + dofs[:, None]
        )
        self.gathering = sparse.csr_array((np.ones(place.size), (place.ravel(), np.arange(place.size))))
        """Sums the elements' blocks into the section's near pairs."""
        self.gathering.resize((len(rows), place.size))
        self._node, self._new_solver = np.arange(size) // section.directions, new_solver
        self._solvers: dict[bytes, LinearSolver] = {}

    def solver(self, tied_to: Ints) -> LinearSolver:
        if (key := tied_to.tobytes()) not in self._solvers:
            self._solvers[key] = self._new_solver(self.pattern, tied_to, self._node)
        return self._solvers[key]


class Swept:
    def __init__(self, section: Section, drive: Drive, connectivity: SweptConnectivity) -> None:
        self.section, self.drive, self.connectivity = section, drive, connectivity
        self.pattern, self.size = connectivity.pattern, connectivity.pattern.size
        self.standing: Bools = ~(drive.dug[:, None] & section.core)
        """For each station and point of the section."""
        _, points, components, _ = section.strains.shape
        along, point, component, local = entries = np.nonzero(section.strains)
        columns = along * section.size + section.element_dofs[section.element[point], local]
        places, shape = (point * components + component, columns), (points * components, 2 * section.size)
        self._strain = sparse.csr_array((section.strains[entries], places), shape)
        self._force = sparse.csr_array(
            (section.strains[entries] * section.weights[point], places), shape
        ).T.tocsr()

    def product(self, values: Floats) -> Callable[[Floats], Floats]:
        return partial(self.pattern.multiply, values)

    @cached_property
    def restrained(self) -> Bools:
        """Far ahead nothing has moved yet. The last plane is free to close, so its section is in balance."""
        fixed, directions = np.tile(self.section.restrained, (self.drive.planes, 1)), self.section.directions
        fixed[0] |= self.drive.planes > 1
        fixed[-1, directions - 1 :: directions] = True
        return fixed.ravel()

    @cached_property
    def standing_dofs(self) -> Ints:
        section, used = self.section, np.zeros((self.drive.planes, self.section.size), bool)
        used[:, section.element_dofs[~section.core_elements]] = True
        used[self.drive.trial[0][~self.drive.dug].any(axis=0)] = True
        return np.flatnonzero(used)

    def folded(self, vector: Floats) -> Floats:
        return vector.reshape(self.drive.planes, -1)

    def increments(self, u: Floats) -> Floats:
        """The strain (stations, points, components) since the station upstream."""
        both = np.hstack([*self.drive.increments @ self.folded(u)])
        return np.ascontiguousarray((self._strain @ both.T).T).reshape(*self.standing.shape, -1)

    def add_forces(self, stress: Floats, force: Floats) -> None:
        nodal = (self._force @ stress.reshape(len(stress), -1).T).T
        carrying, size = self.drive.carrying, self.section.size
        force += (carrying[0] @ nodal[:, :size] + carrying[1] @ nodal[:, size:]).ravel()

    def add_stiffness(self, moduli: Floats, values: Floats) -> None:
        """With each station's own moduli, as if the history upstream stood still."""
        section, drive, connectivity = self.section, self.drive, self.connectivity
        rows, columns = connectivity.along["near"]
        count, (stations, _) = len(section.nodes), self.standing.shape
        weighted = section.strains * section.weights[:, None, None]
        weighted = weighted.reshape(2, count, -1, weighted.shape[-1]).swapaxes(2, 3)
        stressed = [(moduli @ one).reshape(stations, count, -1, one.shape[-1]) for one in section.strains]
        matrix = np.zeros(connectivity.slots["near", "near"].shape)
        for test, trial in product((0, 1), repeat=2):
            across = connectivity.gathering @ (weighted[test] @ stressed[trial]).reshape(stations, -1).T
            matrix += (drive.test[test][:, rows] * drive.trial[trial][:, columns]).T @ across.T
        values[connectivity.slots["near", "near"]] += matrix

    def matrix(
        self, along: Floats, across: sparse.csr_array, kind: tuple[str, str] = ("near", "near")
    ) -> Floats:
        """The product of a matrix along the drive and one of the section."""
        connectivity, values = self.connectivity, self.pattern.zeros()
        first, second = along[connectivity.along[kind[0]]], across[connectivity.across[kind[1]]]
        values[connectivity.slots[kind]] = np.outer(first, second)
        return values

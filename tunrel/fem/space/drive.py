"""The direction along the tunnel, seen from a face that has advanced for long enough to be steady.

After each round all is as it was, one round further on. So the ground at a *station* has the history that
lies upstream of it, and one system of equations holds every round at once. This is the steady-state method
of Nguyen Minh and Corbetta (1991), with rounds of finite length near the face.

Up to a seam, three rounds behind the face, a *plane* of nodes has its whole displacement as unknown.
Beyond, it has its movement in one round: that is smooth, whereas the whole displacement keeps a saw-tooth
that long elements could not follow. Every operator is a small dense matrix with a column for each plane.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.fem.space.shapes import GAUSS_2, line_shapes
from tunrel.mesh.rounds import Rounds

_GAUSS_3 = 0.5 + np.sqrt(0.15) * np.array([-1.0, 0.0, 1.0]), np.array([5.0, 8.0, 5.0]) / 18
_SUBSTEPS_NEAR, _SUBSTEPS_FAR = 4, 2


@dataclass(frozen=True, eq=False)
class Block:
    """Stations that the ground reaches together: one, or those of a round."""

    stations: slice
    source: slice
    shares: Floats | None
    """How the source's states are mixed, unless they pass one to one."""
    substeps: int


class Drive:
    def __init__(self, rounds: Rounds) -> None:
        self.rounds, lengths = rounds, np.diff(rounds.ends)
        self.planes, self.face_plane, self.seam_plane = 2 * len(lengths) + 1, 2 * rounds.face, 2 * rounds.seam
        element, along = np.repeat(np.arange(len(lengths)), 2), np.tile(GAUSS_2, len(lengths))
        self.position = rounds.ends[element] + along * lengths[element]
        self.dug: Bools = element >= rounds.face
        self._weights, self._is_beyond = lengths[element] / 2, element >= rounds.seam
        is_long = self._is_beyond | (element < rounds.first)
        self.rounds_passed = np.where(is_long, self._weights / rounds.round_length, 1.0)
        """How far the ground comes on its way to each station."""
        shapes = self._shapes(element, along)
        self.trial = np.array([self._trial(one, element) for one in shapes])
        """Values and slopes (2, stations, planes) of the unknowns."""
        self.test = np.array([self._test(one, element) * self._weights[:, None] for one in shapes])
        change, beyond = np.eye(len(element)) - self.upstream, self._is_beyond[:, None]
        self.increments = np.where(beyond, self.rounds_passed[:, None] * self.trial, change @ self.trial)
        """The same for the movement since the station upstream."""
        carried = np.where(beyond, change / self.rounds_passed[:, None], np.eye(len(element)))
        self.carrying = self.test.swapaxes(1, 2) @ carried
        """From the stations' stresses to the planes' forces."""
        self.opened: Floats = (self.dug & ~self._is_beyond) @ self.test[0]
        """Each plane's share of a load that is even along the whole opening."""

    @property
    def plane_positions(self) -> Floats:
        ends = self.rounds.ends
        return np.interp(np.arange(self.planes) / 2, np.arange(len(ends)), ends)

    @cached_property
    def blocks(self) -> list[Block]:
        rounds = self.rounds
        first, seam, width = 2 * rounds.first, 2 * rounds.seam, 2 * rounds.in_round
        marks = [*range(first), *range(first, seam, width), *range(seam, len(self.position) + 1)]
        blocks, source = [], slice(0, 1)
        for start, stop in pairwise(marks):
            shares = {first: np.ones((width, 1)), seam: self._weights[None, source] / rounds.round_length}
            substeps = _SUBSTEPS_NEAR if stop - start > 1 else _SUBSTEPS_FAR
            blocks.append(Block(slice(start, stop), source, shares.get(start), substeps))
            source = slice(start, stop)
        return blocks

    @cached_property
    def upstream(self) -> Floats:
        """Each station's state one step earlier, from those of all."""
        matrix = np.zeros((len(self.position),) * 2)
        for block in self.blocks[1:]:
            count = block.stations.stop - block.stations.start
            matrix[block.stations, block.source] = np.eye(count) if block.shares is None else block.shares
        return matrix

    @cached_property
    def history(self) -> Floats:
        """Sums, for each station, what happened on the ground's way to it."""
        return np.asarray(np.linalg.inv(np.eye(len(self.position)) - self.upstream), float).round(14)

    def kinks(self) -> list[Floats]:
        """h [[u']] [[v']] over the ends of elements: all, and those ahead of the face."""
        rounds, lengths = self.rounds, np.diff(self.rounds.ends)
        after = np.arange(1, len(lengths))
        sides = [(after - 1, -self._shapes(after - 1, np.ones(len(after)))[1])]
        sides.append((after, self._shapes(after, np.zeros(len(after)))[1]))
        jumps = np.array([sum(self._trial(slopes, element) for element, slopes in sides)] * 2)
        # The side before the seam feels the whole jump there, and the side beyond it one round's.
        seam, earlier = rounds.seam - 1, rounds.seam - 1 - rounds.in_round
        jumps[0, seam] += sides[1][1][earlier]
        jumps[1, seam] -= sides[0][1][earlier]
        size, ahead = 2 / (1 / lengths[1:] + 1 / lengths[:-1]), after < rounds.face
        tests = np.array([self._test(slopes, element) for element, slopes in sides]).swapaxes(1, 2)
        return [((tests * weights) @ jumps).sum(axis=0) for weights in (size, size * ahead)]

    def spans(self) -> list[Floats]:
        """∫ u v along the tunnel: all the way, and ahead of the face."""
        test, trial = self.test[0], self.trial[0]
        return [test.T @ trial, test[~self.dug].T @ trial[~self.dug]]

    def lining(self) -> tuple[Floats, Floats]:
        """∫ u v over the lining, and the same with each ring's displacement when it went in."""
        position, weights = self.rule(self.rounds.lining_start, self.rounds.ends[-1])
        trial, test = self.shapes_at(position)
        test = (test * weights[:, None]).T
        return test @ trial, test @ self._origins(position)

    def shapes_at(self, position: Floats) -> tuple[Floats, Floats]:
        """The values (positions, planes) of the unknowns, and of the functions that test their balance."""
        element, along = self._place(position)
        values = self._shapes(element, along)[0]
        return self._trial(values, element), self._test(values, element)

    def displacement_at(self, position: float, *, lined: bool = False) -> Floats:
        """The mean over the round that ends there. With `lined`, of the movement since the ring went in."""
        length, seam = self.rounds.round_length, self.rounds.ends[self.rounds.seam]
        start = min(position, seam) - length
        points, weights = self.rule(max(start, self.rounds.lining_start) if lined else start, position)
        element, along = self._place(points)
        values = self._trial(self._shapes(element, along)[0], element)
        return weights @ (values - self._origins(points) if lined else values) / length

    @cached_property
    def far(self) -> Floats:
        return self.displacement_at(self.rounds.ends[-1])

    @cached_property
    def far_lined(self) -> Floats:
        return self.displacement_at(self.rounds.ends[-1], lined=True)

    def _origins(self, position: Floats) -> Floats:
        """Rings are counted back to where they went in. Beyond the seam only their movement matters."""
        start, length = self.rounds.lining_start, self.rounds.round_length
        is_near = position < self.rounds.ends[self.rounds.seam]
        return is_near[:, None] * self._shapes(*self._place(start - length + (position - start) % length))[0]

    def rule(self, start: float, end: float, cuts: Floats | tuple[()] = ()) -> tuple[Floats, Floats]:
        """Points and weights that are exact in every element and every ring, and between any more `cuts`."""
        rounds = self.rounds
        joints = np.arange(rounds.lining_start, rounds.ends[rounds.seam], rounds.round_length)
        cuts = np.unique(np.clip(np.concatenate([rounds.ends, joints, cuts]), min(start, end), end))
        lengths = np.diff(cuts)[:, None]
        return (cuts[:-1, None] + lengths * _GAUSS_3[0]).ravel(), (lengths * _GAUSS_3[1]).ravel()

    def _place(self, position: Floats) -> tuple[Ints, Floats]:
        ends = self.rounds.ends
        element = np.searchsorted(ends[1:-1], position)
        return element, (position - ends[element]) / np.diff(ends)[element]

    def _shapes(self, element: Ints, along: Floats) -> Floats:
        values, derivatives = line_shapes(along)
        shapes, place = np.zeros((2, len(element), self.planes)), 2 * element[:, None] + (0, 2, 1)
        shapes[0, np.arange(len(element))[:, None], place] = values
        shapes[1, np.arange(len(element))[:, None], place] = (
            derivatives / np.diff(self.rounds.ends)[element, None]
        )
        return shapes

    def _trial(self, shapes: Floats, element: Ints) -> Floats:
        """The seam's movement in one round is its displacement less that of the plane a round before it."""
        seam, trial = 2 * self.rounds.seam, shapes.copy()
        trial[:, seam - 2 * self.rounds.in_round] -= (element >= self.rounds.seam) * shapes[:, seam]
        return trial

    def _test(self, shapes: Floats, element: Ints) -> Floats:
        """Likewise, the seam balances the change of its forces in one round."""
        seam, test = 2 * self.rounds.seam, shapes.copy()
        is_before = element < self.rounds.seam - self.rounds.in_round
        test[:, seam] -= is_before * shapes[:, seam - 2 * self.rounds.in_round]
        return test


class Slice(Drive):
    """No face: one metre of an opening in plane strain, whose ground keeps its state from step to step."""

    def __init__(self) -> None:
        self.planes, self.dug, self.position, self.opened = 1, np.ones(1, bool), np.zeros(1), np.ones(1)
        self.trial = self.test = self.increments = self.carrying = np.array([[[1.0]], [[0.0]]])
        self.rounds_passed = np.ones(1)
        self.blocks = [Block(slice(0, 1), slice(0, 1), None, 1)]

    def kinks(self) -> list[Floats]:
        return [np.zeros((1, 1))] * 2

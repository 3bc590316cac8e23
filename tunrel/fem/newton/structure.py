"""A list of members at one displacement. It is frozen, so a trial is just a structure that is not kept."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import is_
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.fem.members.member import Member
from tunrel.fem.newton.effort import Effort

if TYPE_CHECKING:
    from tunrel.fem.algebra.linear import LinearSolver
    from tunrel.fem.space.space import Space
    from tunrel.fem.space.swept import Swept

Kind = TypeVar("Kind", bound=Member)


class Trial(NamedTuple):
    step: Floats
    force: Floats
    """Internal force on every unknown."""
    parts: list[Any]
    """Each member's own."""


@dataclass(frozen=True, eq=False)
class _Constant:
    """The sum of the members' constant matrices."""

    space: Space | Swept
    matrices: list[Floats]

    def of(self, members: Iterable[Member]) -> _Constant:
        """Itself, if these have the same ones."""
        matrices = [member.stiffness for member in members if member.stiffness is not None]
        is_same = len(matrices) == len(self.matrices) and all(map(is_, matrices, self.matrices))
        return self if is_same else _Constant(self.space, matrices)

    @cached_property
    def values(self) -> Floats:
        return sum(self.matrices[1:], self.matrices[0]) if self.matrices else self.space.pattern.zeros()

    @cached_property
    def times(self) -> Callable[[Floats], Floats]:
        return self.space.product(self.values) if self.matrices else np.zeros_like


@dataclass(frozen=True, eq=False)
class Structure:
    space: Space | Swept
    members: tuple[Member, ...]
    u: Floats
    constant: _Constant
    tied_to: Ints
    """Which unknowns are free, as a linear solver takes it."""
    force_scale: float
    """What residuals are measured against: the size of the forces that excavation releases."""
    residual: float = 0.0
    crept: Floats | float = 0.0
    """The part of u that was made while no balance lay close by."""
    effort: Effort = field(default_factory=Effort)

    @classmethod
    def of(cls, space: Space | Swept, members: Iterable[Member], force_scale: float) -> Structure:
        """Before any displacement."""
        members = tuple(members)
        tied_to = free_unknowns(members, space.restrained)
        return cls(
            space, members, np.zeros(space.size), _Constant(space, []).of(members), tied_to, force_scale
        )

    @cached_property
    def solver(self) -> LinearSolver:
        return self.space.connectivity.solver(self.tied_to)

    def __getitem__(self, kind: type[Kind]) -> Kind:
        return self.every(kind)[0]

    def every(self, kind: type[Kind]) -> list[Kind]:
        return [member for member in self.members if isinstance(member, kind)]

    def rebuilt(self, members: Iterable[Member]) -> Structure:
        """With other members, which may need other unknowns."""
        members = tuple(members)
        constant, tied_to = self.constant.of(members), free_unknowns(members, self.space.restrained)
        return replace(self, members=members, constant=constant, tied_to=tied_to)

    def with_members(self, members: Iterable[Member]) -> Structure:
        """With other members on the same unknowns."""
        members = tuple(members)
        return replace(self, members=members, constant=self.constant.of(members))

    def swapping(self, *changed: Member) -> list[Member]:
        """The members, with these in place of those of their kinds."""
        by_kind = {type(member): member for member in changed}
        return [by_kind.get(type(member), member) for member in self.members]

    def trial(self, step: Floats) -> Trial:
        force = self.constant.times(self.u + step)
        return Trial(step, force, [member.trial(step, force) for member in self.members])

    def force(self) -> Floats:
        return self.trial(np.zeros_like(self.u)).force

    def tangent(self, trial: Trial, doubt: float = 0.0) -> Floats:
        """Exact, unless the trial's stresses are in `doubt` by that share of the greatest."""
        values = self.constant.values.copy()
        for member, part in zip(self.members, trial.parts, strict=True):
            member.add_tangent(member.doubted(part, doubt), values)
        return values

    def stiffening(self) -> Floats:
        first, *others = (one for member in self.members if (one := member.stiffening()) is not None)
        return sum(others, first)

    def commit(self, trial: Trial, residual: float) -> Structure:
        members = tuple(member.commit(part) for member, part in zip(self.members, trial.parts, strict=True))
        return replace(self, members=members, u=self.u + trial.step, residual=residual)

    def weakened(self) -> Structure | None:
        """None if no member has any strength to lose."""
        members = tuple(member.weakened() for member in self.members)
        return None if all(map(is_, members, self.members)) else replace(self, members=members)


def free_unknowns(members: Sequence[Member], restrained: Bools) -> Ints:
    """The `tied_to` array of a linear solver, for all that the members move and that is not restrained."""
    used = np.zeros(len(restrained), bool)
    for member in members:
        if (unknowns := member.unknowns) is not None:
            used[unknowns] = True
    tied_to = np.where(used & ~restrained, np.arange(len(used)), -1)
    for tied, to in filter(None, (member.ties() for member in members)):
        tied_to[tied] = to
    return tied_to

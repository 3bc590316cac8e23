"""A constant matrix as a member, for inertia, damping and artificial viscosity."""

from dataclasses import dataclass

from tunrel.arrays import Floats
from tunrel.fem.members.member import Member


@dataclass(frozen=True, eq=False)
class Springs(Member):
    stiffness: Floats

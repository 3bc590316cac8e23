"""Partial factors, which enter a lining's check and never its stiffness or its forces."""

from dataclasses import dataclass

from tunrel.ranges import require_positive


@dataclass(frozen=True)
class PartialFactors:
    """γ_C and γ_S of EN 1992-1-1:2004, and one factor on thrust, moment and shear together."""

    concrete: float = 1.0
    steel: float = 1.0
    load: float = 1.0

    def __post_init__(self) -> None:
        require_positive("A design check", **{f"{name} factor": value for name, value in vars(self).items()})


UNFACTORED = PartialFactors()

"""What a reader calls an input or a response."""

from dataclasses import dataclass, replace
from typing import Self

_PRINTED_UNITS = {"degrees": "°", "m^4": "m⁴"}


@dataclass(frozen=True)
class Label:
    words: str
    symbol: str = ""
    """What follows an underscore is a subscript."""
    suffix: str = ""
    unit: str = ""
    second_symbol: str = ""
    """One that stands within the suffix."""

    def plus(self, suffix: str) -> Self:
        return replace(self, suffix=self.suffix + suffix)

    def beside(self, other: "Label") -> Self:
        """Of the pair, which has no unit."""
        return replace(self.plus(f" and {other.name}"), unit="", second_symbol=other.symbol)

    def in_unit(self, unit: str) -> Self:
        return replace(self, unit=_PRINTED_UNITS.get(unit, unit))

    @property
    def name(self) -> str:
        """As plain text, without the unit."""
        return f"{self.words} {self.symbol.replace('_', '')}".rstrip() + self.suffix

    def __str__(self) -> str:
        is_said = any(form in self.words for form in (f"({self.unit})", f"[{self.unit}]"))
        return f"{self.name} ({self.unit})" if self.unit and not is_said else self.name

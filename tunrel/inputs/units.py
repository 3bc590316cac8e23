"""Reads a number with its unit, such as "30 kPa"."""

import re
from functools import cache
from typing import Any

from tunrel.errors import InputError

_LONGEST = 60
_QUANTITY = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(.*)")
# pint evaluates arithmetic, and "m**9**9**9" never returns. So it only sees names with one-digit powers.
_FACTOR = re.compile(r"(?P<divide>/?)\s*(?P<name>[A-Za-zµμ_]+|[%°])(?:\^?(?P<power>-?[1-9]))?\s*(?:\*\s*)?")
_PLAIN = str.maketrans({"²": "2", "³": "3", "−": "-", "·": "*", "⋅": "*", "º": "°"})
# What engineers mean by these. To pint they are the gram and the gallon.
_MEANINGS = {"g": "standard_gravity", "gal": "Gal", "°": "degree", "%": "percent"}
_MEANINGS |= {"MNm": "MN*m", "kNm": "kN*m"}


def convert(text: str, *units: str) -> float:
    """The quantity in `text`, in the first of `units` that measures the same thing. "" is a pure number."""
    plain = text.translate(_PLAIN).replace("percent", "%").strip()
    found = _QUANTITY.fullmatch(plain) if len(text) <= _LONGEST else None
    example = f'a plain number in {units[0]}, or text such as "2.5 {units[0]}"' if units[0] else "a number"
    if found and not found[2]:
        raise InputError(f"{text!r} is text with no unit. Leave out the quotes, or add the unit.")
    if found and found[2] in units:
        return float(found[1])
    factors = _factors(found[2]) if found else None
    if found is None or factors is None:
        raise InputError(f"cannot read {text[:_LONGEST]!r}. Write {example}, with a point for decimals.")
    given = _unit(factors, example)
    for unit in units:
        wanted = _unit(_factors(unit) or [], example)
        # Root units keep the radian, so that an angle is not taken for a pure number.
        if given.to_root_units().units == wanted.to_root_units().units:
            return float(found[1]) * float(given.to(wanted.units).magnitude)
    raise InputError(f"{found[2]!r} is the wrong kind of unit here. Write {example}.")


def _factors(unit: str) -> list[tuple[str, int]] | None:
    """Each name in a unit with its power, or None for anything that is not a plain product."""
    unit = unit.translate(_PLAIN).replace("**", "^")
    matches = list(_FACTOR.finditer(unit))
    if "".join(match[0] for match in matches) != unit or len(matches) > 4:
        return None
    return [(match["name"], int(match["power"] or 1) * (-1 if match["divide"] else 1)) for match in matches]


def _unit(factors: list[tuple[str, int]], example: str) -> Any:
    import pint

    product = _registry().Quantity(1.0)
    for name, power in factors:
        try:
            product = product * _registry().Quantity(1.0, _MEANINGS.get(name, name)) ** power
            product.to_root_units()
        except (pint.PintError, ValueError, ArithmeticError):
            raise InputError(f"{name!r} is not a known unit (capitals matter). Write {example}.") from None
    return product


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()

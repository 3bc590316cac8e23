"""Joins a header of several rows, whose upper names may span columns, into one heading a column."""

from collections import Counter
from dataclasses import replace

from tunrel.readers.logs.cells import is_nothing, known_unit, unit_factor, written
from tunrel.readers.logs.heading import (
    Heading,
    is_qualifier,
    is_unit,
    key,
    labelled,
    same_unit,
    split_heading,
)

_BLANK = Heading("", "", "")
_PURE_NUMBERS = {"rqd", "rmr", "gsi", "q", "jn", "jr", "ja", "jw", "srf", "mi"}


def is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_nothing(cell)]
    # A column called m (Hoek-Brown's constant) does not make a row of units.
    return 2 * sum(map(is_unit, filled)) > len(filled) or any(len(known_unit(cell)) > 2 for cell in filled)


def join_layers(layers: list[list[str]], merged: list[dict[int, int]]) -> list[Heading]:
    """`layers` are equally long. For each, `merged` gives the last column of a merged cell by its first."""
    parts = [_parts(cells, layers[:depth]) for depth, cells in enumerate(layers)]
    stacks = [list(stack) for stack in zip(*parts, strict=True)]
    leaves = [next((key(part.name) for part in reversed(stack) if part.name), "") for stack in stacks]
    repeated = {leaf for leaf, count in Counter(leaves).items() if leaf and count > 1}
    for depth, spans in enumerate(merged):
        for start, part in enumerate(parts[depth]):
            if start in spans:
                reach = range(start, min(spans[start] + 1, len(stacks)))
                span = [
                    column for column in reach if any(below.text for below in stacks[column][depth + 1 :])
                ]
            else:
                span = _guessed_span(stacks, depth, start, repeated) if part.text else []
            for column in span:
                stacks[column][depth] = part
    return _share_units([_joined(stack, repeated) for stack in stacks], stacks)


def _parts(cells: list[str], above: list[list[str]]) -> list[Heading]:
    """Each cell as a name, a unit, or both."""
    of_units = is_units(cells)
    is_partial = not all(cells) or any(map(is_qualifier, cells))
    named = [any(column) for column in zip(*above, strict=True)] or [True] * len(cells)
    parts = []
    for index, cell in enumerate(cells):
        after = cells[index + 1] if index + 1 < len(cells) else ""
        in_span = not named[index] or (after and not named[index + 1] and not is_unit(after))
        if is_nothing(cell) and (above or not cell):
            parts.append(_BLANK)
        elif written(cell):
            parts.append(Heading(cell, cell, ""))
        elif (of_units and is_unit(cell)) or (
            not in_span and (not is_qualifier(cell) if of_units else above and is_partial and is_unit(cell))
        ):
            unit = cell.strip("()[] ")
            parts.append(Heading(cell, "", "" if is_nothing(unit) else known_unit(unit) or unit))
        else:
            parts.append(split_heading(cell))
    return parts


def _guessed_span(stacks: list[list[Heading]], depth: int, start: int, repeated: set[str]) -> list[int]:
    """Text keeps no merged cells, only blanks beside a name. It spans those that have names below them."""

    def child(column: int) -> str:
        return next((key(part.name) for part in stacks[column][depth + 1 :] if part.name), "")

    own, span = stacks[start][depth], [start]
    # A name centred over its group has repeated names to its left too.
    for side in (range(start - 1, -1, -1), range(start + 1, len(stacks))) if child(start) else ():
        for column in side:
            stack, name = stacks[column], child(column)
            is_free = not stack[depth].text and stack[:depth] == stacks[start][:depth]
            is_new = name and name not in map(child, span)
            belongs = column > start or name in repeated or is_qualifier(name)
            other_unit = any(part.unit and not same_unit(part.unit, own.unit) for part in stack[depth:])
            if not (is_free and is_new and belongs) or (known_unit(own.unit) and other_unit):
                break
            span.append(column)
    return span


def _joined(stack: list[Heading], repeated: set[str]) -> Heading:
    """A name that stands alone, such as RQD, stays the column's own. "dry" takes the names above it."""
    named = list({key(part.name): part for part in stack if part.name}.values())
    if not named:
        return _BLANK
    leaf, full = named[-1], " ".join(part.name for part in named)
    depends = len(named) > 1 and (
        key(leaf.name) in repeated or is_qualifier(leaf.name) or leaf.name[0].isdigit()
    )
    unit, doubt, fault = _unit(stack, leaf, depends)
    # Brackets that did not hold its unit after all, as in "Is (50)", are part of the name.
    own = leaf.name if not leaf.unit or same_unit(leaf.unit, unit) else leaf.text
    name = full if depends else own
    aliases = [full, labelled(full, unit), leaf.text, leaf.name, *leaf.aliases]
    if depends:
        aliases += [named[-2].name, f"{named[-2].name} {own}", f"{own} {named[-2].name}"]
        aliases.append(" ".join(part.text for part in named))
    text = leaf.text if name == leaf.name and leaf.unit == unit else labelled(name, unit)
    return Heading(text, name, unit, tuple(dict.fromkeys(aliases)), doubt, fault)


def _unit(stack: list[Heading], leaf: Heading, depends: bool) -> tuple[str, str, str]:
    """The lowest unit, with any doubt and fault. What is above a name that stands alone may be a title."""
    own = [part for part in stack if part.unit and (depends or part.name in ("", leaf.name))]
    above = [part for part in stack if part.unit and part not in own and key(leaf.name) not in _PURE_NUMBERS]
    known = [part.unit for part in (*above, *own) if known_unit(part.unit)]
    if own:
        unit = next((part.unit for part in reversed(own) if known_unit(part.unit)), own[-1].unit)
        others = [other for other in known if unit_factor(other, unit) not in (None, 1)]
        return unit, "", f"its header gives both {others[0]} and {unit}. Remove one" if others else ""
    if known:
        return known[-1], f"took its unit, {known[-1]}, from the name above it", ""
    return "", f"has no unit, though {above[-1].text!r} is above it" if above else "", ""


def _share_units(headings: list[Heading], stacks: list[list[Heading]]) -> list[Heading]:
    """A unit that is written once for "E dry" and "E saturated" holds for both."""
    named = [[part for part in stack if part.name] for stack in stacks]
    parents = [id(parts[-2]) if len(parts) > 1 else None for parts in named]
    units: dict[int | None, set[str]] = {}
    for parent, heading in zip(parents, headings, strict=True):
        units.setdefault(parent, set()).update(filter(None, [heading.unit]))
    for index, (parent, heading) in enumerate(zip(parents, headings, strict=True)):
        if parent and not heading.unit and heading.name != named[index][-1].name and len(units[parent]) == 1:
            (unit,) = units[parent]
            doubt = f"took its unit, {unit}, from the column beside it"
            headings[index] = replace(heading, text=labelled(heading.name, unit), unit=unit, doubt=doubt)
    return headings

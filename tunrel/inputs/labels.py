"""The label of any key or response, put together from those in the schema and beside each response."""

from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, get_args

from tunrel.analytic import confinement, empirical
from tunrel.fem.outputs.response import PLACES
from tunrel.fem.responses import RESPONSES
from tunrel.inputs.schema.distribution import Distribution
from tunrel.inputs.schema.numbers import Kind
from tunrel.inputs.schema.study import StudyFile
from tunrel.inputs.schema.table import Refusal, Table, nearest
from tunrel.label import Label

_LONGEST = 100
_NAMED_TABLES = {
    "points": ", point {}",
    "limit_states": ", {}",
    "layers": ", layer {}",
    "stages": ", stage {}",
}
_BEFORE = {"max": "greatest", "min": "lowest"}
_AFTER = {
    "concrete": ", concrete",
    "ribs": ", ribs",
    "final": ", final lining",
    "twin": ", twin",
    "unsupported": " with no support",
    "installation": " at installation",
    "seismic": ", earthquake alone",
    "combined": ", with earthquake",
}


def key_label(path: str) -> Label | None:
    """With its unit, but for a limit, whose unit is its response's. None where the path is no key."""
    head, _, rest = path.partition(".")
    suffix = {"disturbed_zone": ", disturbed zone", "final_liner": ", final lining"}.get(head, "")
    if head in _NAMED_TABLES:
        # The name of a limit state may hold a dot.
        name, _, rest = rest.rpartition(".") if head == "limit_states" else rest.partition(".")
        suffix = _NAMED_TABLES[head].format(name)
    notes = annotations_of(StudyFile, head)
    for key in rest.split("."):
        if key.isdigit():
            suffix = f", no. {key}{suffix}"
        else:
            suffix = ", residual" * (key == "residual") + suffix
            notes = annotations_of(next((note for note in notes if is_table(note)), Table), key)
    if (label := next((note for note in notes if isinstance(note, Label)), None)) is None:
        return None
    unit = next((note.unit for note in notes if isinstance(note, Kind)), label.unit)
    return replace(label, words=label.words.format(table=head)).plus(suffix).in_unit(unit)


def annotations_of(table: type[Table], key: str) -> list[Any]:
    """Every type and annotation of a key, however they are nested."""

    def within(annotation: Any) -> Iterator[Any]:
        yield annotation
        for part in get_args(annotation):
            yield from within(part)

    field = table.model_fields.get(key)
    return [*field.metadata, *within(field.annotation)] if field else []


def is_table(note: Any) -> bool:
    return type(note) is type(Table) and issubclass(note, Table) and note is not Distribution


def response_label(name: str) -> Label | None:
    """With no unit. None where no word of the name is a quantity."""
    known = ChainMap(*(dict(one.labels) for one in RESPONSES), confinement.LABELS, empirical.LABELS)
    words = name.split(".")
    if (pair := ".".join(words[-2:])) in known:
        words[-2:] = [pair]
    if (place := next((place for place, word in enumerate(words) if word in known), None)) is None:
        return None
    label, where = known[words[place]], ".".join(words[place + 1 :])
    if where in _BEFORE or words[place].startswith("convergence"):
        label = replace(label, words=f"{_BEFORE.get(where, where)} {label.words}".strip())
    elif name == "fos.strain":
        label = label.plus(" on strain")
    elif where:
        label = label.plus(f" at the {where}" if where in PLACES else f" at point {where}")
    label = label.plus("".join(_AFTER.get(word, "") for word in words[:place]))
    return replace(label, words=label.words[0].upper() + label.words[1:])


def users_labels(given: object, known: Collection[str]) -> dict[str, str]:
    """By path, from a table whose keys are quoted or dotted."""
    if not isinstance(given, Mapping):
        raise Refusal("labels", 'must be a table of text by key, as in {"ground.ucs": "UCS"}.')
    labels: dict[str, str] = {}
    for path, text in _flat(given):
        key = f"labels.{path[:80]}"
        if path not in known:
            raise Refusal(key, f"is no number or response of this study. {nearest(path, known)}")
        if not isinstance(text, str) or not 0 < len(text.strip()) <= _LONGEST:
            raise Refusal(key, f"must be text in quotes, of 1 to {_LONGEST} characters.")
        if path in labels:
            raise Refusal(key, "is given twice. Keep one.")
        labels[path] = text.strip()
    return labels


def _flat(table: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value

"""A validated study as one mapping from path to value, so that a realisation is a few changed entries."""

from dataclasses import dataclass, field
from typing import Any

from tunrel.inputs.schema.distribution import Distribution
from tunrel.inputs.schema.limits import LimitStateTable, typed_kind
from tunrel.inputs.schema.numbers import Kind, Number
from tunrel.inputs.schema.study import StudyFile
from tunrel.inputs.schema.table import Table

_NOT_INPUTS = {"format", "title", "model", "labels", "correlations", "analyses"}


@dataclass
class Flat:
    values: dict[str, Any] = field(default_factory=dict)
    """Every key that was given: a number, a `Distribution`, text, a flag or a tuple."""
    tables: list[str] = field(default_factory=list)
    """Every table that was given. Items of a list count from 1."""
    kinds: dict[str, Kind] = field(default_factory=dict)
    """Every number that those tables can hold, whether given or not."""

    def add_table(self, path: str, table: Table) -> None:
        self.tables.append(path)
        for name, description in type(table).model_fields.items():
            kind = next((note for note in description.metadata if isinstance(note, Kind)), None)
            if isinstance(table, LimitStateTable) and name != "response":
                kind = typed_kind(table.response) if getattr(table, name) is not None else None
            self.add(f"{path}.{name}", getattr(table, name), kind or _item_kind(description.annotation))

    def add(self, path: str, value: Any, kind: Kind | None = None) -> None:
        if isinstance(value, Table) and not isinstance(value, Distribution):
            self.add_table(path, value)
        elif isinstance(value, tuple) and kind:
            for index, item in enumerate(value, 1):
                self.add(f"{path}.{index}", item, kind)
        else:
            self._add_value(path, value, kind)

    def _add_value(self, path: str, value: Number | str | bool | tuple, kind: Kind | None) -> None:
        if value is not None:
            self.values[path] = value
        if kind:
            self.kinds[path] = kind


def flatten(study: StudyFile) -> Flat:
    flat = Flat()
    for name, value in study:
        if name in _NOT_INPUTS:
            continue
        if isinstance(value, tuple | dict):
            for key, table in value.items() if isinstance(value, dict) else enumerate(value, 1):
                flat.add_table(f"{name}.{key}", table)
        else:
            flat.add(name, value)
    return flat


def _item_kind(annotation: Any) -> Kind | None:
    """The kind of the numbers in a list, wherever it is nested in the list's annotation."""
    if isinstance(annotation, Kind):
        return annotation
    parts = (*getattr(annotation, "__args__", ()), *getattr(annotation, "__metadata__", ()))
    return next(filter(None, map(_item_kind, parts)), None)

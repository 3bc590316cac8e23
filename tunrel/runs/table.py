"""Named numbers of many runs, held as one array."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tunrel.arrays import Floats, Values

Numbers = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Table(Sequence[Numbers]):
    """A row for each run and a column for each name. An index gives a row by name; any other key, a table."""

    names: tuple[str, ...]
    values: Floats

    @classmethod
    def of(cls, rows: Sequence[Numbers]) -> "Table":
        """A number that a row lacks is NaN."""
        if isinstance(rows, Table):
            return rows
        if len(rows) == 1:
            return cls(tuple(rows[0]), np.array([list(rows[0].values())], dtype=float))
        names = _merged(rows)
        values = np.array([[row.get(name, np.nan) for name in names] for row in rows], dtype=float)
        return cls(names, values.reshape(len(rows), len(names)))

    @classmethod
    def of_columns(cls, columns: Mapping[str, Values], count: int) -> "Table":
        """A plain number fills its column."""
        values = np.empty((len(columns), count))
        for place, column in enumerate(columns.values()):
            values[place] = column
        return cls(tuple(columns), values.T)

    @classmethod
    def joined(cls, tables: Sequence["Table"]) -> "Table":
        names = _merged(table.names for table in tables)
        return cls(names, np.concatenate([table.under(names) for table in tables]))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, int | np.integer):
            return dict(zip(self.names, self.values[rows].tolist(), strict=True))
        return Table(self.names, self.values[rows])

    def __iter__(self) -> Iterator[Numbers]:
        return (dict(zip(self.names, row, strict=True)) for row in self.values.tolist())

    def columns(self) -> dict[str, Floats]:
        return dict(zip(self.names, self.values.T.copy(), strict=True))

    def column(self, name: str) -> Floats:
        """NaN if there is none of this name."""
        return self.values[:, self.names.index(name)] if name in self.names else np.full(len(self), np.nan)

    def under(self, names: tuple[str, ...]) -> Floats:
        """The values, with these columns."""
        if names == self.names:
            return self.values
        return Table.of_columns({name: self.column(name) for name in names}, len(self)).values


def _merged(names: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(itertools.chain.from_iterable(names)))

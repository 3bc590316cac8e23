"""A log read as ground mapped along the tunnel."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.errors import InputError
from tunrel.ground.classes import CLASSES
from tunrel.ground.q_system import EXPONENTS, RATING_RANGES
from tunrel.ground.ratings import Ratings
from tunrel.readers.logs.column import Column, count_rows
from tunrel.readers.logs.table import Log
from tunrel.site.fit import measured_column

MOST_STATES = 20
_RQD_EDGES = (0, 25, 50, 75, 90, 100)  # Deere's classes, as the Q-system uses them
_OVERLAP = 1e-3  # m
LIMITS = {**RATING_RANGES, "Q": (1e-5, 1e4), "RMR": (0.0, 100.0), "GSI": (0.0, 100.0)}


@dataclass(frozen=True)
class Mapped:
    """Rows in order of chainage, with NaN where a parameter was not mapped."""

    source: str
    rows: Ints
    starts: Floats
    ends: Floats
    values: dict[str, Floats]
    notes: tuple[str, ...]

    @property
    def middles(self) -> Floats:
        return (self.starts + self.ends) / 2

    def where(self, kept: Bools | Ints) -> "Mapped":
        values = {name: column[kept] for name, column in self.values.items()}
        return replace(
            self, rows=self.rows[kept], starts=self.starts[kept], ends=self.ends[kept], values=values
        )

    def having(self, name: str) -> "Mapped":
        return self.where(~np.isnan(self.values[name]))

    def states(self, name: str, ratings: Ratings) -> Ints:
        """The state in each row, all of which must have a value."""
        states = ratings.states_of(self.values[name])
        for index in np.flatnonzero(states < 0):
            raise InputError(
                f"{self.source}: row {self.rows[index]}, column {name}: {self.values[name][index]:g} is not "
                f"exactly one of the states {', '.join(ratings.labels)}. Correct it, or list the ratings "
                "in a forecast file."
            )
        return states


def mapped_parameters(log: Log, index: str | None) -> tuple[str, ...]:
    """The columns to forecast: the six Q-parameters where the log has them, and else one index."""
    if index in (None, "Q") and sum(map(log.has, EXPONENTS)) >= (6 if log.has("Q") else 4):
        return tuple(EXPONENTS)
    found = [index] if index else [name for name in CLASSES if log.has(name)]
    if len(found) > 1:
        raise InputError(f"{log.source}: has columns {' and '.join(found)}. Say which index to forecast.")
    if not found:
        raise InputError(f"{log.source}: needs columns {', '.join(EXPONENTS)}, or one called Q, RMR or GSI.")
    return (found[0],)


def rated_column(log: Log, name: str) -> Column:
    column = measured_column(log, name)
    column.require_between(*LIMITS[name])
    return column


def read_mapping(log: Log, names: tuple[str, ...]) -> Mapped:
    """Sort the rows by chainage. Rows that overlap are refused, since one place has one state."""
    columns = {name: rated_column(log, name) for name in names}
    rows, (starts, ends) = columns[names[0]].rows, log.intervals()
    notes = [*log.notes, *(note for column in columns.values() for note in column.notes)]
    if (unplaced := rows[np.isnan(starts)]).size:
        notes.append(f"Skipped {count_rows(unplaced, 'with no chainage')}.")
    if log.has("Depth from"):
        notes.append("Depths along the hole were taken as chainages.")
    values = {name: column.by_row for name, column in columns.items()}
    named = tuple(f"{Path(log.source).name}: {note}" for note in notes)
    order = np.argsort(starts, kind="stable")[: rows.size - unplaced.size]
    mapped = Mapped(log.source, rows, starts, ends, values, named).where(order)
    clashes = (mapped.starts[1:] < mapped.ends[:-1] - _OVERLAP) | (np.diff(mapped.starts) < _OVERLAP)
    for index in np.flatnonzero(clashes):
        raise InputError(
            f"{log.source}: rows {mapped.rows[index]} and {mapped.rows[index + 1]} both cover chainage "
            f"{mapped.starts[index + 1]:.10g}. Correct one, or put each drive in a log of its own."
        )
    if not order.size:
        raise InputError(f"{log.source}: no row has a chainage.")
    return mapped


def usual_ratings(name: str, logs: list[Mapped], observed: list[float]) -> Ratings:
    """The classes of RQD or of an index; for another parameter, the ratings that were seen."""
    if name in CLASSES:
        return Ratings.between(CLASSES[name].edges, logarithmic=name == "Q")
    if name == "RQD":
        return Ratings.between(_RQD_EDGES)
    values = np.concatenate([observed, *(log.values[name] for log in logs if name in log.values)])
    seen = np.unique(np.round(values[~np.isnan(values)], 9))
    if seen.size > MOST_STATES:
        raise InputError(
            f"{logs[0].source}: column {name} has {seen.size} different ratings, over the limit of "
            f"{MOST_STATES} states. Group them into ranges, with `ratings` in a forecast file."
        )
    return Ratings(seen, seen)

"""A study's variable, taken from a column of a log."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tunrel.errors import InputError
from tunrel.readers.logs.cells import known_unit, unit_factor
from tunrel.readers.logs.column import Column, count_rows
from tunrel.readers.logs.log import read_table
from tunrel.readers.logs.marks import Mark, Marks, how_to_declare
from tunrel.reliability.variables.fitting import FAMILIES, Fit, fit_distributions, histogram_variable
from tunrel.reliability.variables.marginal import Variable
from tunrel.site.fit import fit_warnings, measured_column, reading_notes

CHOICES = ("best", "histogram", *FAMILIES)


@dataclass(frozen=True)
class LogVariable:
    variable: Variable
    family: str
    description: str
    notes: list[str]

    @property
    def mean(self) -> float:
        return self.variable.mean


def variable_from_log(
    path: str | Path,
    column: str,
    distribution: str = "best",
    *,
    unit: str | None = None,
    is_rating: bool = False,
    lower: float | None = None,
    upper: float | None = None,
    sheet: str | None = None,
    missing: Iterable[Mark] = (),
    real: Iterable[Mark] = (),
    can_be_negative: bool = True,
) -> LogVariable:
    """Fit a family to a column, or take its histogram. `lower` and `upper` are in `unit`, and truncate."""
    if distribution not in CHOICES:
        raise InputError(f"A log cannot be fitted as {distribution!r}. Choose from {', '.join(CHOICES)}.")
    marks = Marks.of(missing, real)
    log = read_table(path, sheet, [column], marks)
    data = measured_column(log, column)
    if not can_be_negative:
        _refuse_negative(data, marks)
    assumed = unit if unit and not data.unit else ""
    data = data.in_unit(unit) if unit else data.as_pure_number(is_rating=is_rating)
    bounds = (-math.inf if lower is None else lower, math.inf if upper is None else upper)
    data.require_between(*bounds)
    notes = reading_notes(log, data) + _other_units(data, assumed, log.titles)
    try:
        if distribution == "histogram":
            variable = histogram_variable(data.values, *bounds)
            low, high = variable.support
            notes.append(
                f"{data.name}: its histogram gives no chance to values below {low:g} or above {high:g}."
            )
        else:
            fits = fit_distributions(data.values, lower=bounds[0], upper=bounds[1])
            fit = _choose(fits, distribution)
            variable, distribution = fit.variable(*bounds), fit.family
            notes += fit_warnings(data, fit, fits) + _shift(data, variable)
    except InputError as error:
        raise InputError(f"{path}: column {data.name}: {error}") from None
    name = Path(path).name
    description = f"{distribution}, from the {data.values.size} values of {data.name} in {name}"
    description += f", which gives no unit and is taken to be in {assumed}" if assumed else ""
    return LogVariable(variable, distribution, description, [f"{name}: {note}" for note in notes])


def _refuse_negative(column: Column, marks: Marks) -> None:
    is_negative = (column.first < 0) & ~np.isin(column.first, list(marks.real))
    if is_negative.any():
        values = np.unique(column.first[is_negative])[:3].tolist()
        raise InputError(
            f"{column.source}: column {column.name} is negative in {count_rows(column.rows[is_negative])}, "
            f"which this key cannot be. {how_to_declare(values)}"
        )


def _other_units(column: Column, assumed: str, titles: str) -> list[str]:
    """A title such as "All stresses in kPa" may or may not speak of this column."""
    mentioned = {known_unit(word) for word in re.findall(r"[\w/]{3,}", titles)}
    return [
        f"{column.name}: taken to be in {assumed}, though a title mentions {unit}. Give its header a unit."
        for unit in sorted(mentioned)
        if unit_factor(unit, assumed) not in (None, 1)
    ]


def _choose(fits: list[Fit], family: str) -> Fit:
    for fit in fits:
        if family in ("best", fit.family):
            return fit
    need = "lower and upper, both beyond every value" if family == "beta" else "values above 0 that vary"
    raise InputError(f"A {family} distribution needs {need}. Choose another.")


def _shift(column: Column, variable: Variable) -> list[str]:
    """Truncation, or a family that does not suit, moves the mean away from the log's."""
    mean = column.values.mean()
    if abs(variable.mean - mean) < 0.05 * column.values.std():
        return []
    return [f"{column.name}: the fitted variable's mean is {variable.mean:.4g}, but the log's is {mean:.4g}."]

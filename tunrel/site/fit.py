"""Statistics of a log's column, the distributions that fit it, and its correlations."""

import math
import re
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.readers.logs.column import Column, count_rows
from tunrel.readers.logs.heading import key
from tunrel.readers.logs.table import Log
from tunrel.reliability.variables.fitting import LEAST_VALUES, MOST_RATINGS, Fit, fit_distributions

_MOST_CORRELATED = 12
_SHORT_LOG = 20
_CLEAR_LEAD = 2  # in BIC (Kass and Raftery 1995)
_PERCENTAGE = re.compile("(core)?(rqd|rmr|rmr89|gsi)(min|max|mean)?")


@dataclass(frozen=True)
class ColumnFit:
    """`fits` is empty where the values are too few, or all the same."""

    column: Column
    fits: list[Fit]
    correlations: list[dict[str, Any]]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        values = self.column.values
        mean, std = float(values.mean()), float(values.std(ddof=1)) if values.size > 1 else None
        return {
            "column": self.column.name,
            "unit": self.column.unit,
            "n": values.size,
            "mean": mean,
            "std": std,
            "cov": std / abs(mean) if std is not None and abs(mean) > 1e-300 else None,
            "min": float(values.min()),
            "median": float(np.median(values)),
            "max": float(values.max()),
            "best": self.fits[0].family if self.fits else None,
            "fits": [fit.to_dict() for fit in self.fits],
            "correlations": self.correlations,
            "warnings": self.warnings,
        }


def fit_column(log: Log, name: str, lower: float = -math.inf, upper: float = math.inf) -> ColumnFit:
    column = measured_column(log, name)
    column.require_between(lower, upper)
    warnings = reading_notes(log, column)
    try:
        fits = fit_distributions(column.values, lower=lower, upper=upper)
        warnings += fit_warnings(column, fits[0], fits)
    except InputError as error:
        fits = []
        warnings.append(f"{column.name}: nothing was fitted. {error}")
    others = [
        other for other in log.numeric_columns(_MOST_CORRELATED) if other is not column and not _counts(other)
    ]
    if log.suspect:
        warnings.append(
            f"Left out of the correlations, for what look like codes for a missing value: "
            f"{', '.join(sorted(log.suspect))}. List those under missing or real (--missing, --real)."
        )
    warnings += [f"{other.name}: {doubt}" for other in others for doubt in other.warnings]
    return ColumnFit(column, fits, correlations([column, *others]), warnings)


def _counts(column: Column) -> bool:
    """Whether it only numbers the rows."""
    return column.values[0] in (0, 1) and bool((np.diff(column.values) == 1).all())


def measured_column(log: Log, name: str) -> Column:
    """A column that has values, and possible ones if it is a rating out of 100."""
    column = log.column(name)
    if not column.values.size:
        raise InputError(
            f"{log.source}: column {column.name} has no values. If it holds formulas, open the file in a "
            "spreadsheet and save it again."
        )
    if _PERCENTAGE.fullmatch(key(column.name)):
        column.require_between(0, 100)
        if 0 < column.values.max() <= 1:
            raise InputError(
                f"{log.source}: column {column.name} never exceeds 1, so it seems to hold fractions, as "
                "cells formatted as percentages do. Give it as plain numbers from 0 to 100."
            )
    return column


def reading_notes(log: Log, *columns: Column) -> list[str]:
    """What the reader skipped, and whether rows that count alike stand for unlike lengths."""
    notes = [*log.notes, *(note for column in columns for note in (*column.notes, *_unnamed_total(column)))]
    try:
        start, end = log.intervals()
    except InputError:  # statistics need no chainage
        return notes
    lengths = (end - start)[end > start]
    if lengths.size and lengths.max() > 1.5 * lengths.min():
        notes.append(
            f"Each row counts once, though rows cover from {lengths.min():g} to {lengths.max():g} m."
        )
    return notes


def _unnamed_total(column: Column) -> list[str]:
    above, last = column.values[:-1], column.values[-1]
    if above.size < LEAST_VALUES or last in above:
        return []
    row = column.rows[~np.isnan(column.first)][-1]
    return [
        f"{column.name}: row {row} equals the {name} of the rows above. Delete it if it is no measurement."
        for name, value in (("mean", above.mean()), ("sum", above.sum()))
        if math.isclose(last, value, rel_tol=3e-4)
    ]


def fit_warnings(column: Column, chosen: Fit, fits: list[Fit]) -> list[str]:
    """Reasons not to trust this fit's tails, which are what a probability of failure rests on."""
    values, notes = column.values, []
    distinct = np.unique(values).size
    if values.size < _SHORT_LOG:
        notes.append(f"{values.size} values say little about the shape of a distribution.")
    elif distinct <= MOST_RATINGS:
        notes.append(f"it takes only {distinct} values, so its histogram suits it better than any curve.")
    elif chosen.distance > max(0.05, 1.1 / math.sqrt(values.size)):
        notes.append(
            f"the {chosen.family} fits poorly: its CDF is up to {chosen.distance:.2f} from the data's. "
            "Split the log by rock type, or use its histogram."
        )
    if values.min() == 0:
        zeros = count_rows(column.rows[column.by_row == 0])
        notes.append(f"it is 0 in {zeros}, which rules out lognormal, gamma and weibull.")
    rivals = [fit.family for fit in fits if fit is not chosen and fit.bic < chosen.bic + _CLEAR_LEAD]
    if rivals:
        notes.append(f"the data do not favour {chosen.family} over {', '.join(rivals)}, whose tails differ.")
    if chosen.family in ("uniform", "triangular"):
        low, high = chosen.parameters["lower"], chosen.parameters["upper"]
        notes.append(f"the {chosen.family} gives no chance to values below {low:.4g} or above {high:.4g}.")
    if values.min() >= 0 and (negative := chosen.share_outside(0, math.inf)) > 1e-4:
        notes.append(f"{100 * negative:.2g}% of the fitted {chosen.family} is negative, unless truncated.")
    return [f"{column.name}: {note}" for note in notes]


def correlations(columns: list[Column]) -> list[dict[str, Any]]:
    """For each pair, over the rows that have both. Pairs with nothing to correlate are left out."""
    found = []
    for first, second in combinations(columns, 2):
        pair = np.array([first.by_row, second.by_row])
        pair = pair[:, ~np.isnan(pair).any(axis=0)]
        if pair.shape[1] >= LEAST_VALUES and pair.std(axis=1).all() and np.ptp(pair, axis=1).all():
            found.append(
                {
                    "between": [first.name, second.name],
                    "n": pair.shape[1],
                    "pearson": float(np.corrcoef(pair)[0, 1]),
                    "spearman": float(rank_correlation(pair)[0, 1]),
                }
            )
    return found


def rank_correlation(rows: Floats) -> Floats:
    """Spearman's coefficients between rows, with 0 for a row that is constant."""
    ranks = np.empty(rows.shape)
    for index, row in enumerate(rows):
        _, group, counts = np.unique(row, return_inverse=True, return_counts=True)
        ranks[index] = (np.cumsum(counts) - counts / 2 - row.size / 2)[group]
    ranks /= np.maximum(np.linalg.norm(ranks, axis=1, keepdims=True), 1e-300)
    matrix = np.clip(ranks @ ranks.T, -1, 1)
    np.fill_diagonal(matrix, 1)
    return matrix

"""The probabilistic Q-system: the distribution of an index, and which parameters drive it."""

from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.ground.q_statistics import IndexDistribution, interval_analysis, taylor_moments
from tunrel.ground.q_system import EXPONENTS
from tunrel.ground.ratings import correlated_levels, normal_correlation
from tunrel.readers.logs.table import Log
from tunrel.reliability.decisions.rankings import rank_samples
from tunrel.site.fit import rank_correlation, reading_notes
from tunrel.site.mapping import rated_column

_SAMPLES = 32768
_LEAST_ROWS = 3
_MATCHING_ROUNDS = 8
_BINS = 30


def summary(distribution: IndexDistribution) -> dict[str, Any]:
    p05, median, p95 = np.quantile(distribution.values, [0.05, 0.5, 0.95]).tolist()
    return {
        "mean": distribution.mean,
        "std": distribution.std,
        "p05": p05,
        "median": median,
        "p95": p95,
        "classes": distribution.class_probabilities,
    }


def examine(distribution: IndexDistribution) -> dict[str, Any]:
    """The summary and the histogram; for six parameters, also the cheaper estimates and the rankings."""
    entry = summary(distribution) | {"histogram": _histogram(distribution)}
    parameters = distribution.parameters
    if len(parameters) == 1:
        return entry
    entry["taylor"] = dict(zip(("mean", "std"), taylor_moments(parameters), strict=True))
    entry["interval"] = interval_analysis(parameters)
    varying = [name for name, values in parameters.items() if np.ptp(values) > 0]
    if varying and np.ptp(distribution.values) > 0:
        inputs = np.column_stack([parameters[name] for name in varying])
        entry["sensitivity"] = rank_samples(varying, inputs, distribution.values)
    return entry


def _histogram(distribution: IndexDistribution) -> dict[str, list[float]]:
    """Q's bins are even in log Q."""
    is_q = distribution.index == "Q"
    counts, edges = np.histogram(np.log10(distribution.values) if is_q else distribution.values, _BINS)
    return {"edges": (10**edges if is_q else edges).tolist(), "shares": (counts / counts.sum()).tolist()}


def q_from_log(log: Log) -> dict[str, Any]:
    """Sample Q from the histograms of a log's six columns, with the rank correlations between them.

    Beside it are Q from independent histograms, and Q worked out row by row.
    """
    columns = [rated_column(log, name) for name in EXPONENTS]
    table = np.array([column.by_row for column in columns])
    complete = table[:, ~np.isnan(table).any(axis=0)]
    if complete.shape[1] < _LEAST_ROWS:
        raise InputError(
            f"{log.source}: needs {_LEAST_ROWS} or more rows with all of {', '.join(EXPONENTS)}."
        )
    histograms = [np.sort(column.values) for column in columns]
    spearman = rank_correlation(complete)
    sampled, independent, by_row = (
        IndexDistribution.of("Q", dict(zip(EXPONENTS, values, strict=True)))
        for values in (_matched(histograms, spearman), _drawn(histograms, np.eye(len(columns))), complete)
    )
    return {
        "n": complete.shape[1],
        **examine(sampled),
        "independent": summary(independent),
        "by_row": summary(by_row),
        "spearman": {"names": list(EXPONENTS), "matrix": spearman.tolist()},
        "warnings": [*reading_notes(log, *columns), *sampled.warnings],
    }


def _drawn(histograms: list[Floats], copula: Floats) -> Floats:
    levels = correlated_levels(copula, _SAMPLES, seed=0)
    places = [
        (row * (values.size - 1e-9)).astype(int) for values, row in zip(histograms, levels, strict=True)
    ]
    return np.array([values[place] for values, place in zip(histograms, places, strict=True)])


def _matched(histograms: list[Floats], spearman: Floats) -> Floats:
    """Ties among ratings weaken a copula's rank correlation, so strengthen it until the samples match."""
    copula = normal_correlation(spearman)
    for _ in range(_MATCHING_ROUNDS):
        values, vectors = np.linalg.eigh(copula)
        copula = vectors * np.maximum(values, 0) @ vectors.T
        copula /= np.sqrt(np.outer(np.diag(copula), np.diag(copula)))
        samples = _drawn(histograms, copula)
        copula = copula + spearman - rank_correlation(samples)
    return samples

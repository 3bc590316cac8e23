"""Which inputs drive a response, from a sample of both."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from tunrel.arrays import Floats


def rank_samples(names: Sequence[str], inputs: Floats, values: Floats) -> dict[str, dict[str, Any]]:
    """Four measures, each by the input's name. Every column, and `values`, must vary.

    `regression` is the standardised linear coefficient. `variance_share` is what each input adds to R² as
    they enter the regression, the most useful first. `effect_on_mean` is the mean response over the tenth of
    the sample in which the input is lowest, and highest.
    """
    from scipy.stats import rankdata

    columns, response = _unit(inputs), _unit(values)
    measures = {
        "regression": np.linalg.lstsq(columns, response, rcond=1e-10)[0].tolist(),
        "spearman": (_unit(rankdata(values)) @ _unit(rankdata(inputs, axis=0))).tolist(),
        "variance_share": _stepwise_shares(columns, response).tolist(),
        "effect_on_mean": [
            {"low": _lowest_tenth(column, values), "high": _lowest_tenth(-column, values)}
            for column in inputs.T
        ],
    }
    return {measure: dict(zip(names, found, strict=True)) for measure, found in measures.items()}


def _unit(columns: Floats) -> Floats:
    centred = columns - columns.mean(axis=0)
    return centred / np.linalg.norm(centred, axis=0)


def _stepwise_shares(columns: Floats, response: Floats) -> Floats:
    shares = np.zeros(columns.shape[1])
    for _ in shares:
        lengths = np.sum(columns**2, axis=0)
        gains = np.where(lengths > 1e-12, (response @ columns) ** 2 / np.maximum(lengths, 1e-12), 0)
        best = int(gains.argmax())
        if gains[best] == 0:
            break
        shares[best] = gains[best]
        columns = columns - np.outer(columns[:, best], columns[:, best] @ columns) / lengths[best]
    return shares


def _lowest_tenth(column: Floats, values: Floats) -> float:
    """Ties at its edge share what room is left, so the order of the sample does not matter."""
    size = len(column) / 10
    edge = np.sort(column)[math.ceil(size) - 1]
    below, tied = column < edge, column == edge
    return float(np.average(values, weights=below + tied * (size - below.sum()) / tied.sum()))

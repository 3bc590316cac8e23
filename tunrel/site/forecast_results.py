"""Works a forecast out, checks it against later mapping, and saves it."""

import csv
import json
from pathlib import Path
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.files import make_folder, replacing
from tunrel.ground.accuracy import Accuracy, interval_accuracy, state_accuracy
from tunrel.ground.classes import CLASSES
from tunrel.ground.q_statistics import IndexDistribution
from tunrel.reliability.result import plain
from tunrel.results_file import FORMAT, RESULTS_FILE, read_results
from tunrel.site.forecast import Forecast, Parameter
from tunrel.site.forecast_file import LIMIT_CELLS
from tunrel.site.mapping import Mapped
from tunrel.site.probabilistic_q import examine, summary
from tunrel.version import VERSION

PROFILE_FILE = "forecast.csv"
STATISTICS = ("mean", "std", "p05", "median", "p95")
_FEW_PLACES = 30


def results_of(forecast: Forecast) -> dict[str, Any]:
    """What results.json holds. `responses` and `analyses` are empty, and keep the form of a study's."""
    states = forecast.states(forecast.chainages)
    profile, warnings = [], list(forecast.warnings)
    distributions = forecast.distributions(forecast.chainages, forecast.index)
    for chainage, distribution in zip(forecast.chainages, distributions, strict=True):
        profile.append({"chainage": round(float(chainage), 6) + 0.0, **summary(distribution)})
        warnings += distribution.warnings
    check, notes = _check(forecast, forecast.later) if forecast.later else (None, [])
    return plain(
        {
            "format": FORMAT,
            "kind": "forecast",
            "title": forecast.title,
            "index": forecast.index,
            "interpolation": forecast.interpolation,
            "warnings": list(dict.fromkeys([*warnings, *notes])),
            "profile": profile,
            "parameters": {
                name: _described(parameter, states[name], forecast.direction)
                for name, parameter in forecast.parameters.items()
            },
            "examined": [{"chainage": at, **examine(forecast.distribution(at))} for at in forecast.examine],
            "check": check,
            "responses": {},
            "analyses": [],
            "provenance": {
                "tunrel": VERSION,
                "source": forecast.source,
                "samples": forecast.samples,
                "seed": forecast.seed,
            },
        }
    )


def _described(parameter: Parameter, probabilities: Floats, direction: int) -> dict[str, Any]:
    profile = parameter.profile
    return {
        "states": parameter.ratings.labels,
        "middles": (parameter.ratings.low + parameter.ratings.high) / 2,
        "transition": profile.chain.transition,
        "intensity": profile.chain.intensity,
        "changes": parameter.changes,
        "observed_at": [direction * seen.distance for seen in profile.observations],
        "probabilities": probabilities,
    }


def _check(forecast: Forecast, later: Mapped) -> tuple[dict[str, Any] | None, list[str]]:
    """Compare with the rows of later mapping that are complete and within the forecast."""
    inside = (later.middles >= forecast.chainages.min()) & (later.middles <= forecast.chainages.max())
    usable = np.flatnonzero(inside & ~np.isnan(list(later.values.values())).any(axis=0))
    used = usable[:: max(1, -(-usable.size // LIMIT_CELLS))]
    notes = []
    if used.size < later.rows.size:
        notes.append(
            f"The check uses {used.size} of the {later.rows.size} rows of later mapping: those that are "
            f"complete and within the forecast, and at most {LIMIT_CELLS}."
        )
    if not used.size:
        return None, notes
    if used.size < _FEW_PLACES:
        notes.append(f"An accuracy plot from {used.size} places is mostly chance.")
    later = later.where(used)
    actual = IndexDistribution.of(forecast.index, later.values).values
    plots = _accuracies(forecast, later, actual)
    accuracy = {name: plot.to_dict() for name, plot in plots.items()}
    return {"chainages": later.middles, "actual": actual, "accuracy": accuracy}, notes


def _accuracies(forecast: Forecast, later: Mapped, actual: Floats) -> dict[str, Accuracy]:
    states = forecast.states(later.middles)
    steps, classes = [], []
    distributions = forecast.distributions(later.middles, forecast.index)
    for value, distribution in zip(actual, distributions, strict=True):
        steps.append([distribution.cdf(value * (1 - 1e-9)), distribution.cdf(value * (1 + 1e-9))])
        classes.append(list(distribution.class_probabilities.values()))
    plots = {
        forecast.index: interval_accuracy(*np.transpose(steps)),
        f"{forecast.index} class": state_accuracy(np.array(classes), CLASSES[forecast.index].index(actual)),
    }
    if len(states) > 1:
        for name, parameter in forecast.parameters.items():
            # A rating that the forecast does not know is state −1, and counts as a miss.
            plots[name] = state_accuracy(states[name], parameter.ratings.states_of(later.values[name]))
    return plots


def is_forecast_folder(folder: Path) -> bool:
    try:
        return read_results(folder).get("kind") == "forecast"
    except InputError:
        return False


def check_folder(folder: Path) -> None:
    if (folder / RESULTS_FILE).exists() and not is_forecast_folder(folder):
        raise InputError(f"{folder}: holds results that are not a forecast's. Choose another folder.")


def save(results: dict[str, Any], folder: Path) -> None:
    """Write results.json, and the profile as CSV."""
    make_folder(folder)
    index, parameters = results["index"], results["parameters"]
    header = ["chainage (m)", *(f"{index} {name}" for name in STATISTICS)]
    header += [f"P({name})" for name in CLASSES[index].names]
    for name, parameter in parameters.items():
        header += [f"P({name} state {n}: {label})" for n, label in enumerate(parameter["states"], start=1)]
    with replacing(folder / PROFILE_FILE, folder / RESULTS_FILE) as (table, document):
        with table.open("w", encoding="utf-8-sig", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(header)
            for row, entry in enumerate(results["profile"]):
                numbers = [*(entry[name] for name in STATISTICS), *entry["classes"].values()]
                numbers += [share for each in parameters.values() for share in each["probabilities"][row]]
                writer.writerow([entry["chainage"], *(f"{number:.6g}" for number in numbers)])
        document.write_text(json.dumps(results, indent=1, allow_nan=False) + "\n", "utf-8", newline="\n")

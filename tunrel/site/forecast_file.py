"""Loads a forecast from its file, or from the same keys given in another way."""

from pathlib import Path

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.ground.ratings import normal_correlation
from tunrel.inputs.schema.table import Refusal, validate
from tunrel.inputs.toml_file import read_toml
from tunrel.site.forecast import Forecast
from tunrel.site.forecast_parameter import build_parameter
from tunrel.site.forecast_schema import ForecastFile, ForecastTable
from tunrel.site.forecast_site import Site, read_site

LIMIT_CELLS = 2000
_USUAL_REACH = 100.0  # m
_SHORTEST = 1e-3  # m


def is_forecast_file(path: str | Path) -> bool:
    """False for a file that cannot be read, so that whoever reads it next says why."""
    try:
        return "forecast" in read_toml(Path(path))[1]
    except InputError:
        return False


def load_forecast(path: str | Path) -> Forecast:
    """Read a forecast file. The logs that it names are found beside it."""
    file = validate(ForecastFile, read_toml(Path(path))[1], "", str(path))
    try:
        return build_forecast(file.forecast, file.title, Path(path).name, Path(path).parent)
    except Refusal as refusal:
        key = f"forecast.{refusal.key}: " if refusal.key else ""
        raise InputError(f"{path}: {key}{refusal.message}") from None


def build_forecast(table: ForecastTable, title: str, source: str, folder: Path) -> Forecast:
    """Raises a Refusal for a key that is wrong, and a plain InputError for a log that is."""
    site = read_site(table, folder)
    built = {name: build_parameter(name, table, site) for name in site.names}
    parameters = {name: parameter for name, (parameter, _) in built.items()}
    seen = [parameter.profile.observations for parameter in parameters.values()]
    start, last = max(each[0].distance for each in seen), max(each[-1].distance for each in seen)
    for chainage in table.examine:
        if site.direction * chainage < start:
            raise Refusal(
                "examine", f"{chainage:g} is behind {site.direction * start:g}, where the forecast starts."
            )
    warnings = [*site.notes, *(note for _, notes in built.values() for note in notes)]
    return Forecast(
        title=title,
        source=source,
        parameters=parameters,
        interpolation=table.interpolation,
        direction=site.direction,
        chainages=site.direction * _distances(table, site, start, last),
        examine=table.examine,
        copula=_copula(table, site.names),
        samples=table.samples,
        seed=table.seed,
        later=site.later,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _distances(table: ForecastTable, site: Site, start: float, last: float) -> Floats:
    if table.end is not None:
        end = site.direction * table.end
    else:
        end = max(last, site.later.ends.max()) if site.later else last
        end = end if end >= start + _SHORTEST else start + _USUAL_REACH
    if end < start + _SHORTEST:
        raise Refusal("end", f"must lie beyond {site.direction * start:g}, where the forecast starts.")
    cells = int(np.ceil((end - start) / table.step - 1e-9))
    if cells > LIMIT_CELLS:
        raise Refusal(
            "step", f"gives {cells} cells, over the limit of {LIMIT_CELLS}. Raise it, or lower end."
        )
    return np.append(start + table.step * np.arange(cells), end)


def _copula(table: ForecastTable, names: tuple[str, ...]) -> Floats:
    spearman, given = np.eye(len(names)), set()
    for number, correlation in enumerate(table.correlations, start=1):
        pair = frozenset(correlation.between)
        if len(pair & set(names)) != 2 or pair in given:
            raise Refusal(
                f"correlations.{number}.between", f"must be two of {', '.join(names)}, and each pair once."
            )
        given.add(pair)
        first, second = map(names.index, pair)
        spearman[first, second] = spearman[second, first] = correlation.spearman
    copula = normal_correlation(spearman)
    if np.linalg.eigvalsh(copula).min() < -1e-9:
        raise Refusal("correlations", "they contradict each other. Weaken some of them.")
    return copula

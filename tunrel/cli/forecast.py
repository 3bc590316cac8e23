"""`tunrel forecast`: rock quality ahead of the face."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tunrel.cli.fit import Missing, Real
from tunrel.cli.terminal import say, show_table, show_warnings
from tunrel.errors import InputError

if TYPE_CHECKING:
    from tunrel.site.forecast import Forecast


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def forecast(
    source: Annotated[Path, typer.Argument(help="A forecast file (.toml), or a log of the mapped stretch.")],
    out: Annotated[Path | None, _option("DIR", "Where results go. Default: results/NAME beside it.")] = None,
    end: Annotated[str | None, _option("CHAINAGE", "Where the forecast ends.")] = None,
    face: Annotated[str | None, _option("CHAINAGE", "Forecast from here; later rows check it.")] = None,
    step: Annotated[float | None, _option("METRES", "The spacing of the profile. Default: 5.")] = None,
    index: Annotated[str | None, _option("NAME", "Q, RMR or GSI, where the log has several.")] = None,
    sheet: Annotated[str | None, _option("NAME", "A workbook's sheet, or an AGS group.")] = None,
    probes: Annotated[str | None, _option("LOG", "Observations ahead of the face.")] = None,
    misreading: Annotated[
        float | None, _option("P", "The chance that a probe shows each neighbour of the true state.")
    ] = None,
    later: Annotated[str | None, _option("LOG", "Later mapping, for accuracy plots.")] = None,
    interpolation: Annotated[str | None, _option("NAME", "bayesian (the default) or pairwise.")] = None,
    missing: Missing = None,
    real: Real = None,
) -> None:
    """Forecast rock quality ahead of the face, by a Markov chain."""
    options = {
        "end": end,
        "face": face,
        "step": step,
        "index": index and index.upper(),
        "sheet": sheet,
        "missing": missing or None,
        "real": real or None,
        "probes": probes,
        "misreading": misreading,
        "later": later,
        "interpolation": interpolation,
    }
    given = {name: value for name, value in options.items() if value is not None}
    out = out or source.parent / "results" / source.stem
    if source.suffix.lower() != ".toml":
        _write(_from_log(source, given), out)
    elif given:
        raise InputError(f"--{next(iter(given))} is for a log. Set it under [forecast] in {source}.")
    else:
        run_forecast(source, out)


def check_forecast(path: Path) -> None:
    from tunrel.site.forecast_file import load_forecast

    loaded = load_forecast(path)
    first, last = loaded.chainages[[0, -1]]
    say(loaded.title)
    say(f"A forecast of {loaded.index} at {loaded.chainages.size} chainages, from {first:g} to {last:g}.")
    show_warnings(loaded.warnings)
    say(f"{path} is valid. It takes 0 model runs.")


def run_forecast(path: Path, out: Path) -> None:
    from tunrel.site.forecast_file import load_forecast

    _write(load_forecast(path), out)


def _from_log(log: Path, options: dict[str, Any]) -> "Forecast":
    from tunrel.inputs.schema.table import Refusal, validate
    from tunrel.site.forecast_file import build_forecast
    from tunrel.site.forecast_schema import ForecastTable

    try:
        table = validate(ForecastTable, {"log": str(log), **options}, "", "")
    except InputError as error:
        raise InputError(re.sub("^: ", "--", str(error), flags=re.MULTILINE)) from None
    try:
        return build_forecast(table, f"Forecast from {log.name}", log.name, Path())
    except Refusal as refusal:
        raise InputError(f"{log}: {'--' if refusal.key in options else ''}{refusal}") from None


def _write(loaded: "Forecast", out: Path) -> None:
    from tunrel.report.site.tables import forecast_tables, text_rows
    from tunrel.report.site.write import write_forecast_report
    from tunrel.site.forecast_results import check_folder, results_of, save

    check_folder(out)
    results = results_of(loaded)
    save(results, out)
    say(loaded.title)
    for table in forecast_tables(results):
        say(table.caption)
        show_table(table.header, text_rows(table))
    show_warnings(results["warnings"])
    say(f"Report: {write_forecast_report(out)}")

"""`tunrel fit`: from a log's column to a distribution."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import typer

from tunrel.cli.terminal import note, say, show_table, show_warnings
from tunrel.errors import InputError

Missing = Annotated[
    list[str] | None, typer.Option(metavar="MARK", help="What marks a missing value, such as -1. Repeatable.")
]
Real = Annotated[
    list[str] | None,
    typer.Option(metavar="NUMBER", help="A value that only looks like such a mark. Repeatable."),
]


def fit(
    log: Annotated[Path, typer.Argument(help="A log: CSV, aligned text, xlsx, xls or AGS.")],
    column: Annotated[str | None, typer.Option(metavar="NAME", help="The column to fit.")] = None,
    q_system: Annotated[
        bool,
        typer.Option("--q-system", help="Instead, sample Q from the columns RQD, Jn, Jr, Ja, Jw and SRF."),
    ] = False,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="A workbook's sheet, or an AGS group.")
    ] = None,
    missing: Missing = None,
    real: Real = None,
    lower: Annotated[float | None, typer.Option(help="The least possible value. Beta needs both.")] = None,
    upper: Annotated[float | None, typer.Option(help="The greatest possible value.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the plots and a report here.")
    ] = None,
) -> None:
    """Statistics of a log's column, and distributions ranked by BIC."""
    from tunrel.readers.logs.log import read_log, read_table
    from tunrel.readers.logs.marks import Marks, read_marks
    from tunrel.report.site.tables import fit_tables, q_system_tables, text_rows
    from tunrel.site.fit import fit_column

    if q_system and (column, lower, upper) != (None, None, None):
        raise InputError("--q-system reads its own six columns. Leave out --column, --lower and --upper.")
    if not q_system and column is None:
        names = read_log(log, sheet).names
        more = ", and more: --sheet lists those of one group" if len(names) > 30 else ""
        raise InputError(
            f"{log}: say which column to fit with --column. It has {', '.join(names[:30])}{more}."
        )
    table = read_table(log, sheet, ["SRF" if column is None else column], Marks.of(missing, real))
    fitted = None
    if column is None:
        from tunrel.site.probabilistic_q import q_from_log

        results = q_from_log(table)
    else:
        fitted = fit_column(table, column, *_bounds(lower, upper))
        results = fitted.to_dict()
    if as_json:
        _print_json(results)
    else:
        for each in q_system_tables(results) if q_system else fit_tables(results):
            say(each.caption)
            show_table(each.header, text_rows(each))
        show_warnings(results["warnings"])
        if results.get("best"):
            marks = {"missing": read_marks(missing) or None, "real": read_marks(real) or None}
            say(f"In a study: {_as_variable(log, results, sheet=sheet, **marks, lower=lower, upper=upper)}")
    if out is not None:
        from tunrel.report.site.write import write_fit_report

        (note if as_json else say)(f"Report: {write_fit_report(out, log.name, results, fitted)}")
    elif not as_json:
        say("Add --out DIR for the plots.")


def _as_variable(log: Path, results: dict[str, Any], **options: object) -> str:
    keys = {"log": log.name, "column": results["column"], "distribution": results["best"], **options}
    given = (f"{key} = {json.dumps(x, ensure_ascii=False)}" for key, x in keys.items() if x is not None)
    return f"{{ {', '.join(given)} }}"


def _bounds(lower: float | None, upper: float | None) -> tuple[float, float]:
    bounds = -math.inf if lower is None else lower, math.inf if upper is None else upper
    if not bounds[0] < bounds[1]:
        raise InputError("--lower must be a number below --upper.")
    return bounds


def _print_json(results: dict[str, Any]) -> None:
    print(json.dumps(results, indent=1, allow_nan=False))
    for warning in results["warnings"]:
        note(f"Warning: {warning}")

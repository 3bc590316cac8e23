"""`tunrel report`: the report again, from saved results."""

from pathlib import Path
from typing import Annotated

import typer

from tunrel.cli.terminal import note, say


def report(
    folder: Annotated[Path, typer.Argument(help="A folder that `tunrel run` wrote.")],
    width: Annotated[
        str | None, typer.Option(help="Of every figure: single (85 mm), double (175 mm), or millimetres.")
    ] = None,
) -> None:
    """Redraw the report from saved results, with no model run."""
    from tunrel.report.site.write import is_forecast_folder, write_forecast_report
    from tunrel.report.widths import typed_width
    from tunrel.report.write import write_report
    from tunrel.results_file import read_results
    from tunrel.runs.lock import folder_lock

    wide = None if width is None else typed_width(width)
    if is_forecast_folder(folder):
        page = write_forecast_report(folder, wide)
    else:
        read_results(folder)  # Refuses a wrong folder before a lock is left in it.
        with folder_lock(folder, note):
            page = write_report(folder, width=wide)
    say(f"Report: {page}")

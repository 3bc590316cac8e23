"""`tunrel report`: the report again, from saved results."""

from pathlib import Path
from typing import Annotated

import typer

from tunrel.cli.terminal import note, say


def report(folder: Annotated[Path, typer.Argument(help="A folder that `tunrel run` wrote.")]) -> None:
    """Redraw the report from saved results, with no model run."""
    from tunrel.report.site.write import is_forecast_folder, write_forecast_report
    from tunrel.report.write import write_report
    from tunrel.results_file import read_results
    from tunrel.runs.lock import folder_lock

    if is_forecast_folder(folder):
        page = write_forecast_report(folder)
    else:
        read_results(folder)  # Refuses a wrong folder before a lock is left in it.
        with folder_lock(folder, note):
            page = write_report(folder)
    say(f"Report: {page}")

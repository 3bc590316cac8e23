"""`tunrel run`: every analysis of a study, its files, and a short summary."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tunrel.cli.terminal import Status, note, say, show_table, show_warnings

if TYPE_CHECKING:
    from tunrel.api.results import Results


def run(
    study: Annotated[Path, typer.Argument(help="The study file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Where results go. Default: results/NAME beside NAME.toml."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Processes on this machine. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask scheduler's workers instead.")
    ] = None,
) -> None:
    """Run a study and write its report. Run it again to resume."""
    from tunrel.cli.forecast import run_forecast
    from tunrel.site.forecast_file import is_forecast_file

    out = out or study.parent / "results" / study.stem
    if is_forecast_file(study):
        run_forecast(study, out)
        return
    try:
        results = _run_study(study, out, workers, scheduler)
    except KeyboardInterrupt:
        note("Interrupted. Finished runs are saved: run the same command to resume.")
        raise typer.Exit(Status.INTERRUPTED) from None
    _summarise(results)
    say(f"Report: {out / 'report.html'}")
    if not results.converged:
        raise typer.Exit(Status.NOT_CONVERGED)


def _run_study(study: Path, out: Path, workers: int | None, scheduler: str | None) -> "Results":
    from tunrel.api.study import run_plan
    from tunrel.cli.progress import watching
    from tunrel.runs.cluster import connect
    from tunrel.study.analyses.plan import Plan
    from tunrel.study.definition import Definition

    plan = Plan.of(Definition.from_file(study))
    with nullcontext() if scheduler is None else connect(scheduler) as client, watching() as watcher:
        return run_plan(plan, out, workers, client, watcher)


def _summarise(results: "Results") -> None:
    from tunrel.api.summary import summary_sentences, summary_tables
    from tunrel.study.saved import SavedResults

    saved = SavedResults.of(results.to_dict())
    say(results.title)
    for header, rows in summary_tables(saved):
        show_table(header, rows)
    for sentence in summary_sentences(saved):
        say(sentence)
    show_warnings(results.warnings)
    total, computed = saved.runs["total"], saved.runs["computed"]
    say(f"Model runs: {computed} solved now, {max(total - computed, 0)} from the store.")

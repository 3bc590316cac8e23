"""Gathers the commands, and turns every way of ending into an exit status."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from tunrel.cli.check import check
from tunrel.cli.fit import fit
from tunrel.cli.forecast import forecast
from tunrel.cli.new import new
from tunrel.cli.report import report
from tunrel.cli.run import run as run_command
from tunrel.cli.terminal import Status, complain
from tunrel.errors import TunrelError
from tunrel.forks import allow_forks
from tunrel.version import VERSION

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in (new, check, run_command, report, fit, forecast):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"tunrel {VERSION}")
        raise typer.Exit


@app.callback()
def _tunrel(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release.")
    ] = False,
) -> None:
    """How likely is a tunnel's support to fail? Start with: tunrel new my-tunnel

    Exit status: 0 done, 2 bad input, 3 an analysis did not converge.
    """


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    try:
        app(list(arguments), prog_name="tunrel")
    except SystemExit as ending:
        return int(ending.code or 0)
    except (TunrelError, OSError) as error:
        complain(str(error))
        return Status.BAD_INPUT
    except Exception as error:
        if os.environ.get("TUNREL_DEBUG"):
            raise
        complain(f"a fault in tunrel ({type(error).__name__}: {error}). TUNREL_DEBUG=1 shows where.")
        return Status.FAULT
    return Status.DONE


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A legacy code page has no Greek letters.
            stream.reconfigure(errors="replace")
    allow_forks()
    # A full collection walks all that is imported, so have few of them, and none at the exit.
    gc.set_threshold(*gc.get_threshold()[:2], 100)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)

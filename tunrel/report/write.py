"""Writing a results folder's report, figures, tables and fields."""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path

from tunrel.errors import InputError
from tunrel.forks import standing_by
from tunrel.report.evidence import Evidence

REPORT_FILE = "report.html"
_LIST_FILE = ".report-files"
"""Names what the last report wrote, so that the next removes its stale files and none of the user's."""
_OWN_FILE = re.compile(r"(figures|tables|fields)/[a-z0-9][a-z0-9_.-]*")


Draft = tuple[Evidence, Path, float | None]
"""What to draw, the path of its page, and the width of its figures."""


def _prepare() -> None:
    import_module("tunrel.report.compose")
    import_module("tunrel.report.font").slim_font()


def _compose(draft: Draft, workers: int = 1) -> None:
    from tunrel.report.compose import compose  # Slow to import.

    compose(*draft, workers)


@contextmanager
def report_writer(workers: int) -> Iterator[Callable[[Path], Path]]:
    """Yields `write_report`. Given a worker to spare, the libraries that draw are loaded in the meantime."""
    with standing_by(_prepare, partial(_compose, workers=workers), workers) as compose:
        yield partial(write_report, compose=compose)


def write_report(
    folder: str | Path, compose: Callable[[Draft], None] = _compose, width: float | None = None
) -> Path:
    """Draw everything from the files that a run saved in `folder`, and return the page's path.

    `width` is that of every figure, in inches. Left out, each has its own.
    """
    folder = Path(folder)
    evidence = Evidence.load(folder)
    try:
        # The earlier report stays whole until all of this one is written.
        with tempfile.TemporaryDirectory(dir=folder, prefix=".report-") as draft:
            compose((evidence, Path(draft, REPORT_FILE), width))
            _publish(Path(draft), folder)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write the report ({error.strerror or error}). Free some space, or close "
            "any program that holds one of its files, and run `tunrel report` on the folder."
        ) from error
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"{folder}: the saved results cannot be drawn ({type(error).__name__}: {error}). If they were "
            "edited, run the study again; its stored runs are reused."
        ) from error
    return folder / REPORT_FILE


def _publish(draft: Path, folder: Path) -> None:
    listing = folder / _LIST_FILE
    earlier = listing.read_text(encoding="ascii", errors="replace").split() if listing.is_file() else []
    names = sorted(path.relative_to(draft).as_posix() for path in draft.glob("*/*"))
    (draft / _LIST_FILE).write_text("\n".join(names), encoding="ascii")
    for name in set(earlier) - set(names):
        if _OWN_FILE.fullmatch(name):
            (folder / name).unlink(missing_ok=True)
    for name in [_LIST_FILE, *names, REPORT_FILE]:
        (folder / name).parent.mkdir(exist_ok=True)
        (draft / name).replace(folder / name)

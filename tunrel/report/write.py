"""Writing a results folder's report, figures, tables and fields."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tunrel.errors import InputError
from tunrel.report.answers import answers, findings, headlines, model_doubt, shared_notes
from tunrel.report.contents import contents
from tunrel.report.drawing import Drawing, Picture, save
from tunrel.report.evidence import Evidence
from tunrel.report.page import write_page
from tunrel.report.table import Table, save_table
from tunrel.report.vtu import write_fields

REPORT_FILE = "report.html"
_LIST_FILE = ".report-files"
"""Names what the last report wrote, so that the next removes its stale files and none of the user's."""
_OWN_FILE = re.compile(r"(figures|tables|fields)/[a-z0-9][a-z0-9_.-]*")


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: list[Table | list[Picture]]
    """Pictures that follow one another share a grid."""


def write_report(folder: str | Path) -> Path:
    """Draw everything from the files that a run saved in `folder`, and return the page's path."""
    folder = Path(folder)
    evidence = Evidence.load(folder)
    try:
        # The earlier report stays whole until all of this one is written.
        with tempfile.TemporaryDirectory(dir=folder, prefix=".report-") as draft:
            _write(evidence, Path(draft))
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


def _write(evidence: Evidence, folder: Path) -> None:
    undrawn: list[str] = []
    chapters = [_chapter(title, items, folder, undrawn) for title, items in contents(evidence).items()]
    write_fields(evidence.detail, folder / "fields")
    found = answers(evidence)
    write_page(
        folder / REPORT_FILE,
        "templates/report.html",
        title=evidence.results.title,
        mean_run=evidence.results.mean_run,
        doubt=model_doubt(evidence),
        answers=found,
        notes=shared_notes(found),
        headlines=headlines(evidence),
        findings=findings(evidence),
        warnings=[*evidence.results.warnings, *undrawn],
        assumptions=evidence.results.assumptions,
        chapters=chapters,
        provenance=_provenance(evidence),
        study_text=evidence.results.provenance.get("study_text"),
    )


def _chapter(title: str, items: list[Drawing | Table], folder: Path, undrawn: list[str]) -> Chapter:
    blocks: list[Table | list[Picture]] = []
    for item in items:
        if isinstance(item, Table):
            save_table(item, folder / "tables")
            blocks.append(item)
            continue
        try:
            picture = save(item, folder / "figures")
        except (ArithmeticError, ValueError, RuntimeError) as error:  # one figure must not cost the answer
            undrawn.append(f"The figure {item.name} could not be drawn from these results ({error}).")
            continue
        if blocks and isinstance(blocks[-1], list):
            blocks[-1].append(picture)
        else:
            blocks.append([picture])
    return Chapter(title, blocks)


def _provenance(evidence: Evidence) -> list[str]:
    origin, runs = evidence.results.provenance, evidence.results.runs
    versions = {key: origin[key] for key in ("tunrel", "python") if key in origin} | origin.get(
        "versions", {}
    )
    lines = {
        "Study": origin.get("study_file"),
        "Model": evidence.results.model,
        "Runs": runs
        and ", ".join(f"{runs[status]} {status}" for status in ("solved", "collapsed", "failed")),
        "Seeds": ", ".join(f"{item['seed']} for {item['method']}" for item in origin.get("seeds", [])),
        "Versions": ", ".join(f"{name} {version}" for name, version in versions.items()),
        "Platform": origin.get("platform"),
    }
    return [f"{name}: {text}" for name, text in lines.items() if text]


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

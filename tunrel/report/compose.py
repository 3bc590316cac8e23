"""Draws a report's figures, and writes them with its tables, fields and page."""

import gc
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tunrel.forks import shared_out
from tunrel.report.answers import answers, findings, headlines, model_doubt, shared_notes
from tunrel.report.contents import contents
from tunrel.report.drawing import Drawing, Picture, save
from tunrel.report.evidence import Evidence
from tunrel.report.font import font_families
from tunrel.report.page import write_page
from tunrel.report.table import Table, save_table
from tunrel.report.vtu import write_fields


@dataclass(frozen=True)
class Chapter:
    title: str
    blocks: list[Table | list[Picture]]
    """Pictures that follow one another share a grid."""


def compose(evidence: Evidence, page: Path, width: float | None, workers: int) -> None:
    folder, listed = page.parent, contents(evidence)
    drawings = [item for items in listed.values() for item in items if isinstance(item, Drawing)]
    pictures = _pictures(drawings, folder / "figures", width, workers)
    undrawn = [picture for picture in pictures.values() if isinstance(picture, str)]
    chapters = [_chapter(title, items, pictures, folder) for title, items in listed.items()]
    write_fields(evidence.detail, folder / "fields")
    found = answers(evidence)
    write_page(
        page,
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


def _pictures(
    drawings: list[Drawing], folder: Path, width: float | None, workers: int
) -> dict[str, Picture | str]:
    if drawings:
        font_families()  # Once for all the workers.
    gc.freeze()  # Collecting a figure then walks nothing older.
    try:
        saved = shared_out(partial(_picture, folder, width), drawings, workers)
    finally:
        gc.unfreeze()
    return {drawing.name: picture for drawing, picture in zip(drawings, saved, strict=True)}


def _picture(folder: Path, width: float | None, drawing: Drawing) -> Picture | str:
    """Or a warning, since one figure must not cost the answer."""
    try:
        return save(drawing, folder, width)
    except (ArithmeticError, ValueError, RuntimeError) as error:
        return f"The figure {drawing.name} could not be drawn from these results ({error})."
    finally:
        gc.collect()  # Its cycles hold megabytes of pixels.


def _chapter(
    title: str, items: list[Drawing | Table], pictures: Mapping[str, Picture | str], folder: Path
) -> Chapter:
    blocks: list[Table | list[Picture]] = []
    for item in items:
        if isinstance(item, Table):
            save_table(item, folder / "tables")
            blocks.append(item)
        elif isinstance(picture := pictures[item.name], Picture):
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

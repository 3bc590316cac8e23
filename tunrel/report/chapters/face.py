"""The advancing face at the mean values."""

from collections.abc import Iterator
from functools import partial

from tunrel.arrays import Floats
from tunrel.report.chapters.support import force_label
from tunrel.report.drawing import Drawing, Panel
from tunrel.report.evidence import Evidence
from tunrel.report.plots.face import plot_along_tunnel, plot_yield_round_face


def _curves(evidence: Evidence, prefix: str, scale: float) -> dict[str, Floats]:
    names = {key: key.removeprefix(prefix) for key in evidence.detail if key.startswith(prefix)}
    return {
        "Round by round" if name == "wall" else name.capitalize(): scale * evidence.detail[key]
        for key, name in names.items()
    }


def _subject(evidence: Evidence) -> str:
    return "of the equivalent circle, " * (evidence.results.model == "fem") + "at the mean values"


def along_the_tunnel(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "face.distance" not in detail:
        return
    plot, bare = partial(plot_along_tunnel, distance=detail["face.distance"]), detail.get("face.bare")
    moved = _curves(evidence, "face.displacement.", 1000)
    panels: list[Panel] = [
        partial(
            plot, curves=moved, label="Wall displacement (mm)", bare=None if bare is None else 1000 * bare
        )
    ]
    if thrusts := _curves(evidence, "face.thrust.", 1):
        panels.append(partial(plot, curves=thrusts, label=force_label("thrust")))
    drawn = "(a) Displacement and (b) thrust" if thrusts else "Displacement"
    caption = f"{drawn} along the tunnel, {_subject(evidence)}, as means over a round."
    if bare is not None:
        caption += (
            " The bare profile is that of Vlachopoulos and Diederichs (2009), for the tunnel with no lining."
        )
        caption += " It is scaled to the wall's greatest movement in plane strain." * (
            "solid.planes" in detail
        )
    yield Drawing("advancing-face", caption, panels, columns=len(panels))


def yield_round_the_face(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "face.yield" not in detail:
        return
    is_solid, start = "solid.planes" in detail, detail.get("face.lining_start")
    panel = partial(
        plot_yield_round_face,
        stations=detail["face.stations"],
        radii=detail["face.radii"],
        indicator=detail["face.yield"],
        wall=float(detail["face.wall"]),
        lining_start=None if start is None else float(start),
        label="Height above the centroid (m)" if is_solid else "Distance from the axis (m)",
    )
    plane = ", through the crown" * is_solid
    caption = f"The yielded zone round the face{plane}, {_subject(evidence)}, just after a round is dug."
    caption += " No ground yields." * (not (detail["face.yield"] > 0).any())
    yield Drawing("face-yield", caption, [panel], height=2.6, wide=True, growth=0.7)

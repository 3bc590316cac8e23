"""Forces in the liner and the bolts at the mean values."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from tunrel.arrays import Floats
from tunrel.inputs.labels import response_label
from tunrel.inputs.schema.limits import response_kind
from tunrel.report.drawing import Drawing, Panel
from tunrel.report.evidence import Evidence
from tunrel.report.factor_notes import envelope_note, safety_note
from tunrel.report.plots.liner import (
    Ring,
    plot_bolt_forces,
    plot_bolt_map,
    plot_capacity,
    plot_force_along_ring,
    plot_ring_diagram,
    plot_safety_along_ring,
)
from tunrel.report.shear import shear_diagram

FORCES = ("thrust", "moment", "shear")
_PARTS = ("concrete", "ribs")
_FACTORS = (1, 1.4)


def force_label(force: str, part: str = "") -> str:
    label, unit = response_label(force), response_kind(f"{part}.{force}").unit
    assert label is not None
    return str(label.in_unit(unit + " per rib" * (part == "ribs")))


def drawn_force(ring: Ring, detail: Mapping[str, Floats], force: str, of: str = "liner") -> Floats:
    """Its readings round the ring, or each row of them, but for the shear's saw-tooth."""
    readings = detail[f"{of}.{force}"]
    if force != "shear":
        return readings
    return np.apply_along_axis(shear_diagram, -1, readings, detail["liner.position"], ring.closed)


def ring_of(evidence: Evidence) -> Ring:
    return Ring.of(evidence.detail["liner.position"], evidence.detail["liner.normal"])


def _parts(evidence: Evidence) -> list[str]:
    return [part for part in _PARTS if f"liner.{part}.thrust" in evidence.detail]


def liner_forces(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "liner.position" not in detail:
        return
    ring = ring_of(evidence)
    panels: list[Panel] = [
        partial(
            plot_ring_diagram,
            ring=ring,
            force=drawn_force(ring, detail, force),
            readings=detail[f"liner.{force}"],
            label=force_label(force),
            side=-1 if force == "moment" else 1,
        )
        for force in FORCES
    ]
    caption = (
        "Liner forces at the mean values: (a) thrust; (b) moment, on the stretched side; (c) shear. Light is "
        "positive and dark negative. A dot marks the greatest magnitude."
    )
    width, height = np.ptp(ring.position, axis=0)
    yield Drawing(
        "liner-diagrams",
        caption,
        panels,
        columns=3,
        height=1.35 + 1.15 * min(height / width, 1.6),
        growth=0.6,
    )

    panels = [
        partial(
            plot_force_along_ring,
            ring=ring,
            force=drawn_force(ring, detail, force),
            readings=detail[f"liner.{force}"],
            label=force_label(force),
        )
        for force in FORCES
    ]
    factors = {part.capitalize(): detail[f"liner.{part}.fos"] for part in _parts(evidence)}
    panels.append(partial(plot_safety_along_ring, ring=ring, curves=factors or {"": detail["liner.fos"]}))
    caption = (
        "The liner at the mean values: (a) thrust; (b) moment; (c) shear; (d) factor of safety. Distance is "
        "positive to the right. The line of shear keeps each element's mean. Dots are the readings that the "
        "responses come from."
    )
    yield Drawing("liner-forces", caption + safety_note(evidence), panels, columns=2, height=2)


def capacities(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    for part in _parts(evidence):
        panels: list[Panel] = [
            partial(
                plot_capacity,
                envelopes={factor: detail[f"capacity.{part}.{factor}.thrust_{force}"] for factor in _FACTORS},
                thrust=detail[f"liner.{part}.thrust"],
                force=detail[f"liner.{part}.{force}"],
                fails=detail[f"liner.{part}.fos"] < 1,
                labels=(force_label(force, part), force_label("thrust", part)),
            )
            for force in ("moment", "shear")
        ]
        caption = (
            f"Capacity of the {part} in thrust with (a) moment and (b) shear: the envelopes for factors of "
            "safety (FoS) of 1 and 1.4, and the static forces at the mean values. "
            f"The lowest factor is {detail[f'liner.{part}.fos'].min():.3g}."
        )
        if (detail[f"liner.{part}.fos"] < 1).any():
            caption += " A cross is a point that lies outside the envelope in either plot."
        caption += envelope_note(evidence, part)
        yield Drawing(f"capacity-{part}", caption, panels, columns=2, height=2.8)


def bolts(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "bolts.force" in detail:
        position, force = detail["bolts.position"], detail["bolts.force"]
        wall = detail["mesh.nodes"][detail["mesh.wall"][:, [0, 2, 1]]]
        panels: list[Panel] = [
            partial(plot_bolt_map, wall=wall, position=position, force=force),
            partial(plot_bolt_forces, position=position, force=force),
        ]
        caption = "Force in the bolts at the mean values, positive in tension: (a) in place; (b) along each."
        yield Drawing("bolts", caption, panels, columns=2)

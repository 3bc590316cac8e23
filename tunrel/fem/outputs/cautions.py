"""The warnings that say where a result lies outside what the model can be trusted for."""

from tunrel.analytic.ldp import face_cautions
from tunrel.fem.outputs.box import box_cautions, yielded_extent
from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.fem.outputs.water import water_cautions
from tunrel.fem.staging.collapse import stabilisation_share
from tunrel.fem.staging.construction import Construction
from tunrel.label import Label

SMALL_STRAIN = 0.1
"""Wall displacement over radius, beyond which the change of geometry matters."""
_FEWEST_LINED_ELEMENTS, _FEWEST_ROUND_FLATS = 24, 48
_SNAP = 0.02
BRITTLE = {
    "brittle": "Brittle ground has broken. Its yield front is unstable and grows lobes on fine meshes, so "
    "responses vary with the mesh, and unevenly with the inputs, by several percent. Prefer sampling to FORM."
}


def strain_cautions(wall: str, closure: float) -> dict[str, str]:
    sentence = (
        f"The {wall} closes by {closure:.0%} of the radius, beyond the small strain that the model assumes."
    )
    return {"large-strain": sentence} if closure > SMALL_STRAIN else {}


def _soundness(solved: Solved) -> Findings:
    """The worst out-of-balance force, and the stabilisation's greatest share of the work.

    A far-face run counts too, here and in the warnings, for it decides when the support goes in.
    """
    built, runs = solved.built, solved.runs
    found = {code: text for run in reversed(runs) for code, text in run.warnings.items()}
    if solved.far_face:
        found |= face_cautions(yielded_extent(solved.far_face))
    found |= box_cautions(runs) | _mesh_cautions(runs) | water_cautions(solved.empty or built)
    moved = built.movement("displacement", built.u + solved.unseen)
    greatest = max(moved, solved.far_face.displacement if solved.far_face else 0.0)
    wall = "wall" if greatest <= moved * 1.000001 else "unsupported wall"
    found |= strain_cautions(wall, greatest / built.space.mesh.equivalent_radius)
    found |= BRITTLE if any(run.ground.damage.any() for run in runs) else _snap_cautions(runs)
    residual, share = max(run.structure.residual for run in runs), max(map(stabilisation_share, runs))
    return Findings({"residual": residual, "stabilisation_share": share}, found)


def _snap_cautions(runs: list[Construction]) -> dict[str, str]:
    share = max(
        run.space.wall.greatest_displacement(run.structure.crept + 0 * run.u) / (run.displacement or 1.0)
        for run in runs
    )
    sentence = (
        f"The ground gave way on a shear band, and {share:.0%} of the wall's displacement came from that. "
        "It depends on the mesh and jumps with the inputs. Compare with another mesh.wall_elements."
    )
    return {"shear-band": sentence} if share > _SNAP else {}


def _mesh_cautions(runs: list[Construction]) -> dict[str, str]:
    elements = runs[0].space.mesh.wall_elements
    laws = {law for run in runs for law, _ in run.ground.materials.grouped(run.ground.plastic_shear > 0)}
    needed = max(
        [_FEWEST_LINED_ELEMENTS * bool(runs[0].tunnel.liner), *(law.fewest_wall_elements for law in laws)]
    )
    if laws and runs[0].tunnel.liner and runs[0].space.wall.flatness == 1 and elements < _FEWEST_ROUND_FLATS:
        sentence = (
            f"With {elements} elements round the wall, the liner of a flat wall in yielding ground can take "
            f"only half its true thrust. Use at least {_FEWEST_ROUND_FLATS}: raise mesh.wall_elements, or "
            "refine your own mesh."
        )
        return {"coarse-mesh": sentence}
    if elements < needed:
        sentence = (
            f"With {elements} elements round the wall, displacements and the liner's forces can be out by "
            f"5% to 20%. Use at least {needed}: raise mesh.wall_elements, or refine your own mesh."
        )
        return {"coarse-mesh": sentence}
    if laws and (extent := max(map(yielded_extent, runs))) > min(law.widest_yield for law in laws):
        sentence = (
            f"The rock yields out to {extent:.1f} radii, where the mesh is coarse, and displacements can be "
            "10% to 20% too high. Compare with a higher mesh.wall_elements."
        )
        return {"wide-yield": sentence}
    return {}


_UNITS = {"residual": "", "stabilisation_share": ""}
_LABELS = {
    "residual": Label("out-of-balance force, relative"),
    "stabilisation_share": Label("penalty's share of the work"),
}
SOUNDNESS = Response(_UNITS, lambda tunnel: _UNITS, _soundness, _LABELS)

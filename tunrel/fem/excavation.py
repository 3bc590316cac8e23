"""The sequence of digging, relaxing and supporting."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

from tunrel.errors import CollapseError, InputError, SolveError
from tunrel.fem.collapse import BARE, Unravelling, require_cohesion, require_standing
from tunrel.fem.core_replacement import Cores
from tunrel.fem.discretisation import Discretisation
from tunrel.fem.equilibrium import TOLERANCE
from tunrel.fem.search import seek
from tunrel.fem.stepping import advance
from tunrel.fem.structure import State
from tunrel.fem.works import Works
from tunrel.tunnel import Excavation, Installation, Stage, Tunnel


def excavate_unsupported(grid: Discretisation, tunnel: Tunnel) -> Works:
    """The section far behind the face, had it no support."""
    bare = replace(tunnel, excavation=Excavation(), liner=None, bolts=None)
    try:
        return excavate(grid, bare, _as_given)
    except Unravelling:
        raise
    except CollapseError:
        raise SolveError(
            "The section would collapse with no support, so no displacement profile can say where the "
            "face is. Install the support by relaxation, not by support_distance."
        ) from None


def _as_given(installation: Installation) -> Installation:
    return installation


def excavate(grid: Discretisation, tunnel: Tunnel, resolve: Callable[[Installation], Installation]) -> Works:
    """Run every stage. `resolve` turns a distance behind the face into a wall displacement."""
    plan = tunnel.excavation
    if len(plan.stages) != grid.mesh.stage.max():
        raise InputError(
            f"The mesh is dug in {grid.mesh.stage.max()} stages, but {len(plan.stages)} are given."
        )
    works = Works(grid, tunnel)
    for stage in plan.stages:
        works.dig()
        supports = _supports(works, stage, resolve)
        by_cores = plan.method == "core-replacement" and (supports or plan.core_moduli)
        if by_cores and len(plan.stages) > 1:
            raise InputError('Excavation in several stages needs method = "stress-release".')
        cores = Cores(works) if by_cores else None
        if cores is not None:
            for modulus in plan.core_moduli:
                cores.replace(modulus)
        for target, together in groupby(supports, key=itemgetter(0)):
            if not plan.core_moduli:
                _relax(works, cores, target)
            require_standing(works)
            for _, install in together:
                install()
        require_cohesion(works)
        works.release(0.0)
        require_standing(works)
    return works


def _supports(
    works: Works, stage: Stage, resolve: Callable[[Installation], Installation]
) -> list[tuple[Installation, Callable[[], None]]]:
    offered = (
        (works.tunnel.bolts, stage.bolts, works.install_bolts),
        (works.tunnel.liner, stage.liner, works.install_liner),
    )
    supports = [(resolve(when), install) for support, when, install in offered if support and when]
    if len({when.measure for when, _ in supports}) > 1:
        raise InputError(
            "Give every support of a stage by relaxation, or every one by displacement or distance."
        )
    return sorted(supports, key=lambda support: support[0].value)


def _relax(works: Works, cores: Cores | None, target: Installation) -> None:
    if target.measure == "relaxation" and (cores is None or target.value >= 1):
        if 1 - target.value < works.unreleased:
            works.release(1 - target.value)
    elif cores is not None:
        cores.relax_to(target)
    else:
        _release_to_displacement(works, target.value)
    if works.unreleased < BARE:
        works.warnings["late-support"] = (
            "The wall had stopped moving before a support went in, so that stage puts no load on it. "
            "Install it earlier if that is not meant."
        )


def _release_to_displacement(works: Works, target: float) -> None:
    structure, guess = works.structure(), 0 * works.state.u

    def trial(drop: float) -> tuple[float, State]:
        loads = works.load_at(works.unreleased), works.load_at(works.unreleased - drop)
        state = advance(structure, works.state, loads, guess * drop, TOLERANCE)
        return works.displacement(state) / target - 1, state

    for share in works.steps_to(0.0):
        moved, whole = works.displacement(works.state), works.unreleased - share
        if moved >= target * (1 - 1e-5) or whole <= 0:
            return
        drop, state = seek(trial, moved / target - 1, whole, whole)
        guess = (state.u - works.state.u) / drop
        works.accept(state, share if drop == whole else works.unreleased - drop)
        if drop < whole:
            return

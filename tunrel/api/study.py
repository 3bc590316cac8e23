"""A study, as a user's script sees it."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from threadpoolctl import ThreadpoolController

from tunrel.api.results import Results
from tunrel.api.solution import Solution
from tunrel.api.stores import FolderStore, TemporaryStore
from tunrel.api.warner import Warner, warn
from tunrel.errors import InputError
from tunrel.files import make_folder
from tunrel.models.choice import MODELS
from tunrel.models.model import TunnelModel
from tunrel.reliability.problem import Problem
from tunrel.report.write import report_writer
from tunrel.runs.attempt import finite_output
from tunrel.runs.batch import Batch
from tunrel.runs.evaluator import Evaluator, count_workers
from tunrel.runs.lock import folder_lock
from tunrel.runs.run import Output
from tunrel.runs.table import Table
from tunrel.study.analyses.plan import Plan
from tunrel.study.definition import Definition
from tunrel.study.description import describe
from tunrel.study.execution import execute
from tunrel.study.factored import reliability_warnings
from tunrel.study.problems import (
    Evaluate,
    MarginFunction,
    checked_functions,
    function_problem,
    members,
    problem_of,
    targets,
)
from tunrel.study.saved import SavedResults, earlier_provenance
from tunrel.study.session import Watcher

if TYPE_CHECKING:
    from distributed import Client
    from pandas import Series

Inputs: TypeAlias = "Mapping[str, float | str] | Series"
"""By path. A Series is what a row of `Results.runs` gives."""


class Study:
    """A tunnel, its uncertain inputs, its limit states and its analyses.

    `tables` has the keys of a study file. Files that it names are found from `folder`.
    """

    def __init__(self, tables: Mapping[str, Any], *, folder: str | os.PathLike[str] = ".") -> None:
        self._plan, self._store = Plan.of(Definition(tables, folder=Path(folder))), TemporaryStore()
        self._warner = Warner()

    @classmethod
    def _of(cls, definition: Definition, parent: "Study | None" = None) -> "Study":
        study = cls.__new__(cls)
        study._plan, study._store = Plan.of(definition), parent._store if parent else TemporaryStore()
        study._warner = Warner(parent._warner if parent else None)
        return study

    def __repr__(self) -> str:
        return f"<Study {self.title!r}>"

    @property
    def title(self) -> str:
        return self._plan.definition.title

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        """A copy with keys replaced by path, as in `{"ground.ucs.cov": 0.2}`. `None` removes a key."""
        return self._of(self._plan.definition.changed(changes), self)

    def evaluate(self, inputs: "Inputs | None" = None) -> dict[str, float]:
        """Solve one realisation: any inputs by path, the rest at their means. Returns responses by name.

        Raises `CollapseError` or `SolveError`. Warnings are issued as Python warnings.
        """
        complete, model = self._one_run(inputs)
        with self._threads.limit(limits=1):  # As in `run`, so that both give the same digits.
            return _responses(model(complete))

    def solve(self, inputs: "Inputs | None" = None) -> Solution:
        """As `evaluate`, with the fields of the ground and the forces in its support, at every stage."""
        definition = self._plan.definition
        if not MODELS[definition.model_name].has_mesh:
            raise InputError(
                f"{definition.source}: the {definition.model_name} model has no mesh, and so no fields. Use "
                'study.evaluate for its responses, or set model = "fem".'
            )
        complete, model = self._one_run(inputs)
        with self._threads.limit(limits=1):
            output, snapshots = model.follow(complete)
        described = SavedResults(
            title=self.title,
            model=definition.model_name,
            responses=_responses(output),
            warnings=[],
            analyses=[],
            provenance={},
            **describe(definition, output.responses),
        )
        # With no shape there is no sketch, which would show the study's inputs as this realisation's.
        named = [one for one in described.inputs or () if one["name"] != "section.shape"]
        return Solution(replace(described, inputs=named, outline=None), tuple(snapshots))

    def problem(
        self,
        limit_state: str | None = None,
        *,
        function: MarginFunction | Mapping[str, MarginFunction] | None = None,
        store: str | os.PathLike[str] | None = None,
        workers: int | None = None,
        client: "Client | None" = None,
    ) -> Problem:
        """A limit state as a `Problem`; with none named, the series system of them all.

        Or give a `function`, which takes a run's responses by name and its inputs by path, in one dict, and
        returns a margin that fails at 0 or less. It runs in this process. A dict of them is a series system.

        The problems of a study and of its changed copies share their runs. With `store`, runs are kept in
        that folder instead, as `run` keeps them. Each kind of warning is issued once, as a Python warning.
        """
        definition = self._plan.definition
        pose = _posing(definition, limit_state, function)
        kept = self._store if store is None else FolderStore(store)
        evaluator = Evaluator(definition.model(), store=kept.store, workers=workers, client=client)
        # A problem is a reliability analysis, though the study may list none.
        known = [*self._plan.warnings, *reliability_warnings(definition.factors)]
        self._warner.once({sentence: sentence for sentence in known})

        def evaluate(inputs: Table) -> Batch:
            with kept.held():
                runs = evaluator.evaluate(inputs)
            for ending in runs.counts():
                self._warner.once(ending.warnings, "In one or more runs: ")
            return runs

        return pose(evaluate)

    def run(
        self,
        out: str | os.PathLike[str] | None = None,
        *,
        workers: int | None = None,
        client: "Client | None" = None,
    ) -> Results:
        """Run every analysis: on `workers` processes (default: one a core), or on a Dask `client`.

        With `out`, the report and the runs are written to that folder, and a second call resumes from them.
        """
        return run_plan(self._plan, None if out is None else Path(out), workers, client, _WarningWatcher())

    def _one_run(self, inputs: "Inputs | None") -> tuple[dict[str, float], TunnelModel]:
        definition = self._plan.definition
        given: Any = inputs.to_dict() if inputs is not None and hasattr(inputs, "to_dict") else inputs
        complete = definition.model_inputs(definition.check_inputs({} if given is None else given))
        model = definition.model()
        self._warner.once({sentence: sentence for sentence in definition.warnings})
        return complete, model

    @cached_property
    def _threads(self) -> ThreadpoolController:
        return ThreadpoolController()


def _responses(output: Output) -> dict[str, float]:
    output = finite_output(output)
    for sentence in output.warnings.values():
        warn(sentence)
    return dict(output.responses)


def _posing(
    definition: Definition,
    limit_state: str | None,
    function: MarginFunction | Mapping[str, MarginFunction] | None,
) -> Callable[[Evaluate], Problem]:
    """Refuses what cannot be posed before anything is meshed or written."""
    if callable(limit_state) or isinstance(limit_state, Mapping):
        raise InputError("Give a margin by keyword, as in study.problem(function=...).")
    if function is not None:
        if limit_state is not None:
            raise InputError("Give a limit state's name or a function, not both.")
        return partial(function_problem, definition, functions=checked_functions(function))
    if not definition.limit_states:
        raise InputError(
            f"{definition.source}: there is no limit state. Add a [limit_states.NAME] table, or give "
            "study.problem a function."
        )
    names = members(definition, targets(definition)[-1] if limit_state is None else limit_state)
    return partial(problem_of, definition, names=names)


class _WarningWatcher(Watcher):
    def note(self, text: str) -> None:
        warn(text)


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file. Nothing is meshed or solved yet."""
    return Study._of(Definition.from_file(Path(path)))


def run_plan(plan: Plan, folder: Path | None, workers: int | None, client: Any, watcher: Watcher) -> Results:
    plan.refuse_what_cannot_run()
    workers = count_workers(workers)
    if folder is None:
        return Results._of(execute(plan, None, workers, client, watcher))
    make_folder(folder)
    with report_writer(1 if client else workers) as write_report, folder_lock(folder, watcher.note):
        earlier_provenance(folder)  # Results of a newer format are refused before any work is done.
        outcome = execute(plan, folder, workers, client, watcher)
        watcher.begin("the report", None)
        write_report(folder)
    return Results._of(outcome)

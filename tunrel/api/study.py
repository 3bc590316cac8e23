"""A study, as a user's script sees it."""

import os
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController

from tunrel.api.results import Results
from tunrel.errors import InputError
from tunrel.files import make_folder
from tunrel.reliability.problem import Problem
from tunrel.report.write import report_writer
from tunrel.runs.attempt import finite_output
from tunrel.runs.batch import Batch
from tunrel.runs.evaluator import Evaluator, count_workers
from tunrel.runs.lock import folder_lock
from tunrel.runs.store import Store
from tunrel.runs.table import Table
from tunrel.study.analyses.plan import Plan
from tunrel.study.definition import Definition
from tunrel.study.execution import execute
from tunrel.study.problems import limit_state_problem, targets
from tunrel.study.saved import earlier_provenance
from tunrel.study.session import Watcher


class Study:
    """A tunnel, its uncertain inputs, its limit states and its analyses.

    `tables` has the keys of a study file. Files that it names are found from `folder`.
    """

    def __init__(self, tables: Mapping[str, Any], *, folder: str | os.PathLike[str] = ".") -> None:
        self._plan = Plan.of(Definition(tables, folder=Path(folder)))

    @classmethod
    def _of(cls, definition: Definition) -> "Study":
        study = cls.__new__(cls)
        study._plan = Plan.of(definition)
        return study

    def __repr__(self) -> str:
        return f"<Study {self.title!r}>"

    @property
    def title(self) -> str:
        return self._plan.definition.title

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        """A copy with keys replaced by path, as in `{"ground.ucs.cov": 0.2}`. `None` removes a key."""
        return self._of(self._plan.definition.changed(changes))

    def evaluate(self, inputs: Mapping[str, float | str] | None = None) -> dict[str, float]:
        """Solve one realisation: any inputs by path, the rest at their means. Returns responses by name.

        Raises `CollapseError` or `SolveError`. Warnings are issued as Python warnings.
        """
        definition = self._plan.definition
        complete = definition.model_inputs(definition.check_inputs({} if inputs is None else inputs))
        model = definition.model()
        self._warn_once({sentence: sentence for sentence in definition.warnings})
        with self._threads.limit(limits=1):  # As in `run`, so that both give the same digits.
            output = finite_output(model, complete)
        for sentence in output.warnings.values():
            warnings.warn(sentence, stacklevel=2)
        return dict(output.responses)

    def problem(
        self, limit_state: str | None = None, *, workers: int | None = None, client: Any = None
    ) -> Problem:
        """A limit state as a `Problem`; with none named, the series system of them all.

        The problems of one study share their runs. Each kind of warning is issued once, as a Python warning.
        """
        definition = self._plan.definition
        if not definition.limit_states:
            raise InputError(
                f"{definition.source}: there is no limit state. Add a [limit_states.NAME] table."
            )
        evaluator = Evaluator(definition.model(), store=self._store, workers=workers, client=client)
        target = targets(definition)[-1] if limit_state is None else limit_state
        self._warn_once({sentence: sentence for sentence in self._plan.warnings})

        def evaluate(inputs: Table) -> Batch:
            runs = evaluator.evaluate(inputs)
            for ending in runs.counts():
                for code, sentence in ending.warnings.items():
                    if code not in self._warned:
                        self._warn_once({code: f"In one or more runs: {sentence}"})
            return runs

        return limit_state_problem(definition, evaluate, target)

    def run(
        self, out: str | os.PathLike[str] | None = None, *, workers: int | None = None, client: Any = None
    ) -> Results:
        """Run every analysis: on `workers` processes (default: one a core), or on a Dask `client`.

        With `out`, the report and the runs are written to that folder, and a second call resumes from them.
        """
        return run_plan(self._plan, None if out is None else Path(out), workers, client, _Warner())

    def _warn_once(self, sentences: Mapping[str, str]) -> None:
        for code, sentence in sentences.items():
            if code not in self._warned:
                self._warned.add(code)
                warnings.warn(sentence, stacklevel=3)

    @cached_property
    def _warned(self) -> set[str]:
        return set()

    @cached_property
    def _store(self) -> Store:
        return Store()

    @cached_property
    def _threads(self) -> ThreadpoolController:
        return ThreadpoolController()


class _Warner(Watcher):
    def note(self, text: str) -> None:
        warnings.warn(text, stacklevel=1)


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

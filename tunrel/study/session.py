"""What the analyses of one run of a study share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from tunrel.reliability.methods import run_method
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, driver_of
from tunrel.runs.batch import Batch
from tunrel.runs.evaluator import Evaluator
from tunrel.study.definition import Definition
from tunrel.study.problems import members
from tunrel.study.run_log import RunLog, first_uses
from tunrel.study.soundness import Soundness


class Watcher:
    """Is told how a study is going. This one shows nothing."""

    def begin(self, label: str, runs: int | None) -> None:
        """An analysis starts, and will take `runs` if that is known."""

    def advance(self, runs: int) -> None:
        """So many more runs are solved and saved."""

    def note(self, text: str) -> None:
        """Something that the user should know now."""


@dataclass(frozen=True)
class Session:
    definition: Definition
    evaluator: Evaluator
    run_log: RunLog
    open_evaluator: Callable[[Definition], Evaluator]

    def on(self, definition: Definition) -> "Session":
        """For another model, such as the study with other tables. Store and run_log stay the same."""
        return replace(self, definition=definition, evaluator=self.open_evaluator(definition))


class Tally:
    """Evaluates runs for one entry of the results, and counts what it needed."""

    def __init__(
        self, session: Session, label: str, targets: Sequence[str] = (), responses: Sequence[str] = ()
    ) -> None:
        """`targets` and `responses` are what the entry is about, and so what a warning can spoil."""
        definition = session.definition
        states = [definition.limit_states[name] for one in targets for name in members(definition, one)]
        self._new_soundness = partial(Soundness, states, responses)
        self._whole, self._latest = self._new_soundness(), self._new_soundness()
        self.seconds = 0.0
        self._session = session
        self._label = label
        self._keys: set[bytes] = set()
        self._stopped_by: BaseException | None = None

    @property
    def model_runs(self) -> int:
        return len(self._keys)

    @property
    def unsound(self) -> list[str]:
        return self._whole.codes

    def evaluate(self, inputs: Sequence[Mapping[str, float]]) -> Batch:
        try:
            keys, runs = self._session.evaluator.keyed_runs(inputs)
            self._latest.add(runs)
            keys, new = first_uses(keys, runs, self._keys)
            self._whole.add(new)
            self.seconds += float(new.seconds.sum())
            self._session.run_log.add(keys, new, self._label)
        except BaseException as error:
            self._stopped_by = error
            raise
        return runs

    def estimate(
        self,
        method: str,
        problem: Problem,
        options: Mapping[str, Any],
        run: Callable[..., Result] = run_method,
    ) -> Result:
        """A method that breaks down has not converged, and costs the other analyses nothing.

        Trouble with the runs themselves (Ctrl-C, a full disk) stops the study, even if a library hid it.
        `details["unsound"]` is judged by the runs of this estimate alone.
        """
        earlier, self._latest = self._new_soundness(), self._new_soundness()
        earlier.absorb(self._whole)
        try:
            result = run(method, problem, **options)
        except Exception as error:
            message = f"The method broke down ({type(error).__name__}: {error})."
            result = Result(method, None, None, False, self.model_runs, message, driver=driver_of(options))
        if self._stopped_by is not None:
            raise self._stopped_by
        if result.backing is not None:  # Scouts go far out on purpose, and their warnings spoil nothing.
            self._whole, self._latest = earlier, self._new_soundness()
            problem.evaluate(result.backing)
            self._whole.absorb(self._latest)
        return replace(result, details={**result.details, "unsound": self._latest.codes})

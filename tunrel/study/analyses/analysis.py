"""What every kind of analysis has in common. To add a kind, subclass `Analysis` and list it in `plan`."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, StrictInt, StrictStr

from tunrel.errors import InputError
from tunrel.inputs.schema.table import Refusal, Table, nearest
from tunrel.inputs.sources import blaming
from tunrel.reliability.methods import OPTIONS, SAMPLING_METHODS, Cost, check_options, cost
from tunrel.reliability.result import Result
from tunrel.study.definition import Definition
from tunrel.study.problems import members, model_variables, targets
from tunrel.study.session import Session, Tally

MOST_RUNS = 10_000_000


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


Names = Annotated[tuple[StrictStr, ...], BeforeValidator(_as_list), Field(max_length=200)]
"""One name, or a list of them."""


@dataclass(frozen=True)
class Finding:
    entry: dict[str, Any]
    """As it stands under "analyses" in results.json."""
    estimate: Result | None = None
    """Given where it estimates the limit state's own pf, and so belongs in the cross-validation."""


def subject_of(entry: Mapping[str, Any]) -> str:
    """What an entry of the results is about."""
    return entry["limit_state"] or entry.get("response", {}).get("name") or "the study"


class Analysis(Table):
    """One [[analyses]] table. The keys that it does not declare are options of its reliability method."""

    kind: ClassVar[str]

    method: StrictStr
    name: Annotated[StrictStr, Field(min_length=1, max_length=100)] | None = None
    limit_state: Names = ()
    max_runs: Annotated[StrictInt, Field(ge=1, le=MOST_RUNS)] | None = None
    options: dict[str, Any] = Field(default_factory=dict)

    @classmethod
    def read(cls, table: Mapping[str, Any], definition: Definition, path: str) -> Self:
        """Raises `Refusal`, or an `InputError` that already names the file."""
        keys = [key for key in cls.model_fields if key != "options"]
        own = {key: value for key, value in table.items() if key in keys}
        analysis: Self = definition.validate(cls, own, path)
        method, given = analysis.estimator or "", {}
        known = OPTIONS.get(method, {})
        for key, value in table.items():
            if key in known:
                try:
                    given[key] = check_options(method, {key: value})[key]
                except InputError as error:
                    raise Refusal(key, str(error).removeprefix(f"{key} ")) from None
            elif key not in keys:
                raise Refusal(
                    str(key)[:80], f"unknown key. {nearest(str(key), dict.fromkeys([*keys, *known]))}"
                )
        if method == "auto" and "max_runs" in table and analysis.kind == "reliability":
            raise Refusal("max_runs", "auto stops at its `budget` of runs. Write that instead.")
        analysis = analysis.model_copy(update={"options": {**known, **given}})
        analysis.check(definition)
        return analysis

    @property
    def estimator(self) -> str | None:
        """The reliability method that does the work, if one does."""
        return self.method

    @property
    def draws_samples(self) -> bool:
        """Whether it draws from the whole of each distribution."""
        return self.estimator in SAMPLING_METHODS

    @property
    def varied(self) -> tuple[str, ...]:
        """The paths of the inputs to which it gives other values than the study's."""
        return ()

    def factors(self, definition: Definition) -> Mapping[str, str]:
        """The partial factors behind its pf, as `Definition.factors` has them."""
        return definition.factors

    @property
    def settings(self) -> dict[str, Any]:
        """Its table, with the defaults filled in."""
        own = self.model_dump(exclude={"options"}, exclude_none=True)
        return {**{key: value for key, value in own.items() if value != ()}, **self.options}

    def check(self, definition: Definition) -> None:
        """Raise `Refusal` if the table does not fit the study."""
        if not definition.means:
            raise Refusal("", "no input is random. Give at least one a distribution, or remove the analysis.")
        self.check_limit_states(definition)

    def check_limit_states(self, definition: Definition) -> None:
        for target in self.limit_state:
            with blaming("limit_state"):
                members(definition, target)
        if not self.subjects(definition):
            raise Refusal("", "there is no limit state to analyse. Add a [limit_states.NAME] table.")

    def subjects(self, definition: Definition) -> list[str]:
        """What it gives one entry each for."""
        return list(dict.fromkeys(self.limit_state)) or targets(definition)

    def impossible_values(self, definition: Definition) -> list[str]:
        """Sentences on the variables from which sampling would draw impossible values."""
        return definition.impossible_values()

    def cost(self, definition: Definition) -> Cost:
        """Raises `InputError` where the method itself would refuse to start."""
        method = self.estimator or self.method
        single = cost(method, len(definition.means), **self.options)
        if single.exact:  # Its points are fixed beforehand, so all limit states share them.
            return cost(method, len(model_variables(definition)), **self.options)
        count = len(self.subjects(definition))
        return Cost(single.runs * count, False, single.most * count)

    @abstractmethod
    def run(self, session: Session, label: str) -> Iterator[Finding]: ...

    def entry(
        self, label: str, limit_state: str | None, tally: Tally, found: Mapping[str, Any]
    ) -> dict[str, Any]:
        """The keys that every entry has, then what was `found`, which must hold `converged`."""
        common = {"method": self.method, "limit_state": limit_state, "label": label, "kind": self.kind}
        counted = {"model_runs": tally.model_runs, "seconds": tally.seconds, "settings": self.settings}
        unless_found = {"beta": None, "pf": None, "message": "", "checked": False, "unsound": tally.unsound}
        return {**common, **unless_found, **found, **common, **counted}

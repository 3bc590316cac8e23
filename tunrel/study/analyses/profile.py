"""pf by chainage for each support class, from a forecast of the rock, and the lightest class that will do."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, StrictStr

from tunrel.errors import InputError
from tunrel.inputs.schema.numbers import fixed
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Refusal, Table
from tunrel.inputs.sources import Sources, blaming
from tunrel.reliability.methods import Cost, cost
from tunrel.reliability.result import Result
from tunrel.site.forecast import Forecast
from tunrel.site.forecast_file import load_forecast
from tunrel.site.fragility import in_known_rock
from tunrel.site.risk import GREATEST_BETA, Analyse, RiskProfile, along_drive
from tunrel.study.analyses.analysis import Finding
from tunrel.study.analyses.repeated import Repeated, Variant, refused_value
from tunrel.study.definition import Definition
from tunrel.study.problems import members, targets
from tunrel.study.session import Session, Tally
from tunrel.study.soundness import fails

_INDICES = {"ground.q": "Q", "ground.rmr": "RMR", "ground.gsi": "GSI"}
_USUAL_POINTS = 12
_Keys = dict[str, Any] | None
_Support = Literal[
    "liner", "reinforcement", "ribs", "yielding", "segments", "final_liner", "bolts", "excavation", "stages"
]


class SupportClass(Table):
    """Its keys are laid over those of the study, after the tables in `without` are taken away."""

    name: Annotated[StrictStr, Field(min_length=1, max_length=100)]
    without: tuple[_Support, ...] = ()
    liner: _Keys = None
    reinforcement: _Keys = None
    ribs: _Keys = None
    yielding: _Keys = None
    segments: _Keys = None
    final_liner: _Keys = None
    bolts: _Keys = None
    excavation: _Keys = None
    empirical: _Keys = None
    stages: list[dict[str, Any]] | None = None

    @property
    def changes(self) -> dict[str, Any]:
        changes: dict[str, Any] = dict.fromkeys(self.without)
        for table, keys in self.model_dump(exclude={"name", "without"}, exclude_none=True).items():
            whole = table in self.without or not isinstance(keys, Mapping)
            changes |= {table: keys} if whole else {f"{table}.{key}": value for key, value in keys.items()}
        return changes


class Profile(Repeated):
    kind: ClassVar[str] = "profile"

    forecast: StrictStr
    target_beta: Annotated[float, fixed(Quantity(above=0, at_most=GREATEST_BETA))]
    classes: Annotated[tuple[SupportClass, ...], Field(max_length=12)] = ()

    def subjects(self, definition: Definition) -> list[str]:
        """A class must meet every limit state, so by default only their series system is profiled."""
        return list(dict.fromkeys(self.limit_state)) or targets(definition)[-1:]

    def check(self, definition: Definition) -> None:
        """No input need be random, since the rock is."""
        self.check_limit_states(definition)
        self._classes(definition)
        self._forecast(definition)

    def impossible_values(self, definition: Definition) -> list[str]:
        of = super().impossible_values
        return list(dict.fromkeys(text for each in self._classes(definition).values() for text in of(each)))

    def factors(self, definition: Definition) -> Mapping[str, str]:
        """A class may have a lining that the study itself lacks."""
        classes = self._classes(definition).values()
        return {path: value for each in classes for path, value in each.factors.items()}

    def cost(self, definition: Definition) -> Cost:
        runs = [
            cost(self.using, len(each.means), **self.options).runs if each.means else 1
            for each in self._classes(definition).values()
        ]
        return Cost(sum(runs) * _USUAL_POINTS * len(self.subjects(definition)), exact=False)

    def run(self, session: Session, label: str) -> Iterator[Finding]:
        path, forecast = _index_path(session.definition), self._forecast(session.definition)
        for target in self.subjects(session.definition):
            tallies: dict[str, Tally] = {}
            analyses = self._analyses(session, label, target, tallies)
            profile = along_drive(forecast, analyses, self.target_beta, _INDICES[path])
            found = {**profile.to_dict(), "using": self.using, **_words(profile)}
            counts = {
                key: sum(getattr(tally, key) for tally in tallies.values())
                for key in ("model_runs", "seconds")
            }
            found["unsound"] = list(dict.fromkeys(code for one in tallies.values() for code in one.unsound))
            yield Finding(self.entry(label, target, Tally(session, label), found) | counts)

    def _analyses(
        self, session: Session, label: str, target: str, tallies: dict[str, Tally]
    ) -> Iterator[tuple[str, Analyse]]:
        """One class at a time, since each has a model and workers of its own."""
        for name, definition in self._classes(session.definition).items():
            tallies[name] = Tally(session.on(definition), f"{label}: {name}", [target])
            yield name, partial(self._in_rock, definition, tallies[name], target)

    def _in_rock(self, definition: Definition, tally: Tally, target: str, value: float) -> Result:
        try:
            variant = Variant(definition).at(_index_path(definition), value)
        except InputError as error:
            return Result(self.using, None, None, False, 0, refused_value(definition, "", error).message)
        if not definition.means:
            return _certain(variant, target, tally)
        problem = variant.problem(target, tally)
        return tally.estimate(self.using, problem, self.options, in_known_rock)

    def _forecast(self, definition: Definition) -> Forecast:
        with blaming("forecast"):
            return load_forecast(Sources(definition.folder).path(self.forecast))

    def _classes(self, definition: Definition) -> dict[str, Definition]:
        """Each class as a study in which the index is a plain number."""
        path, classes = _index_path(definition), {}
        for number, each in enumerate(self.classes or [SupportClass(name="as given")], start=1):
            if each.name in classes:
                raise Refusal(f"classes.{number}.name", f"{each.name!r} is given twice. Rename one.")
            try:
                # A class may lack what a label names.
                changes = {"labels": None, path: definition.numbers[path], **each.changes}
                classes[each.name] = definition.changed(changes)
            except InputError as error:
                raise refused_value(definition, f"classes.{number}", error) from None
        return classes


def _index_path(definition: Definition) -> str:
    path = next((path for path in _INDICES if path in definition.numbers), None)
    if path is None:
        raise Refusal("", "the forecast takes the place of q, rmr or gsi. Give [ground] by one of them.")
    if path in definition.fields or any(path in pair["between"] for pair in definition.correlation_tables):
        raise Refusal("", f"{path} comes from the forecast, so it cannot be correlated. Remove that.")
    return path


def _certain(variant: Variant, target: str, tally: Tally) -> Result:
    """With nothing else random, one run says whether this rock fails."""
    definition, runs = variant.definition, tally.evaluate([variant.fixed])
    if (run := runs[0]).status == "failed":
        return Result("one run", None, None, False, 1, run.message)
    states = [definition.limit_states[name] for name in members(definition, target)]
    return Result("one run", None, float(fails(runs, states)[0]), True, 1, checked=True)


def _words(profile: RiskProfile) -> dict[str, str]:
    names = [*profile.results, None]
    shares = {name: profile.lightest.count(name) / len(profile.lightest) for name in names}
    parts = [f"{name or 'none'} at {share:.0%}" for name, share in shares.items() if share]
    summary = (
        f"The lightest class shown to reach β {profile.target_beta:g} is {', '.join(parts)} of the chainages "
        f"from {profile.chainages[0]:.10g} to {profile.chainages[-1]:.10g}."
    )
    missed = [
        f"Class {name} at chainage {at:.10g}: {result.message}"
        for name, results in profile.results.items()
        for at, result in zip(profile.chainages, results, strict=True)
        if not result.converged
    ]
    cure = f" {len(missed)} results are open. Try another method under using, or more samples."
    return {"summary": summary, "message": missed[0] + cure if missed else ""}

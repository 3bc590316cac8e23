"""A study, read and checked: its inputs, its limit states and its model."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

from tunrel.errors import InputError
from tunrel.ground.ranges import collect_range_warnings
from tunrel.inputs.keys import Realisation
from tunrel.inputs.labels import users_labels
from tunrel.inputs.parts.section import Shape, shape
from tunrel.inputs.plausibility import implausible_inputs, implausible_limit
from tunrel.inputs.schema.flat import flatten
from tunrel.inputs.schema.limits import require_response
from tunrel.inputs.schema.numbers import Kind
from tunrel.inputs.schema.study import StudyFile
from tunrel.inputs.schema.table import Refusal, Validated, nearest, validate
from tunrel.inputs.sources import Sources, blaming
from tunrel.inputs.tables import plain, with_changes
from tunrel.inputs.toml_file import check_format, encoding_warnings, read_toml
from tunrel.inputs.unread import unread_keys
from tunrel.models.choice import MODELS
from tunrel.models.fields import SEED, Fields, Seed, require_sampled_mesh
from tunrel.models.model import StudyInputs, TunnelModel
from tunrel.reliability.variables.marginal import Variable
from tunrel.study.factored import applied_factors, factor_assumptions
from tunrel.study.uncertainty import Uncertainty

_LIMITS = "limit_states."


@dataclass(frozen=True)
class LimitState:
    response: str
    sense: Literal["at_least", "at_most"]
    limit: float
    """Its mean, if it is random."""
    path: str


class Definition:
    """Making one refuses every mistake that can be found without a mesh."""

    def __init__(
        self, tables: Mapping[str, Any], *, folder: Path = Path(), source: str = "study", text: str = ""
    ) -> None:
        self.source, self.folder, self._text = source, folder.absolute(), text
        if not isinstance(tables, Mapping):
            raise InputError(f"{source}: give its tables as a dict. For a file, use tunrel.load_study.")
        with self._placed():
            self._tables = plain(tables)
            check_format(self._tables, source)
            if "forecast" in self._tables:
                cure = "Read it with tunrel.load_forecast, or name it in a profile analysis."
                raise Refusal("forecast", f"makes this a forecast, not a tunnel's study. {cure}")
            file = self.validate(StudyFile, self._tables, "")
            self.title, self.model_name, self.analyses = file.title, file.model, file.analyses
            self.has_seismic = file.seismic is not None
            self.correlation_tables = self._tables.get("correlations", [])
            self._read_inputs(file)
            self._survey()
            self.limit_states = {name: self._limit_state(name, file) for name in file.limit_states}
            self.labels = users_labels(file.labels, [*self.numbers, *self.fields, *self.response_names])
            self._warn_of_units()

    @classmethod
    def from_file(cls, path: Path) -> Self:
        text, tables = read_toml(path)
        definition = cls(tables, folder=path.parent, source=str(path), text=text)
        definition.warnings += encoding_warnings(path, text)
        return definition

    @cached_property
    def text(self) -> str:
        import tomli_w

        return self._text or tomli_w.dumps(self._tables)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        with self._placed():
            tables = with_changes(self._tables, changes)
        return type(self)(tables, folder=self.folder, source=self.source)

    def validate(self, kind: type[Validated], table: Any, path: str) -> Validated:
        return validate(kind, table, path, self.source)

    def unit(self, path: str) -> str:
        return self._kinds[path].unit

    @cached_property
    def written_numbers(self) -> dict[str, float]:
        """Without the defaults, some of which follow other inputs from run to run."""
        return {path: value for path, value in self.numbers.items() if path in self._values}

    def impossible_values(self) -> list[str]:
        return self._uncertainty.impossible_values(self._kinds)

    def check_inputs(self, inputs: Mapping[str, Any]) -> dict[str, float]:
        """A user's inputs as plain numbers. Each must be one that the study reads, and within its range."""
        with self._placed():
            if not isinstance(inputs, Mapping):
                raise Refusal("", 'give the inputs by path, as in {"ground.gsi": 30}.')
            checked = {}
            for path, value in inputs.items():
                if path not in self._kinds:
                    hint = nearest(str(path), self.numbers)
                    raise Refusal(str(path)[:80], f"is not a number that one run can change. {hint}")
                if path in self.fields:
                    raise Refusal(path, f"is a random field. Give {SEED}, or change the study.")
                with blaming(path):
                    checked[path] = self._kinds[path].checked(value)
            if added := [path for path in checked if path not in self.numbers]:
                case, _ = self._read(self.model_inputs(checked))
                if unread := [path for path in added if path not in case.used]:
                    raise Refusal(unread[0], "has no effect in this study. Leave it out.")
        return checked

    def model_inputs(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """What the model is given: these inputs but for the limits, and other random ones at their means."""
        complete = {**self.means, **inputs}
        return {path: value for path, value in complete.items() if not path.startswith(_LIMITS)}

    def shape(self) -> Shape:
        """At the mean values."""
        return shape(self._inputs.case({}), self._inputs.sources)

    def run_cost(self) -> str | None:
        with collect_range_warnings():  # The runs report them.
            return MODELS[self.model_name].cost(self._inputs.case({}), self._inputs.sources)

    def model(self) -> TunnelModel:
        """The first call meshes the section, if the model has a mesh."""
        return self._model

    @cached_property
    def _model(self) -> TunnelModel:
        with self._placed():
            return MODELS[self.model_name](self._inputs)

    def _read_inputs(self, file: StudyFile) -> None:
        flat, sources = flatten(file), Sources(self.folder)
        found = self._uncertainty = Uncertainty.of(flat, file.correlations, sources)
        self.fields = {path: found.variables[path] for path in found.fields}
        self.variables: dict[str, Variable] = {
            path: variable for path, variable in found.variables.items() if path not in self.fields
        }
        self.correlations = [pair for pair in found.correlations if pair.first not in self.fields]
        self._kinds, fields = flat.kinds, None
        if self.fields:
            require_sampled_mesh(file, next(iter(self.fields)))
            fields = Fields(found.fields, found.variables, found.correlations)
            self.variables[SEED], self._kinds[SEED] = Seed(), Kind()
        self.means = {path: variable.mean for path, variable in self.variables.items()}
        self._values = flat.values | {path: field.mean for path, field in self.fields.items()} | self.means
        self._inputs = StudyInputs(
            {path: value for path, value in self._values.items() if not path.startswith(_LIMITS)},
            [path for path in flat.tables if not path.startswith(_LIMITS)],
            self._kinds,
            list(self.model_inputs({})),
            sources,
            fields,
        )

    def _read(self, inputs: Mapping[str, float]) -> tuple[Realisation, list[str]]:
        case = self._inputs.case(inputs)
        with collect_range_warnings():  # The runs report them.
            return case, MODELS[self.model_name].survey(case, self._inputs.sources)

    def _survey(self) -> None:
        case, self.response_names = self._read({})
        for path, reason in case.held.items():
            if path in self.variables:
                raise Refusal(path, f"cannot be random, since {reason}. Give a plain number.")
            del self._kinds[path]
        if self.fields:
            case.used[SEED] = 0.0
            case.assume("A random field has one value in each element, and is even along the tunnel.")
        limits = {path: value for path, value in self._values.items() if path.startswith(_LIMITS)}
        self.numbers: dict[str, float] = {
            path: value
            for path, value in (case.used | self.means | limits).items()
            if path in self._kinds and path not in self.fields
        }
        names = {path: value for path, value in case.values.items() if path.endswith(".name")}
        self.fixed: dict[str, Any] = {
            path: value
            for path, value in (names | case.used).items()
            if path not in self.variables and path not in self.fields
        }
        self.defaults = self.fixed.keys() - case.values.keys()
        self.factors = applied_factors(case, self.means)
        factored = factor_assumptions(self.factors, has_bolts=bool(case["bolts"]))
        self.assumptions = [*case.assumptions, *factored, *self._uncertainty.assumptions]
        self.warnings = [*unread_keys(case, self.model_name), *self._uncertainty.warnings]
        self.warnings += dict.fromkeys(case.warnings)

    def _limit_state(self, name: str, file: StudyFile) -> LimitState:
        table = file.limit_states[name]
        require_response(table.response, self.response_names, f"{_LIMITS}{name}.response")
        sense: Literal["at_least", "at_most"] = "at_most" if table.at_least is None else "at_least"
        path = f"{_LIMITS}{name}.{sense}"
        return LimitState(table.response, sense, self._values[path], path)

    def _warn_of_units(self) -> None:
        radius = self.shape().equivalent_radius
        self.warnings += implausible_inputs(self.numbers, self.variables | self.fields, radius)
        for state in self.limit_states.values():
            self.warnings += implausible_limit(state.path, state.response, state.limit, radius)

    @contextmanager
    def _placed(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            raise InputError(f"{self.source}: {refusal}") from None

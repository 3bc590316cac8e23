"""The random inputs of a study: its variables and fields, their correlations, and what they can reach."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

from tunrel.inputs.schema.distribution import Distribution
from tunrel.inputs.schema.flat import Flat
from tunrel.inputs.schema.limits import CorrelationTable
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Refusal, nearest
from tunrel.inputs.sources import Sources, blaming
from tunrel.reliability.variables.distributions import make_variable
from tunrel.reliability.variables.joint import Correlation, Joint
from tunrel.reliability.variables.marginal import Variable

_TOLERATED_SHARE = 1e-4
"""Of draws that are impossible. Rarer ones become failed runs, which are counted and bound pf."""
_TOLERATED_IN_A_FIELD = 1e-7
"""A realisation draws some thousand values, of which one is enough to spoil it."""
_SCORES = np.linspace(-6, 6, 121)


@dataclass
class Uncertainty:
    variables: dict[str, Variable] = field(default_factory=dict)
    """Every input that has a distribution, fields included."""
    fields: dict[str, Distribution] = field(default_factory=dict)
    correlations: list[Correlation] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, flat: Flat, pairs: Sequence[CorrelationTable], sources: Sources) -> "Uncertainty":
        found = cls()
        for path, value in flat.values.items():
            if isinstance(value, Distribution):
                with blaming(path):
                    found._add(path, value, flat.kinds[path], sources)
        for number, pair in enumerate(pairs, 1):
            with blaming(f"correlations.{number}"):
                found._correlate(pair, f"correlations.{number}.between")
        if found.correlations:
            with blaming("correlations"):
                Joint(found.variables, found.correlations)
            found.assumptions.append("Correlated inputs are joined by a normal copula.")
        return found

    def impossible_values(self, kinds: Mapping[str, Quantity]) -> list[str]:
        """A sentence, with the cure, for each distribution that too often leaves its key's range."""
        sentences = []
        for path, variable in self.variables.items():
            tolerated = _TOLERATED_IN_A_FIELD if path in self.fields else _TOLERATED_SHARE
            low, high = kinds[path].limits
            if variable.is_discrete or low <= variable.support[0] <= variable.support[1] <= high:
                continue
            # By scores, since a normal's own distribution function would cost `check` loading OpenTURNS.
            first, last = np.interp([low, high], variable.from_normal(_SCORES), _SCORES)
            if (share := NormalDist().cdf(first)) > tolerated:
                other = ' or distribution = "lognormal"' if low == 0 and variable.kind == "normal" else ""
                sentences.append(_beyond(path, "below", low, share, f"lower = {low:g}{other}"))
            if (share := NormalDist().cdf(-last)) > tolerated:
                sentences.append(_beyond(path, "above", high, share, f"upper = {high:g}"))
        return sentences

    def _add(self, path: str, table: Distribution, kind: Quantity, sources: Sources) -> None:
        if table.log is None:
            variable = make_variable(str(table.distribution), **table.parameters)
            notes = [variable.note] if variable.note else []
        else:
            from tunrel.site.variables import variable_from_log

            fitted = variable_from_log(
                sources.folder / table.log.replace("\\", "/"),
                str(table.column),
                table.distribution or "best",
                unit=kind.unit or None,
                is_rating=kind.other_unit == "%",
                sheet=table.sheet,
                missing=table.missing,
                real=table.real,
                can_be_negative=kind.limits[0] < 0,
                **table.parameters,
            )
            variable, notes = fitted.variable, fitted.notes
            self.assumptions.append(f"{path} is {fitted.description}.")
        with blaming(f"{path}.values" if variable.is_discrete else f"{path}.mean"):
            for value in variable.support if variable.is_discrete else (variable.mean,):
                kind.checked(value)
        self.variables[path] = variable
        self.warnings += [f"{path}: {note}" for note in notes]
        if table.correlation_length:
            self.fields[path] = table

    def _correlate(self, pair: CorrelationTable, key: str) -> None:
        for path in pair.between:
            if path not in self.variables:
                raise Refusal(key, f"{path[:80]!r} has no distribution. {nearest(path, self.variables)}")
        first, second = (self.fields.get(path) for path in pair.between)
        if (first is None) != (second is None):
            raise Refusal(key, "joins a random field to a single variable. Make both fields, or neither.")
        if first and second and _structure(first) != _structure(second):
            message = (
                "correlated fields must vary alike. Give both one correlation_length and autocorrelation."
            )
            raise Refusal(key, message)
        self.correlations.append(Correlation(*pair.between, pearson=pair.pearson, spearman=pair.spearman))


def _structure(table: Distribution) -> tuple[object, str]:
    return table.correlation_length, table.autocorrelation or "exponential"


def _beyond(path: str, side: str, limit: float, share: float, cure: str) -> str:
    return f"{path} falls {side} {limit:g} in {100 * share:.2g}% of draws: give it {cure}."

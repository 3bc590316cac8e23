"""Cross-validation: do the methods agree, and what did each cost?"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tunrel.errors import InputError
from tunrel.reliability.ledger import admit
from tunrel.reliability.methods import DIRECT_METHODS, run_method
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, html_table, text_table

_Options = Mapping[str, Any]
_USUAL = ("fosm", "form", "sorm", "importance-sampling")
ALLOWANCE = 0.1
"""In β, for a method that has no interval of its own."""
_SHARP = 0.4
"""A sample whose interval of β is wider than this is too small to judge others by."""
_TRUST = (
    DIRECT_METHODS,
    ("auto", "importance-sampling", "subset-simulation"),
    ("active-kriging",),
    ("sorm",),
    ("form",),
    ("response-surface", "nlfs"),
    ("pem",),
)
_CAUSES = {
    ("pem", "fosm"): "PEM and FOSM take the margin as normal.",
    ("form", "sorm"): "FORM and SORM know the limit state only near its design points.",
    ("nlfs", "response-surface"): "NLFS and the response surface put a plane at one design point.",
}


@dataclass(frozen=True)
class Comparison:
    results: tuple[Result, ...]
    reference: Result | None
    """The most trustworthy result, against which the others are checked."""
    agrees: tuple[bool | None, ...]
    """For each result; None where it has nothing to compare."""
    sentences: tuple[str, ...]

    @property
    def agree(self) -> bool:
        """At least two methods could be compared, and none disagrees."""
        return False not in self.agrees and self.agrees.count(True) > 1

    def to_dict(self) -> dict[str, Any]:
        pairs = zip(self.results, self.agrees, strict=True)
        rows = [{**result.to_dict(), "agrees": agrees} for result, agrees in pairs]
        return {"agree": self.agree, "sentences": list(self.sentences), "rows": rows}

    def _table(self) -> list[list[str]]:
        cells = [result.cells() for result in self.results]
        return [list(cells[0]), *(list(row.values()) for row in cells)]

    def __str__(self) -> str:
        return "\n".join([*text_table(self._table()), *self.sentences])

    def _repr_html_(self) -> str:
        header, *rows = self._table()
        return html_table(header, rows, self.sentences)


def cross_validate(
    problem: Problem,
    methods: Iterable[str | tuple[str, _Options]] | Mapping[str, _Options] = _USUAL,
) -> Comparison:
    """Run several methods on one problem and compare them.

    A dict gives each method's options. So does a pair, by which one method can be run in two ways:
    `["form", ("form", {"driver": "openturns"})]`.
    """
    given = (
        [methods]
        if isinstance(methods, str)
        else methods.items()
        if isinstance(methods, Mapping)
        else methods
    )
    chosen: list[Any] = []
    for one in given:
        pair = (one, {}) if isinstance(one, str) else one
        if not (isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[1], Mapping)):
            raise InputError(f'Give a method as its name or as ("form", {{"step": 0.1}}), not as {one!r}.')
        chosen += [] if pair in chosen else [pair]
    if len(chosen) < 2 or any(method == "sensitivity" for method, _ in chosen):
        raise InputError('Name two or more methods that give β, such as ["form", "monte-carlo"].')
    for method, options in chosen:
        admit(method, problem, options)
    return compare([run_method(method, problem, **options) for method, options in chosen])


def compare(results: Sequence[Result]) -> Comparison:
    """Two results agree when their 95% intervals of β overlap; one that has none is allowed ±0.1."""
    usable = [result for result in results if result.converged and result.beta is not None]
    if not usable:
        sentences = ("No method converged, so there is nothing to compare.",)
        return Comparison(tuple(results), None, (None,) * len(results), sentences)
    reference = min(usable, key=_distrust)
    if reference.method not in DIRECT_METHODS:
        # Direct runs that rule an estimate out outrank it, even where they give only a bound.
        bounds = (result for result in results if result.method in DIRECT_METHODS and result.bound)
        refuting = (bound for bound in bounds if _overlap(_range(bound), _range(reference)) is False)
        reference = next(refuting, reference)
    agrees = tuple(_overlap(_range(result), _range(reference)) for result in results)
    return Comparison(tuple(results), reference, agrees, _sentences(results, reference, agrees))


def _distrust(result: Result) -> tuple[bool, bool, int, float]:
    low, high = result.beta_interval or (0, 0)
    tier = next((tier for tier, names in enumerate(_TRUST) if result.method in names), len(_TRUST))
    is_rough = high - low > _SHARP or result.method in ("pem", "fosm")
    return not result.checked, is_rough, tier, high - low


def _range(result: Result) -> tuple[float, float] | None:
    """A bound can contradict an estimate, though it has not converged."""
    if result.beta_interval and (result.converged or result.bound):
        return result.beta_interval
    if result.converged and result.beta is not None:
        return result.beta - ALLOWANCE, result.beta + ALLOWANCE
    return None


def _overlap(one: tuple[float, float] | None, other: tuple[float, float] | None) -> bool | None:
    return None if one is None or other is None else bool(one[0] <= other[1] and other[0] <= one[1])


def _named(result: Result) -> str:
    cells = result.cells()
    return f"{result.label} (β {cells['β']}, pf {cells['pf']})"


def _sentences(
    results: Sequence[Result], reference: Result, agrees: Sequence[bool | None]
) -> tuple[str, ...]:
    others = [pair for pair in zip(results, agrees, strict=True) if pair[0] is not reference]
    sentences = [f"The reference is {_named(reference)}."]
    if not (reference.checked or reference.method in DIRECT_METHODS):
        sentences.append("It is unchecked, and methods that share an assumption can agree and all be wrong.")
    if differing := [result for result, agreed in others if agreed is False]:
        sentences.append(f"The methods disagree: it contradicts {', '.join(map(_named, differing))}.")
        methods = {result.method for result in differing}
        sentences += [cause for names, cause in _CAUSES.items() if methods.intersection(names)]
    if agreeing := [result.label for result, agreed in others if agreed and result.converged]:
        sentences.append(f"It agrees with {', '.join(dict.fromkeys(agreeing))}.")
    if unconverged := [result.label for result, _ in others if not result.converged]:
        sentences.append(f"Not converged: {', '.join(dict.fromkeys(unconverged))}.")
    return tuple(sentences)

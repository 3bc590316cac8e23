"""The answer for each limit state, with which the report opens."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tunrel.reliability.decisions.comparison import ALLOWANCE
from tunrel.report.estimate import Estimate
from tunrel.report.evidence import Entry, Evidence, label
from tunrel.report.table import shown
from tunrel.study.saved import is_checked
from tunrel.study.soundness import flaw_names

HEADLINES = (
    "displacement.max",
    "settlement.max",
    "plastic_radius",
    "yielding.closure",
    "fos.min",
    "final.fos.min",
    "twin.fos.min",
    "inflow",
    "combined.fos.min",
    "strain",
)
"""The responses that sum up a run."""
_CHECKS = {
    "reliability": "confirm it by the method auto, or by latin-hypercube with at least 20/pf samples",
    "design": "confirm it by confirm_samples, of at least 20/pf",
    "update": "see whether another seed gives the same, since only a surrogate was sampled",
}
_OTHER_CHECK = 'confirm it with using = "auto"'


@dataclass(frozen=True)
class Answer:
    limit_state: str
    requirement: str
    estimate: Estimate | None = None
    """None where no reliability analysis ran."""
    source: str = ""
    notes: tuple[str, ...] = ()
    alert: str = ""
    """Why the numbers must not be taken as they stand."""


@dataclass(frozen=True)
class Finding:
    """What an analysis found that is not one β, such as a design."""

    title: str
    limit_state: str
    requirement: str
    summary: str
    alert: str


def findings(evidence: Evidence) -> list[Finding]:
    return [
        Finding(
            ": ".join(filter(None, [label(entry), entry.get("limit_state")])),
            entry.get("limit_state") or "",
            _requirement(evidence, entry.get("limit_state") or ""),
            entry["summary"],
            "\n".join([*["Not converged."] * (not entry["converged"]), *_distrust(entry)]),
        )
        for entry in evidence.results.analyses
        if entry.get("summary")
    ]


def answers(evidence: Evidence) -> list[Answer]:
    groups = evidence.by_limit_state()
    names = dict.fromkeys([*(state["name"] for state in evidence.results.limit_states), *groups])
    return [
        _answer(evidence, name) if name in groups else Answer(name, _requirement(evidence, name))
        for name in names
    ]


def _answer(evidence: Evidence, name: str) -> Answer:
    comparison = evidence.comparison(name)
    entry = leading(evidence, name)
    estimate = Estimate.of(entry)
    source = (
        f"{'Checked by sampling: ' * estimate.checked}{label(entry)}, {entry['model_runs']:,} model runs."
    )
    if estimate.interval_text:
        source += f" 95% interval of pf: {estimate.interval_text}."
    notes: list[str] = []
    alerts = [] if estimate.convergence == "converged" else [f"{estimate.convergence.capitalize()}."]
    # Why there is no plain estimate belongs beside it. What a method assumes is said once, below.
    (notes if estimate.is_plain else alerts).append(entry.get("message", ""))
    if comparison:
        others = zip(comparison["analyses"], comparison["agrees"], strict=True)
        rivals = [evidence.results.analyses[index] for index, agrees in others if agrees is False]
        if rivals:
            alerts += _disagreement(estimate, rivals)
        elif comparison["agrees"].count(True) > 1:
            source += " No other method contradicts it."
    alerts += _distrust(entry)
    if name == "system":
        alerts += _weaker_members(evidence, estimate)
    requirement = _requirement(evidence, name)
    return Answer(
        name, requirement, estimate, source, tuple(filter(None, notes)), "\n".join(filter(None, alerts))
    )


def lacks_check(entry: Mapping[str, Any]) -> bool:
    """Whether it has a converged estimate that no sampling backs. A sensitivity has no estimate."""
    return entry["converged"] and entry.get("kind") != "sensitivity" and not is_checked(entry)


def unchecked_note(entry: Mapping[str, Any]) -> str:
    check = _CHECKS.get(entry.get("kind", "reliability"), _OTHER_CHECK)
    why = "too few samples of the model back the estimate, or none"
    return f"Unchecked: {why}. Before you quote it, {check}."


def _distrust(entry: Entry) -> Iterator[str]:
    if lacks_check(entry):
        yield unchecked_note(entry)
    if entry.get("unsound"):
        yield f"Unsound: the model may not stand for the tunnel ({flaw_names(entry['unsound'])})."


def _disagreement(answer: Estimate, rivals: Sequence[Entry]) -> Iterator[str]:
    """A checked estimate overrules unchecked ones. Between equals, the reader must judge."""
    found = {label(rival): Estimate.of(rival) for rival in rivals}
    overruled = {
        name: one for name, one in found.items() if answer.checked and one.is_plain and not one.checked
    }
    if overruled:
        numbers = ", ".join(
            f"{name}'s pf {one.pf_text} (β {one.beta_text})" for name, one in overruled.items()
        )
        yield f"Do not quote {numbers}: unchecked, and the samples disagree."
    if betas := [f"{name} {one.beta_text}" for name, one in found.items() if name not in overruled]:
        yield f"Other methods disagree on β: {', '.join(betas)}."


def model_doubt(evidence: Evidence) -> dict[str, str] | None:
    """The gravest warning that makes some number unsound, and the names of the others."""
    if not (unsound := evidence.results.unsound):
        return None
    first, *others = unsound
    return {"name": flaw_names([first]), "sentence": unsound[first], "others": flaw_names(others)}


def _weaker_members(evidence: Evidence, system: Estimate) -> Iterator[str]:
    """A system is no safer than any member, but a member may have had a better method."""
    for name in evidence.by_limit_state():
        entry = leading(evidence, name)
        member = Estimate.of(entry)
        if system.is_plain and member.is_plain and (system.beta or 0) > (member.beta or 0) + ALLOWANCE:
            yield f"This β is too high: {name} alone has {member.beta_text}, by {label(entry)}."


def shared_notes(found: Sequence[Answer]) -> list[str]:
    """Each note once, naming its limit states unless it holds for all."""
    states: dict[str, list[str]] = {}
    for answer in found:
        for note in answer.notes:
            states.setdefault(note, []).append(answer.limit_state)
    estimated = sum(answer.estimate is not None for answer in found)
    return [
        note if len(names) == estimated else f"{', '.join(names)}: {note}" for note, names in states.items()
    ]


def headlines(evidence: Evidence) -> list[str]:
    responses = evidence.results.responses
    return [
        f"{name} {shown(responses[name])} {evidence.unit(name)}".strip()
        for name in HEADLINES
        if name in responses
    ]


def leading(evidence: Evidence, name: str) -> Entry:
    """The method that the others were checked against, or else the first with the firmest result."""
    if (reference := evidence.comparison(name).get("reference")) is not None:
        return evidence.results.analyses[reference]
    entries = evidence.by_limit_state()[name]
    order = ("estimate", "between", "at least", "at most", "not converged", "no estimate")
    return min(entries, key=lambda entry: order.index(Estimate.of(entry).quality))


def _requirement(evidence: Evidence, name: str) -> str:
    state = evidence.limit_state(name)
    if not state:
        return "Fails when any limit state does." if name == "system" else ""
    unit = f" {evidence.unit(state['response'])}".rstrip()
    text = f"{state['response']} must be {state['sense'].replace('_', ' ')} {shown(state['limit'])}{unit}"
    text += " (the mean of a random limit)." if state.get("random_limit") else "."
    if (value := state.get("at_mean")) is not None:
        fails = value <= state["limit"] if state["sense"] == "at_least" else value >= state["limit"]
        text += f" At the mean values it is {shown(value)}{unit}{', which fails' * fails}."
    return text

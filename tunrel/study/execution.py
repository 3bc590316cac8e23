"""Carries out a plan, from the run at the mean values to the saved files."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from tunrel.reliability.decisions.comparison import compare
from tunrel.reliability.result import plain
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.run import Run
from tunrel.runs.store import Store
from tunrel.study import saved
from tunrel.study.analyses.analysis import Finding, subject_of
from tunrel.study.analyses.plan import MEAN_LABEL, Plan
from tunrel.study.definition import Definition
from tunrel.study.description import describe, provenance
from tunrel.study.face_check import CODE, Verdict, checking_face
from tunrel.study.figure_data import mean_detail, yield_map
from tunrel.study.run_log import RunLog
from tunrel.study.session import Session, Tally, Watcher
from tunrel.study.soundness import mean_flaws


class _Evaluators:
    """One evaluator a model. Only the one last asked for keeps its workers, so that memory stays flat."""

    def __init__(self, **settings: Any) -> None:
        self._settings = settings
        self._opened: dict[str, Evaluator] = {}

    @property
    def computed(self) -> int:
        return sum(evaluator.computed for evaluator in self._opened.values())

    def open(self, definition: Definition) -> Evaluator:
        model = definition.model()
        for fingerprint, evaluator in self._opened.items():
            if fingerprint != model.fingerprint:
                evaluator.close()
        if model.fingerprint not in self._opened:
            self._opened[model.fingerprint] = Evaluator(model, **self._settings)
        return self._opened[model.fingerprint]

    def close(self) -> None:
        for evaluator in self._opened.values():
            evaluator.close()


def execute(plan: Plan, folder: Path | None, workers: int, client: Any, watcher: Watcher) -> saved.Outcome:
    """With a `folder`, the runs are stored and the results saved there."""
    definition = plan.definition
    with ExitStack() as stack:
        store = stack.enter_context(closing(Store(folder and folder / saved.STORE_FILE)))
        run_log = RunLog()
        watcher.begin("the mean values", None)
        with closing(
            _Evaluators(
                store=store, workers=workers, client=client, progress=watcher.advance, notify=watcher.note
            )
        ) as pool:
            session = Session(definition, pool.open(definition), run_log, pool.open)
            (mean,) = Tally(session, MEAN_LABEL).evaluate([definition.model_inputs({})])
            # A cluster's client has threads of its own, which rule out a fork.
            face_verdict = stack.enter_context(
                checking_face(definition, store, mean, 1 if client else workers)
            )
            findings = _analyse(plan, session, watcher)
            mapped = yield_map(session, findings) if mean.output.attachment else None
        detail, undrawn = mean_detail(definition, store, mean)
        document = _document(plan, session, mean, findings)
        if verdict := face_verdict():
            _add_verdict(document, verdict)
        document["runs"]["computed"] = pool.computed
        document["warnings"] += [*undrawn, *store.warnings]
        if mapped and detail:
            document["yield_map"], arrays = mapped
            detail |= arrays
        outcome = saved.Outcome(document, run_log.spool, detail)
        if folder:
            saved.save(folder, outcome)
    return outcome


def _analyse(plan: Plan, session: Session, watcher: Watcher) -> list[Finding]:
    findings: list[Finding] = []
    for label, cost in plan.costs().items():
        watcher.begin(label, cost.runs if cost.exact else None)
        findings += plan.analyses[label].run(session, label)
    return findings


def _document(plan: Plan, session: Session, mean: Run, findings: Sequence[Finding]) -> dict[str, Any]:
    definition, run_log = plan.definition, session.run_log
    entries = [finding.entry for finding in findings]
    warnings = [*_mean_warnings(mean), *_analysis_warnings(entries), *run_log.warnings(), *plan.warnings]
    flawed = [*(code for entry in entries for code in entry["unsound"]), *mean_flaws(mean)]
    results = saved.SavedResults(
        title=definition.title,
        model=definition.model_name,
        mean_run={"status": mean.status, "message": mean.message, "inputs": mean.inputs},
        responses=dict(mean.output.responses),
        warnings=list(dict.fromkeys(warnings)),
        unsound=run_log.explained(flawed),
        **describe(definition, mean.output.responses),
        analyses=entries,
        cross_validation=_cross_validation(findings),
        runs=run_log.totals(),
        failed_runs=run_log.unsolved,
        provenance=provenance(plan, definition.model().fingerprint),
    )
    return plain(vars(results))


def _add_verdict(document: dict[str, Any], verdict: Verdict) -> None:
    if not verdict.is_warning:
        document["assumptions"].append(verdict.sentence)
        return
    document["warnings"].insert(0, verdict.sentence)
    if verdict.is_specific:
        others = {code: text for code, text in document["unsound"].items() if code != CODE}
        document["unsound"] = {CODE: verdict.sentence, **others}


def _mean_warnings(mean: Run) -> list[str]:
    sentences = {
        "collapsed": "The ground collapses at the mean values, which fails every limit state.",
        "failed": "The run at the mean values did not solve, which says nothing about safety.",
    }
    return [f"{sentences[mean.status]} {mean.message}"] if mean.status in sentences else []


def _analysis_warnings(entries: Sequence[Mapping[str, Any]]) -> list[str]:
    """What is said of several entries is said once."""
    subjects: dict[str, dict[str, list[str]]] = {}
    for entry in entries:
        unconverged = [] if entry["converged"] else [f"Not converged. {entry['message']}"]
        for sentence in (*unconverged, *entry.get("warnings", ())):
            subjects.setdefault(sentence, {}).setdefault(entry["label"], []).append(subject_of(entry))
    return [
        f"{'; '.join(f'{label} on ' + ', '.join(names) for label, names in labels.items())}: {sentence}"
        for sentence, labels in subjects.items()
    ]


def _cross_validation(findings: Sequence[Finding]) -> list[dict[str, Any]]:
    estimates: dict[str, dict[int, Any]] = {}
    for index, finding in enumerate(findings):
        if finding.estimate is not None:
            estimates.setdefault(finding.entry["limit_state"], {})[index] = finding.estimate
    return [_compared(name, results) for name, results in estimates.items() if len(results) > 1]


def _compared(limit_state: str, results: Mapping[int, Any]) -> dict[str, Any]:
    comparison = compare(list(results.values()))
    found = comparison.to_dict()
    return {
        "limit_state": limit_state,
        "analyses": list(results),
        "reference": next((index for index, one in results.items() if one is comparison.reference), None),
        "agree": found["agree"],
        "agrees": [row["agrees"] for row in found["rows"]],
        "summary": " ".join(found["sentences"]),
    }

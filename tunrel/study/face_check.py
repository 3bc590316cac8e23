"""One axisymmetric run at the mean values, to say what timing by the profile does to the lining's thrust."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from tunrel.forks import ahead
from tunrel.models.calibration import advancing_thrust
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.run import Output, Run
from tunrel.runs.store import Store, run_key
from tunrel.study.definition import Definition

CODE = "advancing-face"
_AGREEMENT = 0.1
_CURES = {
    "fem": 'Set excavation.timing = "advancing-face".',
    "convergence-confinement": 'Set model = "axisymmetric".',
}


@dataclass(frozen=True)
class _Check:
    """A model of its own, so that a second run finds it in the store. It knows only the mean values."""

    fingerprint: str
    thrust: Callable[[], float]

    def __call__(self, inputs: Mapping[str, float]) -> Output:
        return Output({"thrust": self.thrust()})


@dataclass(frozen=True)
class Verdict:
    sentence: str
    is_warning: bool
    is_specific: bool = True
    """Whether it says more than each run's own warning."""


def is_profiled(definition: Definition) -> bool:
    return {"unsupported.plastic_radius", "thrust.crown"} <= set(definition.response_names)


@contextmanager
def checking_face(
    definition: Definition, store: Store, mean: Run, workers: int
) -> Iterator[Callable[[], Verdict | None]]:
    """What is yielded gives the verdict. Given a worker to spare, the run is solved in the meantime."""
    if mean.status != "solved" or not is_profiled(definition):
        yield lambda: None
        return
    model = definition.model()
    fingerprint = f"{model.fingerprint} behind an advancing face"

    def solve() -> float:
        with threadpool_limits(1):  # As in every run, wherever it is solved.
            return advancing_thrust(model.study.case(mean.inputs), model.study.sources)

    def verdict() -> Verdict:
        (run,) = Evaluator(_Check(fingerprint, thrust), store=store).evaluate([mean.inputs])
        return _verdict(definition, mean, run)

    stored, _ = store.find([run_key(fingerprint, mean.inputs)])
    with ahead(solve, 1 if stored else workers) as thrust:
        yield verdict


def _verdict(definition: Definition, mean: Run, run: Run) -> Verdict:
    is_doubted, cure = CODE in mean.output.warnings, _CURES[definition.model_name]
    if run.status == "collapsed":
        sentence = f"The profile takes the face to stand, but at the mean values it does not. {run.message}"
        return Verdict(f"{sentence} {cure}", True)
    if run.status == "failed":
        reason = run.message.removeprefix("InputError: ")
        return Verdict(
            f"The profile's thrust could not be checked against an advancing face. {reason}",
            is_doubted,
            False,
        )
    responses, real = mean.output.responses, run.output.responses["thrust"]
    usual = (responses["thrust.crown"] + responses["thrust.sidewall"]) / 2
    sentence = (
        f"At the mean values the lining's thrust is {usual:.3g} MN/m by the displacement profile (the mean "
        f"of crown and sidewall), and {real:.3g} MN/m behind an advancing face (the equivalent circle, dug "
        "round by round)."
    )
    if "yielding.closure" in responses:
        sentence += " Yielding elements level the thrust, so the two can differ in closure even so."
    if real - usual > _AGREEMENT * abs(usual):
        return Verdict(f"{sentence} The profile underloads the lining, which is unsafe. {cure}", True)
    doubt = f" The profile is not too low there, but may be in weaker ground. {cure}"
    return Verdict(sentence + doubt * is_doubted, is_doubted)

"""One reliability method, on each limit state and on their series system."""

from collections.abc import Iterator
from typing import ClassVar

from tunrel.study.analyses.analysis import Analysis, Finding
from tunrel.study.problems import limit_state_problem
from tunrel.study.session import Session, Tally


class Reliability(Analysis):
    kind: ClassVar[str] = "reliability"

    def run(self, session: Session, label: str) -> Iterator[Finding]:
        for target in self.subjects(session.definition):
            tally = Tally(session, label, [target])
            problem = limit_state_problem(session.definition, tally.evaluate, target)
            result = tally.estimate(self.method, problem, self.options)
            yield Finding(self.entry(label, target, tally, result.to_dict()), result)

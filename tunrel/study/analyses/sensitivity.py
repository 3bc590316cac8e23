"""Which inputs matter, for a limit state or for any response."""

from collections.abc import Iterator
from typing import ClassVar

from tunrel.inputs.schema.limits import require_response, typed_kind
from tunrel.inputs.schema.table import Refusal
from tunrel.reliability.methods import Cost, cost
from tunrel.study.analyses.analysis import Analysis, Finding, Names
from tunrel.study.definition import Definition
from tunrel.study.problems import limit_state_problem, response_problem
from tunrel.study.session import Session, Tally


class Sensitivity(Analysis):
    kind: ClassVar[str] = "sensitivity"

    response: Names = ()

    def check(self, definition: Definition) -> None:
        if self.response and self.limit_state:
            raise Refusal("", "give response or limit_state, not both.")
        if not self.response and not definition.limit_states:
            raise Refusal(
                "response", 'is missing. Name one, such as "displacement.max", or add a limit state.'
            )
        for name in self.response:
            require_response(name, definition.response_names, "response")
        super().check(definition)

    def subjects(self, definition: Definition) -> list[str]:
        return list(dict.fromkeys(self.response or self.limit_state or definition.limit_states))

    def cost(self, definition: Definition) -> Cost:
        return cost(self.method, len(definition.means), **self.options)  # Its subjects share the samples.

    def run(self, session: Session, label: str) -> Iterator[Finding]:
        definition = session.definition
        pose = response_problem if self.response else limit_state_problem
        for subject in self.subjects(definition):
            tally = (
                Tally(session, label, responses=[subject])
                if self.response
                else Tally(session, label, [subject])
            )
            problem = pose(definition, tally.evaluate, subject)
            result = tally.estimate(self.method, problem, self.options)
            name = result.details.get("of", subject)
            found = {**result.to_dict(), "response": {"name": name, "unit": typed_kind(name).unit}}
            yield Finding(self.entry(label, None if self.response else subject, tally, found))

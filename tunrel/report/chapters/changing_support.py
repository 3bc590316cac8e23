"""How a lining hardens and how it yields, at the mean values."""

from collections.abc import Iterator
from functools import partial

from tunrel.report.chapters.support import force_label, ring_of
from tunrel.report.drawing import Drawing, Panel
from tunrel.report.evidence import Evidence
from tunrel.report.factor_notes import safety_note
from tunrel.report.plots.changing_support import plot_by_age, plot_closure, plot_safety_by_age
from tunrel.support.hardening import DAY


def hardening(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "life.age" not in detail:
        return
    days, fos = detail["life.age"] / DAY, detail["life.fos"]
    panels: list[Panel] = [
        partial(
            plot_by_age, days=days, values=[*detail["life.strength"], 1], label="Share of final strength"
        ),
        partial(plot_by_age, days=days, values=detail["life.thrust"], label=force_label("thrust")),
        partial(plot_safety_by_age, days=days, values=fos),
    ]
    when = f"at {24 * days[fos.argmin()]:.3g} hours" if fos.argmin() < len(days) else "once it has hardened"
    caption = (
        "A ring of shotcrete as it ages, at the mean values: (a) its strength; (b) its greatest thrust; "
        f"(c) its lowest factor of safety, which is least {when}, at {fos.min():.3g}. Dots follow rounds."
    )
    yield Drawing("hardening", caption + safety_note(evidence), panels, columns=3, height=2.1)


def yielding(evidence: Evidence) -> Iterator[Drawing]:
    detail = evidence.detail
    if "liner.closure" not in detail:
        return
    closure, stroke = detail["liner.closure"], float(detail["yielding.stroke"])
    caption = (
        "How far a yielding element would close at each place round the liner, at the mean values. The "
        f"greatest closure is {1000 * closure.max():.3g} mm, of a stroke of {1000 * stroke:.4g} mm."
    )
    panel = partial(plot_closure, ring=ring_of(detail), closure=closure, stroke=stroke)
    yield Drawing("yielding", caption, [panel], height=2.1)

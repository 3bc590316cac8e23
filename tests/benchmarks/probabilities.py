"""How often `tunrel.estimate` is right on the hard problems, and what it costs."""

import time
from collections.abc import Iterator
from pathlib import Path

from tests.benchmarks.tables import Target, figure, show_table
from tests.validation.hard_problems import NAMES, Score, tried

_SEEDS = range(500, 505)


def probabilities(scratch: Path) -> Iterator[Target]:
    """The method auto, on five problems of each hard kind."""
    trials = {name: [] for name in NAMES}

    def rows():
        for name, own in trials.items():
            started = time.process_time()
            own += [tried(name, seed) for seed in _SEEDS]
            score, seconds = Score.of(own), (time.process_time() - started) / len(own)
            yield [name, score.checked, f"{score.worst:.0%}", score.covered, score.runs, figure(seconds)]

    show_table(["kind", "checked", "worst error", "covered", "median runs", "CPU time, s"], rows())
    score = Score.of([trial for own in trials.values() for trial in own])
    count = score.count
    yield Target("auto: within 30%", "95%", f"{score.right} of {count}", score.right >= 0.95 * count)
    yield Target("auto: checked and wrong", "none", str(score.misled), not score.misled)
    yield Target(
        "auto: intervals that cover", "95%", f"{score.covered} of {count}", score.covered >= 0.95 * count
    )
    yield Target("auto: median runs", "200", str(score.runs), score.runs <= 200)

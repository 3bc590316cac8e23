"""What a method found, with its evidence."""

import html
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.indices import performance_level, reliability_index

WeightedInputs: TypeAlias = Iterator[tuple[list[dict[str, float]], Floats]]
OF_A_POINT = ("beta", "pf", "bound", "pf_interval", "pf_bounds", "converged", "checked", "model_runs")
"""What results.json keeps of each result along a curve."""


@dataclass(frozen=True)
class DesignPoint:
    """The most likely point of one region of failure."""

    beta: float
    inputs: Mapping[str, float]
    standard: Mapping[str, float]
    """The point in independent standard normal space."""
    importance: Mapping[str, float]
    """Each variable's share; they sum to 1."""
    direction: Mapping[str, float]
    """Signed roots of the shares: positive where raising the variable leads towards failure."""
    limit_state: str


@dataclass(frozen=True)
class Result:
    """`beta` and `pf` are None where the method has no estimate, and `message` then says why."""

    method: str
    beta: float | None
    pf: float | None
    converged: bool
    model_runs: int
    message: str = ""
    bound: Literal["upper", "lower"] | None = None
    """Set where `pf` is only that bound, and so `beta` only the opposite one."""
    pf_interval: tuple[float, float] | None = None
    """The 95% confidence interval, widened by any failed runs."""
    pf_bounds: tuple[float, float] | None = None
    """pf if every failed run was safe, and if every one was a failure."""
    design_points: tuple[DesignPoint, ...] = ()
    failed_runs: int = 0
    collapsed_runs: int = 0
    failures: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    """The inputs and message of the first failed runs."""
    warnings: tuple[str, ...] = ()
    seconds: float = field(default=0.0, compare=False)
    history: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    replay: Callable[[], WeightedInputs] | None = field(default=None, repr=False, compare=False)
    checked: bool = False
    """True only where samples of the model back `pf`. Otherwise it rests on an untested assumption."""
    driver: str = "tunrel"
    backing: Floats | None = field(default=None, repr=False, compare=False)
    """The points of the runs that the estimate rests on, where others only explored."""

    @property
    def label(self) -> str:
        return label_of(self.method, self.driver)

    @property
    def design_point(self) -> Mapping[str, float] | None:
        """The inputs at the nearest design point."""
        return self.design_points[0].inputs if self.design_points else None

    @property
    def beta_interval(self) -> tuple[float, float] | None:
        if self.pf_interval is None:
            return None
        return reliability_index(self.pf_interval[1]), reliability_index(self.pf_interval[0])

    @property
    def performance_level(self) -> str | None:
        """The USACE (1997) level, for a converged estimate."""
        return performance_level(self.beta) if self.converged and self.beta is not None else None

    def weighted_inputs(self) -> WeightedInputs:
        """Batches of the model's inputs, with weights that sum to 1 over all batches.

        Empty unless the method's runs stand for the whole distribution, as in PEM and direct sampling.
        """
        return self.replay() if self.replay else iter(())

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON: what is not finite becomes None."""
        names = [name for name in self.__dataclass_fields__ if name not in ("replay", "backing")]
        names += ["design_point", "beta_interval", "performance_level"]
        return {name: plain(getattr(self, name)) for name in names}

    def cells(self) -> dict[str, str]:
        """The result in words and rounded numbers, for tables."""
        pf_sign, beta_sign = {"upper": ("≤ ", "≥ "), "lower": ("≥ ", "≤ "), None: ("", "")}[self.bound]
        point = self.design_point or {}
        return {
            "method": self.label,
            "β": "" if self.beta is None else f"{beta_sign}{self.beta:.3f}",
            "pf": "" if self.pf is None else f"{pf_sign}{self.pf:.3g}",
            "95% interval": "{:.3g} to {:.3g}".format(*self.pf_interval) if self.pf_interval else "",
            "design point": ", ".join(f"{name} = {value:.4g}" for name, value in point.items()),
            "model runs": str(self.model_runs),
            "seconds": f"{self.seconds:.3g}",
            "converged": "yes" if self.converged else "no",
            "checked": "yes" if self.checked else "no",
        }

    def _repr_html_(self) -> str:
        rows = [(name, text) for name, text in self.cells().items() if text]
        return html_table(rows[0], rows[1:], [self.message, *self.warnings])


def driver_of(options: Mapping[str, Any]) -> str:
    return str(options.get("driver", Result.driver))


def label_of(method: str, driver: str) -> str:
    return method if driver == Result.driver else f"{method} ({driver})"


def text_table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str]) -> str:
    def line(tag: str, texts: Iterable[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return f"<table><tr>{line('th', header)}</tr>{body}</table>{line('p', filter(None, notes))}"


def plain(value: Any) -> Any:
    """A copy made of JSON's own types."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, DesignPoint):
        value = asdict(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

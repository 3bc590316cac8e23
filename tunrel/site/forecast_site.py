"""Gathers what a forecast knows of the site: the mapped stretch, the probes ahead, and later mapping."""

from dataclasses import dataclass
from pathlib import Path

from tunrel.ground.classes import CLASSES
from tunrel.ground.q_system import EXPONENTS
from tunrel.inputs.schema.table import Refusal
from tunrel.readers.logs.log import read_table
from tunrel.readers.logs.marks import Marks
from tunrel.site.forecast_schema import ForecastTable
from tunrel.site.mapping import Mapped, mapped_parameters, read_mapping

_KEY_COLUMNS = {None: ["SRF", *CLASSES], "Q": ["Q", "SRF"]}  # that tell which sheet holds the mapping


@dataclass(frozen=True)
class Site:
    names: tuple[str, ...]
    direction: int
    """1 for a drive towards higher chainage, −1 towards lower."""
    mapped: Mapped | None
    probes: Mapped | None
    later: Mapped | None

    @property
    def notes(self) -> list[str]:
        return [note for log in (self.mapped, self.probes, self.later) if log for note in log.notes]


def read_site(table: ForecastTable, folder: Path) -> Site:
    names, mapped = tuple(table.parameters), None
    marks = Marks.of(table.missing, table.real)
    if table.log is not None:
        index: str | None = table.index
        index = index or next((name if name in CLASSES else "Q" for name in names), None)
        log = read_table(folder / table.log, table.sheet, _KEY_COLUMNS.get(index, [str(index)]), marks)
        names = ("Q",) if "Q" in names else mapped_parameters(log, index)
        mapped = read_mapping(log, names)
    names = _checked_names(table, names)
    probes = None if table.probes is None else _read_probes(folder / table.probes, names, marks)
    later = (
        None
        if table.later is None
        else read_mapping(read_table(folder / table.later, None, names, marks), names)
    )
    direction = _direction(table, mapped, probes)
    if mapped and table.face is not None:
        behind = direction * (mapped.middles - table.face) <= 0
        if not behind.any():
            raise Refusal("face", "the log has no row behind the face. Check face and end.")
        mapped, later = mapped.where(behind), later or (None if behind.all() else mapped.where(~behind))
    return Site(names, direction, mapped, probes, later)


def _checked_names(table: ForecastTable, names: tuple[str, ...]) -> tuple[str, ...]:
    if set(names) == set(EXPONENTS):
        names = tuple(EXPONENTS)
    elif len(names) != 1 or names[0] not in CLASSES:
        raise Refusal("parameters", f"give all of {', '.join(EXPONENTS)}, or just one of Q, RMR and GSI.")
    if table.index not in (None, names[0] if len(names) == 1 else "Q"):
        raise Refusal("index", f"is {table.index}, but the parameters are {', '.join(names)}. Remove it.")
    used = {f"parameters.{name}": name for name in table.parameters}
    for number, seen in enumerate(table.observations, start=1):
        used |= {f"observations.{number}.{name}": name for name in (*seen.ratings, *seen.states)}
    for key, name in used.items():
        if name not in names:
            raise Refusal(key, f"is not among the parameters of this forecast: {', '.join(names)}.")
    return names


def _read_probes(path: Path, names: tuple[str, ...], marks: Marks) -> Mapped:
    """A probe hole may show only some of the parameters."""
    log = read_table(path, None, names, marks)
    return read_mapping(log, tuple(filter(log.has, names)) or names)


def _direction(table: ForecastTable, mapped: Mapped | None, probes: Mapped | None) -> int:
    """The drive runs from the face, or else from the known ground, towards `end`."""
    if table.end is None:
        if mapped and mapped.rows[0] > mapped.rows[-1]:
            raise Refusal("end", "the log runs towards lower chainage. Give end, to say which way is ahead.")
        return 1
    if table.face is not None:
        low = high = table.face
    elif mapped:
        low, high = mapped.starts.min(), mapped.ends.max()
    else:
        known = [*(seen.chainage for seen in table.observations), *(probes.middles if probes else [])]
        return -1 if known and table.end <= min(known) and table.end < max(known) else 1
    if low <= table.end <= high:
        raise Refusal(
            "end",
            f"{table.end:g} is not ahead of the face. To test the forecast within the log, give face too.",
        )
    return 1 if table.end > high else -1

"""The base of every table in a study file, and the wording of its refusals."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError, model_validator

from tunrel.errors import InputError

_MOST_LISTED = 5
_EXPECTED = {
    "missing": "is missing. Add it.",
    "model_type": "must be a table of keys.",
    "dict_type": "must be a table of keys.",
    "tuple_type": "must be a list. A list of tables is headed with double brackets, [[...]].",
    "int_type": "must be a whole number, with no quotes or decimal point.",
    "bool_type": "must be true or false, with no quotes.",
    "string_type": "must be text, in quotes.",
}
_ELSEWHERE = {
    **dict.fromkeys(("internal_pressure", "slip"), "It belongs in [liner]."),
    **dict.fromkeys(("advance_rate", "hardening"), "Give advance_rate in [liner.hardening]."),
    **{name: f"[{name}] is a table of its own." for name in ("yielding", "segments")},
}
"""Keys that are easily put in the wrong table, where the nearest name would be a harmful cure."""

Validated = TypeVar("Validated")
_adapter: Any = cache(TypeAdapter)  # Making one builds the whole schema.


class Refusal(InputError):
    """What is wrong with one key, and the cure. Whoever knows the file adds its name."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(key, message)
        self.key = key
        self.message = message

    def __str__(self) -> str:
        return f"{self.key}: {self.message}" if self.key else self.message


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        if isinstance(table, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in table:
                if key not in known:
                    hint = _ELSEWHERE.get(key) or nearest(str(key), known)
                    raise Refusal(str(key)[:80], f"unknown key. {hint}")
        return table


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word most like `word`, or else lists them."""
    words = list(known)
    if matches := get_close_matches(word[:80].lower(), words, n=1):
        return f"Did you mean {matches[0]!r}?"
    return f"Choose from: {', '.join(words)}." if words else "There is none to choose from."


def validate(kind: type[Validated], table: Any, path: str, source: str) -> Validated:
    """`table` as a `kind`, or an InputError with a line for each fault. `path` is where the table stands."""
    try:
        return _adapter(kind).validate_python(table)
    except ValidationError as error:
        lines = [f"{source}: {_fault(fault, path)}" for fault in error.errors()[:_MOST_LISTED]]
        raise InputError("\n".join(lines)) from None


def _fault(fault: Mapping[str, Any], path: str) -> Refusal:
    keys = [path, *(str(key + 1) if isinstance(key, int) else key for key in fault["loc"])]
    context = fault.get("ctx", {})
    if isinstance(cause := context.get("error"), Refusal):
        keys.append(cause.key)
        message = cause.message
    elif cause is not None:
        message = str(cause)
    elif fault["type"] == "literal_error":
        word, choices = str(fault["input"])[:80], context["expected"].replace(" or ", ", ").replace("'", "")
        message = f"{word!r} is not known. {nearest(word, choices.split(', '))}"
    else:
        plain = fault["msg"].replace("Input should", "must").replace("Tuple should", "must")
        message = _EXPECTED.get(fault["type"], f"{plain.replace(' after validation', '')}.")
    return Refusal(".".join(filter(None, keys)), message)

"""A study's tables as plain data, whether they came from a file or from Python, and changes to them."""

import os
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from tunrel.inputs.schema.table import Refusal
from tunrel.reliability.variables.distributions import KINDS
from tunrel.reliability.variables.marginal import Variable

_DEEPEST = 8
_LARGEST_INTEGER = 2**63
_RIVALS = {"std": "cov", "cov": "std"}


def plain(value: Any, path: tuple[str, ...] = ()) -> Any:
    """A copy made only of what TOML can hold. A key whose value is `None` is left out."""
    if len(path) > _DEEPEST:
        raise Refusal(".".join(path)[:200], "is nested too deeply. Check its brackets.")
    if isinstance(value, Variable) and value.kind in KINDS:
        value = {"distribution": value.kind, **value.parameters}
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item, (*path, str(key))) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [plain(item, (*path, str(number))) for number, item in enumerate(value, 1)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        if abs(int(value)) >= _LARGEST_INTEGER:
            raise Refusal(".".join(path), "is too large a number. Check it.")
        return int(value)
    if isinstance(value, Real):
        return float(value)
    cure = "Give a number, text, a list, a table, or a distribution such as tunrel.Normal."
    raise Refusal(".".join(path), f"cannot be a value of type {type(value).__name__}. {cure}")


def with_changes(tables: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with keys replaced by path. Items of a list count from 1, and `None` removes a key."""
    if not isinstance(changes, Mapping):
        raise Refusal("", 'give the changes by path, as in {"ground.gsi": 30}.')
    changed: dict[str, Any] = plain(tables)
    for path, value in changes.items():
        _set(changed, str(path), None if value is None else plain(value, (str(path),)))
    return changed


def _set(tables: dict[str, Any], path: str, value: Any) -> None:
    holder: Any = tables
    key, rest = _step(holder, path, path)
    while rest:
        if isinstance(holder, dict) and key not in holder:
            if value is None:
                return
            holder[key] = {}
        holder = holder[key]
        key, rest = _step(holder, rest, path)
    if value is not None:
        holder[key] = value
        if key in _RIVALS:
            holder.pop(_RIVALS[key], None)
    elif isinstance(holder, list) or key in holder:
        del holder[key]


def _step(holder: Any, rest: str, path: str) -> tuple[Any, str]:
    """The key or index with which `rest` starts, and what follows it."""
    first, _, after = rest.partition(".")
    if isinstance(holder, dict):
        # The name of a limit state may itself hold a dot.
        first = max((key for key in holder if f"{rest}.".startswith(f"{key}.")), key=len, default=first)
        return first, rest[len(first) + 1 :]
    owner = path.removesuffix(f".{rest}")
    if not isinstance(holder, list):
        raise Refusal(path, f"{owner} is a single value, with no keys. Replace the whole of it.")
    if first not in map(str, range(1, len(holder) + 1)):
        raise Refusal(path, f"{owner} is a list of {len(holder)}. Give an item's number, counting from 1.")
    return int(first) - 1, after

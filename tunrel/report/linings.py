"""The arrays of each lining, and of each moment of its life, under the same names."""

from collections.abc import Mapping
from typing import Any


def within(detail: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    """Those whose names begin so, without that."""
    return {name.removeprefix(prefix): values for name, values in detail.items() if name.startswith(prefix)}


def linings(detail: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    """By what the names of their figures and files begin with."""
    return {"": detail, "final-": within(detail, "final.")}

"""How every model names what it finds once a final lining has taken over."""

from collections.abc import Iterable, Mapping


def final_names(names: Iterable[str]) -> list[str]:
    """Of the responses that it repeats. It has no timing of its own."""
    return [f"final.{name}" for name in names if not name.startswith(("installation.", "unsupported."))]


def final_cautions(warnings: Mapping[str, str]) -> dict[str, str]:
    return {
        f"final-{code}": f"With the final lining: {said[0].lower()}{said[1:]}"
        for code, said in warnings.items()
    }
